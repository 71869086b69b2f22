/* Fuzzes the image reader that firmware copies. An image that it refuses must send nothing, and no
 * frame may lie outside the image. */
#include "examples/firmware/reader/ccdt_image.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

enum { MAX_CALLS = 10000, ENOUGH = 1 };

struct tally {
    size_t calls;
    unsigned sum; /* Of every byte sent, so that the sanitizer sees each being read. */
};

static int count_call(void *user) {
    struct tally *tally = user;
    return ++tally->calls < MAX_CALLS ? 0 : ENOUGH;
}

static int take_frame(void *user, const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        ((struct tally *)user)->sum += bytes[i];
    }
    return count_call(user);
}

static int take_delay(void *user, uint32_t microseconds) {
    (void)microseconds;
    return count_call(user);
}

static int take_action(void *user, enum ccdt_action action) {
    if (action < CCDT_ACTION_VDRIVER_ON || action > CCDT_ACTION_WAIT_VD) {
        abort();
    }
    return count_call(user);
}

static void play(const uint8_t *image, size_t size) {
    static const char *const programs[] = {"init", "wake", "mode.live"};
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        struct tally tally = {0};
        struct ccdt_bus bus = {take_frame, take_delay, take_action, &tally};
        const char *program = programs[size % COUNT_OF(programs)];
        int result = ccdt_image_play(&bus, image, size, (*chip)->name, program);
        if (result < 0 && tally.calls > 0) {
            abort();
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct arena arena = {0};
    uint8_t *sealed = arena_copy(&arena, data, size);
    fuzz_seal_image(sealed, size);
    play(data, size);
    play(sealed, size);
    arena_release(&arena);
    return 0;
}
