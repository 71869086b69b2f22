/* The harness. Its state is global because a test has its process to itself. */
#include "tests/harness/harness.h"

#include <ftw.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>

/* A status that ccdtc never gives, so that a sanitizer's report cannot pass for a refusal. */
#define SANITIZER_STATUS 99

static struct arena arena;
static char scratch[256];

struct arena *test_arena(void) {
    return &arena;
}

static const char *setting(const char *name) {
    const char *value = getenv(name);
    cr_assert_not_null(value, "%s is not set: run the tests through make", name);
    return value;
}

const char *source_path(const char *relative) {
    return format_string(&arena, "%s/%s", setting("CCDTC_ROOT"), relative);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_scratch(void) {
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *relative) {
    if (!scratch[0]) {
        const char *temporary = getenv("TMPDIR");
        (void)snprintf(scratch, sizeof scratch, "%s/ccdtc-test-XXXXXX",
                       temporary ? temporary : "/tmp");
        cr_assert_not_null(mkdtemp(scratch));
        cr_assert_eq(atexit(remove_scratch), 0);
    }
    return relative[0] == '/' ? relative : format_string(&arena, "%s/%s", scratch, relative);
}

struct strings source_files(const char *pattern) {
    glob_t found;
    cr_assert_eq(glob(source_path(pattern), 0, NULL, &found), 0, "no file matches %s", pattern);
    const char **paths = NEW_ARRAY(&arena, const char *, found.gl_pathc);
    for (size_t index = 0; index < found.gl_pathc; index++) {
        paths[index] = format_string(&arena, "%s", found.gl_pathv[index]);
    }
    const struct strings strings = {paths, found.gl_pathc};
    globfree(&found);
    return strings;
}

void write_file(const char *path, const char *text) {
    write_bytes(path, text, strlen(text));
}

void write_bytes(const char *path, const void *bytes, size_t length) {
    path = scratch_path(path);
    for (const char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        mkdir(arena_string(&arena, path, (size_t)(slash - path)), 0777);
    }
    cr_assert_eq(file_replace(&arena, path, bytes, length), 0, "cannot write %s", path);
}

struct file_contents read_file(const char *path) {
    struct file_contents contents = {0};
    path = path[0] == '/' ? path : scratch_path(path);
    cr_assert_eq(file_read(&arena, path, (size_t)1 << 30, &contents), 0, "cannot read %s", path);
    return contents;
}

bool file_exists(const char *path) {
    struct stat status;
    return lstat(scratch_path(path), &status) == 0;
}

static struct outcome run_script(const char *script) {
    /* The streams lie beside the scratch directory, so that a listing of it does not show them. */
    const char *directory = scratch_path(".");
    const char *out = format_string(&arena, "%s.out", scratch);
    const char *err = format_string(&arena, "%s.err", scratch);
    const int status = system(format_string(
        &arena,
        "cd '%s' || exit; unset MAKEFLAGS MAKELEVEL MFLAGS BUILD CFLAGS LDFLAGS WERROR ONLY "
        "NO_COLOR BXFI_MAP\n"
        "export PATH='%s':\"$PATH\" ROOT='%s' RELEASE='%s' LC_ALL=C.UTF-8\n"
        "export ASAN_OPTIONS=exitcode=%d UBSAN_OPTIONS=exitcode=%d\n"
        "(\n%s\n) </dev/null >'%s' 2>'%s'",
        directory, setting("CCDTC_BUILD"), setting("CCDTC_ROOT"), setting("CCDTC_RELEASE"),
        SANITIZER_STATUS, SANITIZER_STATUS, script, out, err));
    const struct outcome outcome = {WIFEXITED(status) ? WEXITSTATUS(status) : -1,
                                    read_file(out).bytes, read_file(err).bytes};
    (void)remove(out);
    (void)remove(err);
    cr_assert(outcome.status != SANITIZER_STATUS && !strstr(outcome.err, "Sanitizer") &&
                  !strstr(outcome.err, "runtime error:"),
              "%s\n%s", script, outcome.err);
    return outcome;
}

struct outcome run(const char *format, ...) {
    struct text script = {.arena = &arena};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&script, format, arguments);
    va_end(arguments);
    return run_script(text_string(&script));
}

const char *run_ok(const char *format, ...) {
    struct text script = {.arena = &arena};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&script, format, arguments);
    va_end(arguments);
    const struct outcome outcome = run_script(text_string(&script));
    cr_assert_eq(outcome.status, 0, "status %d from: %s\n%.4000s%.4000s", outcome.status,
                 text_string(&script), outcome.out, outcome.err);
    return outcome.out;
}

void expect_contains(const char *text, const char *part) {
    cr_expect(strstr(text, part) != NULL, "expected \"%s\" in:\n%.6000s", part, text);
}

void expect_lacks(const char *text, const char *part) {
    cr_expect(strstr(text, part) == NULL, "did not expect \"%s\" in:\n%.6000s", part, text);
}

int64_t roll(struct dice *dice, int64_t low, int64_t high) {
    /* SplitMix64. */
    uint64_t mixed = dice->state += 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EBU;
    return low + (int64_t)((mixed ^ mixed >> 31) % (uint64_t)(high - low + 1));
}
