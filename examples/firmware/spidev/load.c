/* Sends programs from an image to a chip on Linux's spidev, whose chip select is wired to SL. */
// NOLINTNEXTLINE(bugprone-reserved-identifier): POSIX asks for this name.
#define _POSIX_C_SOURCE 200809L

#include "ccdt_image.h"

#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <poll.h>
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
    "  -a, --actions SCRIPT  run with the name of each action, such as vdriver_on\n"
    "  -v, --vd PATH:LINE    the GPIO input on which VD falls, such as /dev/gpiochip0:17\n"
    "  -r, --vd-rises        VD is active high\n";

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
    const char *vd_device;
    uint32_t vd_line;
    bool vd_rises;
    bool dry_run;
    uint32_t speed;
    enum pass pass;
    int descriptor;
    int vd_edges; /* The kernel queues VD's edges here, so that none is missed. */
};

static int fail(const char *subject, const char *reason) {
    (void)fprintf(stderr, "ccdt-load: %s: %s\n", subject, reason);
    return FAILED;
}

static void sleep_microseconds(uint32_t microseconds) {
    struct timespec left = {microseconds / 1000000, (long)(microseconds % 1000000) * 1000};
    while (nanosleep(&left, &left) != 0 && errno == EINTR) {
    }
}

/* Waits for an edge, for as long as `poll` would, and then empties the queue. */
static int take_vd_edges(const struct loader *loader, int timeout) {
    struct pollfd edges = {.fd = loader->vd_edges, .events = POLLIN};
    struct gpio_v2_line_event edge;
    for (int ready; (ready = poll(&edges, 1, timeout)) != 0; timeout = 0) {
        if (ready < 0 || read(edges.fd, &edge, sizeof edge) != (ssize_t)sizeof edge) {
            return fail(loader->vd_device, "cannot read VD's edges");
        }
    }
    return 0;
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
    if (loader->pass != SEND) {
        return 0;
    }
    if (ioctl(loader->descriptor, SPI_IOC_MESSAGE(1), &transfer) < 0) {
        return fail(loader->device, strerror(errno));
    }
    const int error = loader->vd_device != NULL ? take_vd_edges(loader, 0) : 0;
    /* The AD9937 needs its chip select high for a period of the clock. */
    sleep_microseconds(1000000 / loader->speed + 1);
    return error;
}

static int sleep_for(void *user, uint32_t microseconds) {
    const struct loader *loader = user;
    if (loader->pass == PRINT) {
        printf("delay %lu\n", (unsigned long)microseconds);
    }
    if (loader->pass == SEND) {
        sleep_microseconds(microseconds);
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
    }
    if (loader->dry_run) {
        return 0;
    }
    if (action == CCDT_ACTION_WAIT_VD) {
        if (loader->vd_device == NULL) {
            return fail(action_names[action], "a script could miss a VD; give --vd PATH:LINE");
        }
        return loader->pass == SEND ? take_vd_edges(loader, -1) : 0;
    }
    if (loader->script == NULL) {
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

static int open_vd(struct loader *loader) {
    struct gpio_v2_line_request request = {
        .offsets = {loader->vd_line},
        .consumer = "ccdt-load",
        .config.flags =
            GPIO_V2_LINE_FLAG_INPUT |
            (loader->vd_rises ? GPIO_V2_LINE_FLAG_EDGE_RISING : GPIO_V2_LINE_FLAG_EDGE_FALLING),
        .num_lines = 1};
    const int port = open(loader->vd_device, O_RDWR | O_CLOEXEC);
    if (port < 0 || ioctl(port, GPIO_V2_GET_LINE_IOCTL, &request) < 0) {
        return fail(loader->vd_device, strerror(errno));
    }
    (void)close(port);
    loader->vd_edges = request.fd;
    return 0;
}

static int open_device(struct loader *loader) {
    uint8_t mode = SPI_MODE_0;
    loader->descriptor = open(loader->device, O_RDWR | O_CLOEXEC);
    if (loader->descriptor < 0 || ioctl(loader->descriptor, SPI_IOC_WR_MODE, &mode) < 0) {
        return fail(loader->device, strerror(errno));
    }
    return loader->vd_device != NULL ? open_vd(loader) : 0;
}

static bool read_vd_option(struct loader *loader, char *text) {
    char *colon = strrchr(text, ':');
    char *end = NULL;
    const long line = colon != NULL ? strtol(colon + 1, &end, 10) : -1;
    if (line < 0 || line > UINT16_MAX || end == colon + 1 || *end != '\0') {
        return false;
    }
    *colon = '\0';
    loader->vd_device = text;
    loader->vd_line = (uint32_t)line;
    return true;
}

static bool read_options(struct loader *loader, int count, char **arguments) {
    static const struct option options[] = {{"device", required_argument, NULL, 'd'},
                                            {"dry-run", no_argument, NULL, 'n'},
                                            {"speed", required_argument, NULL, 's'},
                                            {"actions", required_argument, NULL, 'a'},
                                            {"vd", required_argument, NULL, 'v'},
                                            {"vd-rises", no_argument, NULL, 'r'},
                                            {NULL, 0, NULL, 0}};
    for (int letter; (letter = getopt_long(count, arguments, "d:ns:a:v:r", options, NULL)) != -1;) {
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
        } else if (letter == 'r') {
            loader->vd_rises = true;
        } else if (letter != 'v' || !read_vd_option(loader, optarg)) {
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
