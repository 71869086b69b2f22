/* Programs: the frames, delays and actions that every output format carries. */
#pragma once

#include "compiler/model/configuration.h"

/* The numbers are part of the image format and of the header. */
enum action {
    ACTION_VDRIVER_ON = 1,
    ACTION_VDRIVER_OFF,
    ACTION_SYNC_PULSE,
    ACTION_RESET_PULSE,
    ACTION_WAIT_VD,
    ACTION_END
};

enum step_kind { STEP_TRANSFER, STEP_DELAY, STEP_ACTION };

/* A word that a frame carries, for those who read the output. */
struct write {
    const struct chip_word *word; /* NULL for a filler, sent to an address that holds nothing. */
    size_t bank;
    uint32_t address;
    uint32_t value;
    size_t first_bit;                  /* Where its bits begin in the frame. */
    const struct registers *registers; /* Which has its fields' values and spans. */
};

struct step {
    enum step_kind kind;
    /* A frame's first bit on the wire is the top bit of its first byte. */
    const uint8_t *bytes;
    size_t byte_count;
    uint8_t spare_bits; /* Of a captured frame's last byte: the low bits that were never clocked. */
    const struct write *writes; /* None in a program that was read from a file. */
    size_t write_count;
    uint32_t microseconds;
    enum action action;
    uint32_t count;   /* How often the action is taken: at least 1. */
    struct span span; /* Where a step that was read from a file stands. */
};

struct program {
    enum program_kind kind;
    const char *name; /* Of its mode or plan; NULL for the rest. */
    LIST(struct step) steps;
};

/* A program with a hole for one number, which firmware fills at run time. */
struct setter {
    struct program program; /* No steps if the chip or the mode has no such setter. */
    size_t step;            /* The frame with the hole, which is all zeros. */
    size_t first_bit;       /* The number goes out from here, in the chip's bit order. */
    size_t width;
};

struct programs {
    const struct chip *chip;
    struct rational pixel_clock; /* Hertz; invalid where a file does not say. */
    LIST(struct program) list;
    struct setter gain;           /* It takes a code on the scale of afe.gain. */
    LIST(struct setter) exposure; /* One for each mode; it takes a number of substrate pulses. */
};

/* "init", "mode.live". */
const char *program_title(struct arena *arena, const struct program *program);
/* Sets a program's kind and name from such a title. False if it is not one. */
bool program_from_title(const char *title, struct program *program);
/* "wait_vd". */
const char *action_name(enum action action);
size_t program_bit_count(const struct program *program);
