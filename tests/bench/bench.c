/* usage: bench CCDTC DTC, in the directory that inputs.sh filled.
 *
 * Runs the commands of a group in turn, many times over, and prints ratios of their medians. Taking
 * turns makes whatever else the machine is doing weigh on all of them alike. */
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier): glibc's switch for wait4.

#include "compiler/base/json.h"
#include "compiler/driver/compile.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { MAX_ROUNDS = 1001 };

struct trial {
    const char *arguments[8];
    const char *before[8]; /* The untimed run, if it is not the same command. */
    double seconds;        /* The median. */
    double peak_kib;
    double times[MAX_ROUNDS];
};

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static double run_once(const char *const *arguments, double *peak_kib) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, 1, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_addopen(&actions, 2, "/dev/null", O_WRONLY, 0);
    char *const environment[] = {NULL};
    struct rusage usage;
    pid_t child = 0;
    int status = 0;
    const double start = now();
    if (posix_spawn(&child, arguments[0], &actions, NULL, (char *const *)arguments, environment) !=
            0 ||
        wait4(child, &status, 0, &usage) < 0 || status != 0) {
        (void)fprintf(stderr, "bench: %s %s failed\n", arguments[0], arguments[1]);
        exit(1);
    }
    const double seconds = now() - start;
    posix_spawn_file_actions_destroy(&actions);
    *peak_kib = (double)usage.ru_maxrss;
    return seconds;
}

