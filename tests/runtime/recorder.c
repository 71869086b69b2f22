/* The functions of recorder.h. */
#include "tests/runtime/recorder.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static int count_call(struct recorder *recorder) {
    return ++recorder->calls == recorder->failing_call ? CALLBACK_ERROR : 0;
}

static int record_frame(void *user, const uint8_t *bytes, size_t count) {
    struct recorder *recorder = user;
    text_add(&recorder->steps, "frame ");
    text_add_repeated(&recorder->steps, '\n', count * 8 + 1);
    char *digits = recorder->steps.bytes + recorder->steps.length - (count * 8 + 1);
    for (size_t bit = 0; bit < count * 8; bit++) {
        const size_t shift = recorder->lsb_first ? bit % 8 : 7 - bit % 8;
        digits[bit] = (char)('0' + (bytes[bit / 8] >> shift & 1));
    }
    return count_call(recorder);
}

static int record_delay(void *user, uint32_t microseconds) {
    struct recorder *recorder = user;
    text_format(&recorder->steps, "delay %" PRIu32 "\n", microseconds);
    return count_call(recorder);
}

static int record_action(void *user, enum ccdt_action action) {
    static const char *const names[] = {"vdriver_on", "vdriver_off", "sync_pulse", "reset_pulse",
                                        "wait_vd"};
    struct recorder *recorder = user;
    text_format(&recorder->steps, "action %s\n", names[action - 1]);
    return count_call(recorder);
}

struct recorder *new_recorder(void) {
    struct recorder *recorder = NEW(test_arena(), struct recorder);
    recorder->bus = (struct ccdt_bus){record_frame, record_delay, record_action, recorder};
    recorder->steps.arena = test_arena();
    return recorder;
}

void rewind_recorder(struct recorder *recorder) {
    recorder->calls = 0;
    recorder->steps.length = 0;
    text_add_repeated(&recorder->steps, ' ', 0);
}

const char *plain_steps(const char *bits) {
    write_file("plain.bits", bits);
    return run_ok(
        "awk '{ sub(/#.*/, \"\") }"
        " $1 == \"frame\" { gsub(/[^01]/, \"\"); print \"frame \" $0; next }"
        " NF { for (left = NF > 2 ? $3 : 1; left > 0; left--) print $1, $2 }' plain.bits");
}

void add_frames(struct program *program, const char *steps) {
    for (const char *next = steps; (next = strstr(next, "frame ")) != NULL;) {
        next += strlen("frame ");
        const size_t count = strspn(next, "01") / 8;
        uint8_t *bytes = NEW_ARRAY(test_arena(), uint8_t, count);
        for (size_t bit = 0; bit < count * 8; bit++) {
            bytes[bit / 8] = (uint8_t)(bytes[bit / 8] << 1 | (next[bit] == '1'));
        }
        LIST_PUSH(test_arena(), program->steps,
                  (struct step){.kind = STEP_TRANSFER, .bytes = bytes, .byte_count = count});
    }
}

static void write_exports(const struct programs *programs, const char *header) {
    struct text source = {.arena = test_arena()};
    text_add(&source, "#include \"loaded.h\"\nstatic const uint8_t *const programs[] = {");
    for (size_t index = 0; index < programs->list.count; index++) {
        char *name = (char *)format_string(
            test_arena(), "cam_%s,", program_title(test_arena(), &programs->list.items[index]));
        name[strcspn(name, ".,")] = strchr(name, '.') != NULL ? '_' : ',';
        text_add(&source, name);
    }
    text_format(&source, "};\nconst void *const exports[] = {ccdt_run, %s, %s, programs};\n",
                strstr(header, "cam_set_gain") != NULL ? "cam_set_gain" : "0",
                strstr(header, "cam_set_exposure") != NULL ? "cam_set_exposure" : "0");
    write_file("loaded.c", text_string(&source));
}

const void *load_exports(const char *source) {
    /* Each library needs a name of its own, or dlopen would give the last one again. */
    const char *library = run_ok("name=$(mktemp \"$PWD/XXXXXX.so\") && printf %%s \"$name\" && "
                                 "cc -shared -fPIC -Wconversion -Werror -fsanitize=undefined "
                                 "-fsanitize-undefined-trap-on-error -o \"$name\" %s",
                                 source);
    void *handle = dlopen(library, RTLD_NOW);
    cr_assert_not_null(handle, "%s", dlerror());
    return dlsym(handle, "exports");
}

struct loaded_header load_header(const struct programs *programs, const char *path,
                                 const char *options) {
    run_ok("ccdtc build '%s' --chip %s --prefix cam -o loaded.h %s", path, programs->chip->name,
           options);
    write_exports(programs, read_file("loaded.h").bytes);
    return *(const struct loaded_header *)load_exports("loaded.c");
}
