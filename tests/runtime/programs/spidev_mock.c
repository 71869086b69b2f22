/* Stands in for the kernel's spidev and GPIO: linked with --wrap=ioctl and --wrap=poll, it prints
 * what it is asked to send. A VD falls during every transfer, and whenever the loader blocks. */
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int edges[2] = {-1, -1};

static int make_vd(void) {
    const struct gpio_v2_line_event edge = {.id = GPIO_V2_LINE_EVENT_FALLING_EDGE};
    return edges[1] < 0 || write(edges[1], &edge, sizeof edge) > 0 ? 0 : -1;
}

static int open_line(struct gpio_v2_line_request *request) {
    if (request->offsets[0] != 17 || pipe(edges) != 0 ||
        request->config.flags != (GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_FALLING)) {
        return -1;
    }
    request->fd = edges[0];
    return 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses the names.
int __real_poll(struct pollfd *descriptors, nfds_t count, int timeout);

/* A wait that an old edge would end is not printed, and so is found missing. */
int __wrap_poll(struct pollfd *descriptors, nfds_t count, int timeout) {
    if (timeout < 0 && __real_poll(descriptors, count, 0) == 0 &&
        (puts("action wait_vd") < 0 || fflush(stdout) != 0 || make_vd() != 0)) {
        return -1;
    }
    return __real_poll(descriptors, count, timeout);
}
// NOLINTEND(bugprone-reserved-identifier)

// NOLINTNEXTLINE(bugprone-reserved-identifier): the linker chooses the name.
int __wrap_ioctl(int descriptor, unsigned long request, void *argument) {
    const struct spi_ioc_transfer *transfer = argument;
    (void)descriptor;
    if (request == GPIO_V2_GET_LINE_IOCTL) {
        return open_line(argument);
    }
    if (request == SPI_IOC_WR_MODE) {
        return *(const uint8_t *)argument == SPI_MODE_0 ? 0 : -1;
    }
    if (request != SPI_IOC_MESSAGE(1) || transfer->speed_hz != 2000000) {
        return -1;
    }
    // NOLINTNEXTLINE(performance-no-int-to-ptr): that is how the kernel is given a buffer.
    const uint8_t *bytes = (const uint8_t *)(uintptr_t)transfer->tx_buf;
    printf("frame ");
    for (uint32_t bit = 0; bit < transfer->len * 8; bit++) {
        putchar(bytes[bit / 8] & 0x80 >> bit % 8 ? '1' : '0');
    }
    putchar('\n');
    return make_vd() | fflush(stdout);
}