static int compare_times(const void *left, const void *right) {
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

/* A command leaves work to the kernel, such as a file to flush, that slows whatever runs next. So
 * each timed run follows an untimed one of its own kind. */
static void run_in_turn(struct trial *trials, size_t count, size_t rounds) {
    for (size_t round = 0; round < rounds; round++) {
        for (size_t index = 0; index < count; index++) {
            struct trial *trial = &trials[index];
            run_once(trial->before[0] ? trial->before : trial->arguments, &trial->peak_kib);
            trial->times[round] = run_once(trial->arguments, &trial->peak_kib);
        }
    }
    for (size_t index = 0; index < count; index++) {
        qsort(trials[index].times, rounds, sizeof(double), compare_times);
        trials[index].seconds = trials[index].times[rounds / 2];
    }
}

/* Valgrind's count does not depend on how fast or how busy the machine is. */
static double instructions(const char *ccdtc, const char *arguments) {
    struct arena arena = {0};
    struct file_contents counts;
    double peak_kib = 0;
    const char *command = format_string(
        &arena,
        "PATH='%s' valgrind --tool=cachegrind --cache-sim=no --cachegrind-out-file=counts '%s' %s",
        getenv("PATH"), ccdtc, arguments);
    run_once((const char *[]){"/bin/sh", "-c", command, NULL}, &peak_kib);
    const char *summary = file_read(&arena, "counts", SIZE_MAX / 2, &counts) == 0
                              ? strstr(counts.bytes, "\nsummary:")
                              : NULL;
    if (!summary) {
        exit(1);
    }
    const double count = strtod(summary + strlen("\nsummary:"), NULL);
    arena_release(&arena);
    return count;
}

/* The bits of `init`, over 24 for each register of the chip that it writes, however often. */
static double wire_overhead(const char *path) {
    struct arena arena = {0};
    struct file_contents contents;
    if (file_read(&arena, path, MAX_SHEET_BYTES, &contents) != 0) {
        exit(1);
    }
    const struct programs *programs =
        compile(&arena, path, contents, &(struct sheet_options){0}).programs;
    const struct program *init = &programs->list.items[0];
    bool *written = NEW_ARRAY(&arena, bool, programs->chip->word_count);
    double needed = 0;
    for (size_t step = 0; step < init->steps.count; step++) {
        for (size_t index = 0; index < init->steps.items[step].write_count; index++) {
            const struct chip_word *word = init->steps.items[step].writes[index].word;
            if (word && !written[word - programs->chip->words]) {
                written[word - programs->chip->words] = true;
                needed += programs->chip->banks[word->bank].word_bits;
            }
        }
    }
    const double sent = (double)program_bit_count(init);
    arena_release(&arena);
    return sent / needed;
}

struct editor {
    struct arena arena;
    FILE *to_server;
    FILE *from_server;
};

static void start_server(struct editor *editor, const char *ccdtc) {
    int input[2];
    int output[2];
    if (pipe(input) != 0 || pipe(output) != 0) {
        exit(1);
    }
    if (fork() == 0) {
        dup2(input[0], STDIN_FILENO);
        dup2(output[1], STDOUT_FILENO);
        close(input[1]);
        execl(ccdtc, ccdtc, "lsp", (char *)NULL);
        _exit(1);
    }
    close(input[0]);
    close(output[1]);
    editor->to_server = fdopen(input[1], "w");
    editor->from_server = fdopen(output[0], "r");
}

/* Sends a message, and gives the seconds until the answer has come, which must hold `expected`. */
static double exchange(struct editor *editor, const char *body, const char *expected) {
    char answer[4096] = "";
    const double start = now();
    (void)fprintf(editor->to_server, "Content-Length: %zu\r\n\r\n%s", strlen(body), body);
    (void)fflush(editor->to_server);
    const size_t length =
        fgets(answer, sizeof answer, editor->from_server)
            ? strtoul(answer + strlen("Content-Length:"), NULL, 10) + strlen("\r\n")
            : sizeof answer;
    if (length >= sizeof answer || fread(answer, 1, length, editor->from_server) != length ||
        !strstr(answer, expected)) {
        (void)fprintf(stderr, "bench: ccdtc lsp answered %s\n", answer);
        exit(1);
    }
    return now() - start;
}

/* The sensor's file is edited, so each change compiles the board's too. The two take turns. */
static double change_over_check(const char *ccdtc) {
    static double changes[MAX_ROUNDS];
    static double checks[MAX_ROUNDS];
    struct editor editor = {.arena = {0}};
    struct arena *arena = &editor.arena;
    struct file_contents sensor;
    char *path = realpath("six-phase/sensor.tdl", NULL);
    if (!path || file_read(arena, path, MAX_SHEET_BYTES, &sensor) != 0) {
        exit(1);
    }
    start_server(&editor, ccdtc);
    exchange(&editor, "{\"id\":0,\"method\":\"initialize\"}", "capabilities");
    for (size_t round = 0; round <= MAX_ROUNDS; round++) {
        struct text text = {.arena = arena};
        json_add_string(&(struct json){.out = &text}, "text",
                        format_string(arena, "%sassert %zu >= 0;\n", sensor.bytes, round));
        const double seconds =
            exchange(&editor,
                     format_string(arena,
                                   "{\"method\":\"textDocument/%s\",\"params\":{\"textDocument\":"
                                   "{\"uri\":\"file://%s\"%s%s%s}}",
                                   round == 0 ? "didOpen" : "didChange", path,
                                   round == 0 ? "," : "},\"contentChanges\":[{", text_string(&text),
                                   round == 0 ? "}" : "}]"),
                     "\"diagnostics\":[]");
        double peak_kib = 0;
        changes[round % MAX_ROUNDS] = seconds;
        checks[round % MAX_ROUNDS] =
            run_once((const char *[]){ccdtc, "check", "six-phase/board.tdl", NULL}, &peak_kib);
    }
    (void)fclose(editor.to_server);
    (void)fclose(editor.from_server);
    wait(NULL);
    free(path);
    arena_release(arena);
    qsort(changes, MAX_ROUNDS, sizeof(double), compare_times);
    qsort(checks, MAX_ROUNDS, sizeof(double), compare_times);
    return changes[MAX_ROUNDS / 2] / checks[MAX_ROUNDS / 2];
}

static void show(const char *work, double figure, double target) {
    printf("%-58s %7.2f %7.2f  %s\n", work, figure, target, figure <= target ? "met" : "missed");
}

int main(int count, char **arguments) {
    if (count != 3) {
        return 2;
    }
    const char *ccdtc = arguments[1];
    const char *dtc = arguments[2];
    struct trial small[] = {
        {.arguments = {ccdtc, "build", "usual.tdl", "-o", "usual.h"}},
        {.arguments = {dtc, "usual.dts", "-o", "usual.dtb"}},
        {.arguments = {"/bin/true", "--"}},
        {.arguments = {ccdtc, "build", "usual.tdl", "-o", "edited.h", "--prefix=one"},
         .before = {ccdtc, "build", "usual.tdl", "-o", "edited.h", "--prefix=two"}},
        {.arguments = {ccdtc, "--version"}}};
    struct trial large[] = {{.arguments = {ccdtc, "check", "many"}},
                            {.arguments = {ccdtc, "check", "large.tdl"}},
                            {.arguments = {dtc, "large.dts", "-o", "large.dtb"}},
                            {.arguments = {ccdtc, "check", "larger.tdl"}}};
    struct trial heights[] = {{.arguments = {ccdtc, "check", "tall.tdl", "-DROWS=400"}},
                              {.arguments = {ccdtc, "check", "tall.tdl", "-DROWS=4000"}}};
    run_in_turn(heights, COUNT_OF(heights), MAX_ROUNDS);
    struct trial capture = {.arguments = {ccdtc, "verify", "usual.tdl", "pins.vcd"}};
    run_in_turn(small, COUNT_OF(small), MAX_ROUNDS);
    run_in_turn(large, COUNT_OF(large), 15);
    run_in_turn(&capture, 1, 3);

    printf("%-58s %7s %7s\n", "", "figure", "target");
    show("Build the worked example, in millions of instructions",
         instructions(ccdtc, "build usual.tdl -o counted.h") / 1e6, 3.5);
    show("Build the worked example, over dtc on as many bytes", small[0].seconds / small[1].seconds,
         1);
    show("Build the worked example, over /bin/true", small[0].seconds / small[2].seconds, 1.25);
    show("The same when its output changes, over dtc", small[3].seconds / small[1].seconds, 1);
    show("The same when its output changes, over /bin/true", small[3].seconds / small[2].seconds,
         1.25);
    show("Check 1,000 sheets, in runs of that dtc", large[0].seconds / small[1].seconds, 100);
    show("Check a 1 MB sheet, over dtc on 1 MB", large[1].seconds / large[2].seconds, 1.0 / 3);
    show("Time for 10 MB, over that for 1 MB", large[3].seconds / large[1].seconds, 13);
    show("Memory for 10 MB, over that for 1 MB", large[3].peak_kib / large[1].peak_kib, 11);
    show("Check a sensor of 4,000 rows, over one of 400", heights[1].seconds / heights[0].seconds,
         1.2);
    show("Simulate 11 megapixels as PGM, in instructions a pixel",
         instructions(ccdtc, "simulate tall.tdl -o tall.pgm") / 11e6, 20);
    show("Peak memory of the usual build, in MiB", small[0].peak_kib / 1024, 4);
    show("Verify a 250 MiB capture, in seconds", capture.seconds, 10);
    show("Peak memory of that, in MiB", capture.peak_kib / 1024, 1024);
    show("Answer a change to the six-phase example, over its check", change_over_check(ccdtc), 5);
    show("Bits in init, over 24 for each register that it writes", wire_overhead("usual.tdl"),
         1.08);
    printf("\nMedians in ms: build %.3f, dtc %.3f, true %.3f, --version %.3f; 1,000 sheets %.1f; 1 "
           "MB %.1f, dtc "
           "%.1f\n",
           small[0].seconds * 1e3, small[1].seconds * 1e3, small[2].seconds * 1e3,
           small[4].seconds * 1e3, large[0].seconds * 1e3, large[1].seconds * 1e3,
           large[2].seconds * 1e3);
    return 0;
}
