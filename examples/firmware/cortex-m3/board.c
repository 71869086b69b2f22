/* Arm's MPS2 with the AN385 image: a Cortex-M3 at 25 MHz. The console is semihosting, which needs
 * a debugger or an emulator. */
#include "board.h"

// NOLINTNEXTLINE(performance-no-int-to-ptr): the hardware is at fixed addresses.
#define REGISTER(address) (*(volatile uint32_t *)(address))
#define GPIO_ENABLE_OUTPUTS REGISTER(0x40010010)
#define GPIO_ENABLE_LATCHES REGISTER(0x40010020)
#define GPIO_LATCH_EDGES REGISTER(0x40010028)
#define GPIO_LATCH_FALLS REGISTER(0x40010034)
/* The port's interrupt flags. Writing a 1 clears one. */
#define GPIO_LATCHED REGISTER(0x40010038)
/* Part of the address says which pins a write may change. */
#define GPIO_OUTPUTS(pins) REGISTER(0x40010400 + 4 * (pins))
#define TIMER_CONTROL REGISTER(0x40000000)
#define TIMER_RELOAD REGISTER(0x40000008)
#define TIMER_CLEAR REGISTER(0x4000000C)
#define NVIC_ENABLE REGISTER(0xE000E100)
#define NVIC_RAISE REGISTER(0xE000E200)
#define SYSTICK_CONTROL REGISTER(0xE000E010)
#define SYSTICK_RELOAD REGISTER(0xE000E014)
#define SYSTICK_VALUE REGISTER(0xE000E018)

enum { TICKS_A_MICROSECOND = 25, SYSTICK_MOST = 0xFFFFFF, SYSTICK_ON_CORE_CLOCK = 5 };
enum { GPIO_INTERRUPT = 6, TIMER_INTERRUPT = 8, TIMER_ON_WITH_INTERRUPT = 9 };
enum { HOST_PRINT = 0x04, HOST_EXIT = 0x18, EXIT_DONE = 0x20026, EXIT_FAILED = 0x20023 };

static volatile bool saw_vd; /* The only variable; board_reset sets it. */

static void call_host(uint32_t operation, uintptr_t argument) {
    __asm__ volatile("mov r0, %0; mov r1, %1; bkpt 0xAB"
                     :
                     : "r"(operation), "r"(argument)
                     : "r0", "r1", "memory");
}

void board_print(const char *text) {
    call_host(HOST_PRINT, (uintptr_t)text);
}

void board_set(enum pin pin, bool high) {
    GPIO_OUTPUTS(pin) = high ? pin : 0;
}

static void on_vd(void) {
    GPIO_LATCHED = PIN_VD;
    saw_vd = true;
}

bool board_saw_vd(void) {
    return saw_vd;
}

void board_forget_vd(void) {
    saw_vd = false;
}

static void on_timer(void) {
    TIMER_CLEAR = 1;
    NVIC_RAISE = 1U << GPIO_INTERRUPT;
}

void board_imitate_vd(uint32_t microseconds) {
    TIMER_RELOAD = microseconds * TICKS_A_MICROSECOND;
    TIMER_CONTROL = TIMER_ON_WITH_INTERRUPT;
    NVIC_ENABLE = 1U << TIMER_INTERRUPT;
}

void board_wait(uint32_t microseconds) {
    uint64_t ticks = 0;
    for (uint32_t before = SYSTICK_VALUE; ticks <= (uint64_t)microseconds * TICKS_A_MICROSECOND;) {
        const uint32_t now = SYSTICK_VALUE;
        ticks += (before - now) & SYSTICK_MOST;
        before = now;
    }
}

static void fault(void) {
    call_host(HOST_EXIT, EXIT_FAILED);
}

void board_reset(void) {
    const uint32_t outputs = PIN_SL | PIN_SCK | PIN_SDI | PIN_VDRIVER | PIN_SYNC | PIN_RESET;
    GPIO_OUTPUTS(outputs) = PIN_SL | PIN_RESET;
    GPIO_ENABLE_OUTPUTS = outputs;
    GPIO_LATCH_EDGES = PIN_VD;
    GPIO_LATCH_FALLS = PIN_VD;
    GPIO_ENABLE_LATCHES = PIN_VD;
    saw_vd = false;
    NVIC_ENABLE = 1U << GPIO_INTERRUPT;
    SYSTICK_RELOAD = SYSTICK_MOST;
    SYSTICK_VALUE = 0;
    SYSTICK_CONTROL = SYSTICK_ON_CORE_CLOCK;
    call_host(HOST_EXIT, main() == 0 ? EXIT_DONE : EXIT_FAILED);
}

/* Reset, NMI and hard fault; the board's interrupts begin 15 entries on. */
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {
    board_reset, fault, fault, [15 + GPIO_INTERRUPT] = on_vd, [15 + TIMER_INTERRUPT] = on_timer};
