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

    const uint32_t *mode; /* The bank that the running field uses. */
    struct output_pin vd;
    bool masks_h; /* These two are set in one line and cleared in another. */
    bool holds_pblk;
    struct shutter_counter shutter;
};

static inline struct ad9937 *ad9937_of(const struct model *model) {
    return model->state;
}
