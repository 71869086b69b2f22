/* Reads a value change dump (IEEE 1364, clause 18): first its declarations, and then the levels of
 * some chosen wires, one time after another. It keeps nothing for a change that has gone by. */
#pragma once

#include "compiler/formats/reader.h"

enum { MAX_WATCHED_WIRES = 64, MAX_VCD_DECLARATIONS = 1000000 };

struct vcd_variable {
    struct substring code; /* Its identifier in the list of changes. */
    struct substring name;
    struct substring scope; /* The innermost; empty outside any. */
};

/* The watched wires after all the changes of one time. Each wire has a bit of each mask. */
struct vcd_sample {
    uint64_t time;          /* In units of the timescale. A faulty file's times may go back. */
    struct substring stamp; /* That time, in the text. */
    uint64_t high;          /* 1, or VHDL's H. */
    uint64_t low;           /* 0, or VHDL's L. A wire in neither mask is unknown. */
};

struct vcd_reader {
    struct input_reader *reader;
    LIST(struct vcd_variable) variables; /* Only those that are one bit wide. */
    struct rational timescale;           /* Seconds; invalid if the file gives none. */
    /* The rest is the reader's own. */
    const char *cursor;
    const char *end;
    struct vcd_sample now;
    struct substring codes[MAX_WATCHED_WIRES];
    size_t watched;
    uint64_t by_initial[UINT8_MAX + 1]; /* The watched wires whose codes begin with each byte. */
};

/* Reads the declarations. False if they are faulty, which is then reported. */
bool vcd_open(struct vcd_reader *vcd, struct input_reader *reader);
/* The wire called NAME or SCOPE.NAME in any letter case, or NULL. Two of that name are reported. */
const struct vcd_variable *vcd_find(const struct vcd_reader *vcd, const char *name);
/* Adds a note that lists the wires. */
void vcd_note_wires(const struct vcd_reader *vcd, struct diagnostic *message);
/* Gives the wire's bit in a sample's masks: 1 for the first that is watched, then 2, 4 and so on.
 */
uint64_t vcd_watch(struct vcd_reader *vcd, const struct vcd_variable *variable);
/* Goes on to the next time at which a watched wire changes. False at the end of the file, where
 * `sample` has the file's last time, and at a fault, which is then reported. */
bool vcd_next(struct vcd_reader *vcd, struct vcd_sample *sample);
