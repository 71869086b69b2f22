/* Stands in for the kernel's spidev: linked with --wrap=ioctl, it prints what it is asked to send.
 */
#include <linux/spi/spidev.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/ioctl.h>

// NOLINTNEXTLINE(bugprone-reserved-identifier): the linker chooses the name.
int __wrap_ioctl(int descriptor, unsigned long request, const void *argument) {
    const struct spi_ioc_transfer *transfer = argument;
    (void)descriptor;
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
    return fflush(stdout);
}
