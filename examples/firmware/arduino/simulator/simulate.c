/* Runs the sketch on simavr's Uno: simulate FIRMWARE COMMAND...
 *
 * It types each command once the one before has been answered, and stands in for the timing chip by
 * pulsing VD. It prints the SPI port's transfers as `-f bits` has them, and the answers as
 * comments. */
#include "camera.h"

#include <simavr/avr_ioport.h>
#include <simavr/avr_spi.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdbool.h>
#include <stdio.h>

enum { CLOCK_HZ = 16000000, VD_BIT = 2, VDRIVER_BIT = 0, SL_BIT = 2, LONGEST_SILENCE_S = 20 };

struct bench {
    avr_t *avr;
    char **commands; /* Those still to be typed; they end with NULL. */
    bool in_frame;
    bool in_answer;
    bool finished;
    avr_cycle_count_t last_answer;
};

static avr_irq_t *pin(const struct bench *bench, char port, int bit) {
    return avr_io_getirq(bench->avr, AVR_IOCTL_IOPORT_GETIRQ(port), bit);
}

static void on_spi_byte(avr_irq_t *irq, uint32_t byte, void *context) {
    struct bench *bench = context;
    (void)irq;
    if (!bench->in_frame) {
        printf(pin(bench, 'B', SL_BIT)->value == 0 ? "frame " : "without SL ");
        bench->in_frame = true;
    }
    for (int bit = 7; bit >= 0; bit--) {
        putchar('0' + (int)(byte >> bit & 1));
    }
}

static void on_sl(avr_irq_t *irq, uint32_t level, void *context) {
    struct bench *bench = context;
    (void)irq;
    if (level != 0 && bench->in_frame) {
        putchar('\n');
        bench->in_frame = false;
    }
}

static void on_vdriver(avr_irq_t *irq, uint32_t level, void *context) {
    (void)irq;
    (void)context;
    puts(level != 0 ? "action vdriver_on" : "action vdriver_off");
}

static void type_line(const struct bench *bench, const char *line) {
    avr_irq_t *input = avr_io_getirq(bench->avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT);
    for (; *line != '\0'; line++) {
        avr_raise_irq(input, (uint8_t)*line);
    }
    avr_raise_irq(input, '\n');
}

static void on_serial_byte(avr_irq_t *irq, uint32_t byte, void *context) {
    struct bench *bench = context;
    (void)irq;
    if (byte != '\r') {
        printf("%s%c", bench->in_answer ? "" : "# ", (int)byte);
        bench->in_answer = byte != '\n';
    }
    if (byte == '\n') {
        bench->last_answer = bench->avr->cycle;
        bench->finished = *bench->commands == NULL;
        if (!bench->finished) {
            type_line(bench, *bench->commands++);
        }
    }
}

static avr_cycle_count_t pulse_vd(avr_t *avr, avr_cycle_count_t now, void *context) {
    (void)avr;
    avr_raise_irq(pin(context, 'D', VD_BIT), 0);
    avr_raise_irq(pin(context, 'D', VD_BIT), 1);
    return now + CAMERA_PERIOD_US_LIVE * (CLOCK_HZ / 1000000);
}

/* simavr would print the sketch's size and its serial output among the transfers. */
static void stay_quiet(avr_t *avr, int level, const char *format, va_list arguments) {
    (void)avr;
    if (level == LOG_ERROR) {
        (void)vfprintf(stderr, format, arguments);
    }
}

int main(int count, char **arguments) {
    static elf_firmware_t firmware;
    uint32_t serial_flags = 0;
    avr_global_logger_set(stay_quiet);
    if (count < 2 || elf_read_firmware(arguments[1], &firmware) != 0) {
        (void)fputs("usage: simulate FIRMWARE COMMAND...\n", stderr);
        return 2;
    }
    struct bench bench = {.avr = avr_make_mcu_by_name("atmega328p"), .commands = arguments + 2};
    avr_t *avr = bench.avr;
    firmware.frequency = CLOCK_HZ;
    avr_init(avr);
    avr_load_firmware(avr, &firmware);
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &serial_flags);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_SPI_GETIRQ(0), SPI_IRQ_OUTPUT),
                            on_spi_byte, &bench);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT),
                            on_serial_byte, &bench);
    avr_irq_register_notify(pin(&bench, 'B', SL_BIT), on_sl, &bench);
    avr_irq_register_notify(pin(&bench, 'B', VDRIVER_BIT), on_vdriver, &bench);
    avr_raise_irq(pin(&bench, 'D', VD_BIT), 1);
    avr_cycle_timer_register_usec(avr, CAMERA_PERIOD_US_LIVE, pulse_vd, &bench);

    while (!bench.finished) {
        const int state = avr_run(avr);
        if (state == cpu_Done || state == cpu_Crashed ||
            avr->cycle - bench.last_answer > (avr_cycle_count_t)LONGEST_SILENCE_S * CLOCK_HZ) {
            (void)fputs("simulate: the sketch has stopped, or gave no answer in 20 s\n", stderr);
            return 1;
        }
    }
    return 0;
}
