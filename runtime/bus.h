/* ---- The bus: three callbacks, which are all that a board must provide ---- */

#ifndef CCDT_BUS_DEFINED
#define CCDT_BUS_DEFINED

#include <stddef.h>
#include <stdint.h>

/* What only the board can do. */
enum ccdt_action {
    CCDT_ACTION_VDRIVER_ON = 1,  /* Power the V driver. */
    CCDT_ACTION_VDRIVER_OFF = 2, /* Cut its power. */
    CCDT_ACTION_SYNC_PULSE = 3,  /* Pulse the chip's SYNC pin. */
    CCDT_ACTION_RESET_PULSE = 4, /* Pulse its reset pin. */
    CCDT_ACTION_WAIT_VD = 5      /* Return when the next field begins. */
};

/* Each callback returns 0, or an error that ends the program and is passed back. */
struct ccdt_bus {
    /* SL low, these bytes, SL high. They may be gone once it has returned. */
    int (*frame)(void *user, const uint8_t *bytes, size_t count);
    /* Waits at least this long. */
    int (*delay)(void *user, uint32_t microseconds);
    int (*action)(void *user, enum ccdt_action action);
    void *user;
};

#endif
