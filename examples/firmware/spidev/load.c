/* Sends programs from an image to a chip on Linux's spidev, whose chip select is wired to SL. */
// NOLINTNEXTLINE(bugprone-reserved-identifier): POSIX asks for this name.
#define _POSIX_C_SOURCE 200809L

#include "ccdt_image.h"

#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <linux/spi/spidev.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static const char usage[] =
    "usage: ccdt-load (--device PATH | --dry-run) [OPTION]... CHIP IMAGE PROGRAM...\n"
    "  -d, --device PATH     the SPI device, such as /dev/spidev0.0\n"
    "  -n, --dry-run         print the steps, and touch nothing\n"
    "  -s, --speed HERTZ     the serial clock (1000000)\n"
    "  -a, --actions SCRIPT  run with the name of each action, such as vdriver_on\n";

static const char *const action_names[] = {
    [CCDT_ACTION_VDRIVER_ON] = "vdriver_on", [CCDT_ACTION_VDRIVER_OFF] = "vdriver_off",
    [CCDT_ACTION_SYNC_PULSE] = "sync_pulse", [CCDT_ACTION_RESET_PULSE] = "reset_pulse",
    [CCDT_ACTION_WAIT_VD] = "wait_vd",
};

enum { MOST_IMAGE_BYTES = 1 << 20, FAILED = 1, BAD_USAGE = 2 };

/* Every program is rehearsed before any is sent, so that a mistake leaves the chip untouched. */
enum pass { REHEARSE, PRINT, SEND };

struct loader {
    const char *device;
    const char *script;
    bool dry_run;
    uint32_t speed;
    enum pass pass;
    int descriptor;
};

static int fail(const char *subject, const char *reason) {
    (void)fprintf(stderr, "ccdt-load: %s: %s\n", subject, reason);
    return FAILED;
}

static int send_frame(void *user, const uint8_t *bytes, size_t count) {
    const struct loader *loader = user;
    struct spi_ioc_transfer transfer = {.tx_buf = (uintptr_t)bytes,
                                        .len = (uint32_t)count,
                                        .speed_hz = loader->speed,
                                        .bits_per_word = 8};
    if (loader->pass == PRINT) {
        printf("frame ");
        for (size_t bit = 0; bit < count * 8; bit++) {
            putchar('0' + (bytes[bit / 8] >> (7 - bit % 8) & 1));
        }
        putchar('\n');
    }
    if (loader->pass == SEND && ioctl(loader->descriptor, SPI_IOC_MESSAGE(1), &transfer) < 0) {
        return fail(loader->device, strerror(errno));
    }
    return 0;
}

static int sleep_for(void *user, uint32_t microseconds) {
    const struct loader *loader = user;
    struct timespec left = {microseconds / 1000000, (long)(microseconds % 1000000) * 1000};
    if (loader->pass == PRINT) {
        printf("delay %lu\n", (unsigned long)microseconds);
    }
    while (loader->pass == SEND && nanosleep(&left, &left) != 0 && errno == EINTR) {
    }
    return 0;
}

static int run_script(const char *script, const char *action) {
    int status = 0;
    const pid_t child = fork();
    if (child == 0) {
        execlp(script, script, action, (char *)NULL);
        _exit(fail(script, strerror(errno)));
    }
    if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0) {
        return fail(action, "the script failed");
    }
    return 0;
}

static int act(void *user, enum ccdt_action action) {
    const struct loader *loader = user;
    if (loader->pass == PRINT) {
        printf("action %s\n", action_names[action]);
    } else if (!loader->dry_run && loader->script == NULL) {
        return fail(action_names[action], "only the board can do this; give --actions SCRIPT");
    }
    return loader->pass == SEND ? run_script(loader->script, action_names[action]) : 0;
}

static const char *describe(int error) {
    switch (error) {
    case CCDT_IMAGE_BAD_MAGIC:
        return "not an image from 'ccdtc build -f bin'";
    case CCDT_IMAGE_BAD_VERSION:
        return "the image is of a later version than this loader";
    case CCDT_IMAGE_WRONG_CHIP:
        return "the image is for another chip";
    case CCDT_IMAGE_WRONG_BIT_ORDER:
        return "the image was built with --bit-order lsb";
    case CCDT_IMAGE_NO_PROGRAM:
        return "the image has no such program";
    default:
        return "the image is damaged or cut short";
    }
}

/* `operands` are the chip, the image's path and the programs, and end with NULL. */
static int play(struct loader *loader, const uint8_t *image, size_t size, char **operands) {
    const struct ccdt_bus bus = {send_frame, sleep_for, act, loader};
    for (char **program = operands + 2; *program != NULL; program++) {
        if (loader->pass == PRINT) {
            printf("program %s\n", *program);
        }
        const int error = ccdt_image_play(&bus, image, size, operands[0], *program);
        if (error < 0) {
            return fail(error == CCDT_IMAGE_NO_PROGRAM ? *program : operands[1], describe(error));
        }
        if (error > 0) {
            return error;
        }
    }
    return 0;
}

static int open_device(struct loader *loader) {
    uint8_t mode = SPI_MODE_0;
    loader->descriptor = open(loader->device, O_RDWR | O_CLOEXEC);
    if (loader->descriptor < 0 || ioctl(loader->descriptor, SPI_IOC_WR_MODE, &mode) < 0) {
        return fail(loader->device, strerror(errno));
    }
    return 0;
}

static bool read_options(struct loader *loader, int count, char **arguments) {
    static const struct option options[] = {{"device", required_argument, NULL, 'd'},
                                            {"dry-run", no_argument, NULL, 'n'},
                                            {"speed", required_argument, NULL, 's'},
                                            {"actions", required_argument, NULL, 'a'},
                                            {NULL, 0, NULL, 0}};
    for (int letter; (letter = getopt_long(count, arguments, "d:ns:a:", options, NULL)) != -1;) {
        if (letter == 'd') {
            loader->device = optarg;
        } else if (letter == 'n') {
            loader->dry_run = true;
        } else if (letter == 'a') {
            loader->script = optarg;
        } else if (letter == 's') {
            char *end = NULL;
            const long speed = strtol(optarg, &end, 10);
            loader->speed = *end == '\0' && speed > 0 && speed < INT32_MAX ? (uint32_t)speed : 0;
        } else {
            return false;
        }
    }
    return count - optind >= 3 && loader->speed > 0 && (loader->dry_run || loader->device != NULL);
}

int main(int count, char **arguments) {
    static uint8_t image[MOST_IMAGE_BYTES];
    struct loader loader = {.speed = 1000000, .pass = REHEARSE};
    if (!read_options(&loader, count, arguments)) {
        (void)fputs(usage, stderr);
        return BAD_USAGE;
    }
    char **operands = arguments + optind;
    FILE *file = fopen(operands[1], "rb");
    if (file == NULL) {
        return fail(operands[1], strerror(errno));
    }
    const size_t size = fread(image, 1, sizeof image, file);
    (void)fclose(file);

    if (play(&loader, image, size, operands) != 0 ||
        (!loader.dry_run && open_device(&loader) != 0)) {
        return FAILED;
    }
    loader.pass = loader.dry_run ? PRINT : SEND;
    return play(&loader, image, size, operands) != 0 || fflush(stdout) != 0;
}
