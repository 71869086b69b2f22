/* The board: its pins, its timer, and the debugger's console. */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stdint.h>

/* Bits of GPIO port 0. */
enum pin {
    PIN_SL = 1 << 0,
    PIN_SCK = 1 << 1,
    PIN_SDI = 1 << 2,
    PIN_VDRIVER = 1 << 3, /* High powers the V driver. */
    PIN_SYNC = 1 << 4,    /* Stays low, since the sheet starts the chip by software. */
    PIN_RESET = 1 << 5,   /* Rests high. */
    PIN_VD = 1 << 6       /* An input, which falls as a field begins. */
};

void board_set(enum pin pin, bool high);
/* An interrupt latches each fall of VD, so that none is missed however short it is. */
bool board_saw_vd(void);
void board_forget_vd(void);
/* For an emulator, which has no timing chip: a timer raises the interrupt of VD at this period. */
void board_imitate_vd(uint32_t microseconds);
void board_wait(uint32_t microseconds);
void board_print(const char *text);

/* Sets up the pins, calls `main`, and gives its status to the debugger. */
void board_reset(void);
int main(void);

#endif
