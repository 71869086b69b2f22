/* The AD9937. Each of its banks is the model's bank of the address that selects it, and holds the
 * datasheet's Reg(n) at address n. */
#pragma once

#include "tests/harness/models/parts.h"

enum { CONTROL, VTP = 0x14, HLM, SHUTTER, MODE_A, MODE_B, BANK_ADDRESSES };
enum { CONTROL_ADDRESSES = 0x13, MAX_WORDS = 20 };

/* A word that was never written holds this. No sheet gives it, so nothing passes by relying on a
 * reset value. */
#define UNWRITTEN 0xDEADBEEFU

struct ad9937 {
    bool resetting; /* The power-on reset is still running. */
    int owed_words; /* Of a page that was cut short. */

    /* The control words as they were at the last VD. Only words 8 to 0x12 wait for it. */
    uint32_t latched[CONTROL_ADDRESSES];
    bool vd;
    bool masks_h; /* These two are set in one line and cleared in another. */
    bool holds_pblk;
    int pulses_left; /* Of the substrate. */
};

static inline struct ad9937 *ad9937_of(const struct model *model) {
    return model->state;
}
