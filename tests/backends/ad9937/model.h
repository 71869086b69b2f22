/* A model of the AD9937, written from its datasheet and sharing no code with ccdtc: its serial
 * port, which takes the `bits` format, and its counters, stepped pixel by pixel. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { CONTROL_ADDRESSES = 0x13, MAX_WORDS = 20 };
enum { VTP = 0x14, HLM, SHUTTER, MODE_A, MODE_B, BANK_ADDRESSES };

/* A word that was never written holds this. No sheet gives it, so nothing passes by relying on a
 * reset value. */
#define UNWRITTEN 0xDEADBEEFU

struct model {
    uint32_t control[CONTROL_ADDRESSES];
    uint32_t banks[BANK_ADDRESSES][MAX_WORDS]; /* By address, and by the datasheet's Reg(n). */
    bool direct_driver;
    bool driver_on;
    bool deaf;       /* The power-on reset is still running. */
    int owed_words;  /* Of a page that was cut short. */
    const char *why; /* The first thing that the datasheet forbids, or NULL. */
    char log[1024];  /* The last program, as in "off wait 00 02 14:page 16:1-3 01 on". */
};

/* Just after power-on, with the driver left on. */
struct model model_create(bool direct_driver);
/* `frame` is 0s and 1s, up to a '#' or the end of the line. */
void model_frame(struct model *model, const char *frame);
/* Plays one program of a `bits` file. */
void model_play(struct model *model, const char *bits, const char *program);

uint32_t bits_of(uint32_t word, int top, int bottom);

/* Levels at the sensor, or 1 for active. */
enum model_pin {
    PIN_HD,
    PIN_VD,
    PIN_V1,
    PIN_TG1A = PIN_V1 + 4,
    PIN_OFD = PIN_TG1A + 4,
    PIN_HBLK,
    PIN_CLPOB,
    PIN_PBLK,
    PIN_LM,
    PIN_SPECIAL_H,
    PIN_COUNT
};

int model_field_lines(const struct model *model);
/* Fills in a bit for each pin, for each pixel of a line of the running mode. Gives its length. */
int model_run_line(const struct model *model, int line, uint32_t pixels[4096]);
