/* How the V pins move charge. Every stage of the V register has the same electrodes, so all the
 * packets move alike, and it is enough to follow one.
 *
 * Electrodes are numbered along the register in the direction of the output, so that with four
 * phases electrode 4 is the first phase of the next stage. */
#pragma once

#include "compiler/model/sheet/sheet.h"

/* The V pins that drive the V register, in the order in which the charge passes them. */
struct phases {
    size_t pins[MAX_V_PINS];
    size_t pin_count;
    /* The electrodes of one stage. There are fewer than pins if the later pins only repeat the
     * earlier ones, as when two halves of a sensor have a driver each. */
    int64_t count;
};

/* The sensor's `phases`, or else the pins that the patterns in use name, in rising order. */
struct phases sheet_phases(const struct sheet *sheet);
pin_set phase_pins(const struct phases *phases);
/* A V pin's electrode in stage 0, or -1 for a spare pin. */
int64_t electrode_of(const struct phases *phases, size_t pin);

/* The gate pins that read each row, repeating from the first row that is not a dummy. */
struct row_gates {
    const pin_set *pins;
    int64_t count; /* At least 1. */
    int64_t rows_per_stage;
};

/* The sensor's `gates`, or else those that the fields in use pulse. */
struct row_gates sheet_row_gates(struct arena *arena, const struct sheet *sheet,
                                 const struct phases *phases);

struct packet {
    int64_t rear; /* The first and the last electrode that it lies under. */
    int64_t front;
    pin_set high; /* The V pins. */
};

enum packet_fate {
    PACKET_HELD,
    PACKET_SPILT, /* No barrier is left between it and the next. */
    PACKET_LOST   /* The electrodes that held it, or a part of it, have all gone low. */
};

/* A packet under the phases that are high. Gives what becomes of it if all of them are, or none. */
enum packet_fate place_packet(const struct phases *phases, struct packet *packet, pin_set high);
/* Follows a change of the V pins. A packet that is not held is placed anew, near where it was. */
enum packet_fate move_packet(const struct phases *phases, struct packet *packet, pin_set high);
/* Adds the charge that a gate pulse puts under an electrode. */
void load_packet(const struct phases *phases, struct packet *packet, int64_t electrode);

/* Twice the place of its middle. A whole shift adds twice the count of phases to this. */
static inline int64_t packet_position(const struct packet *packet) {
    return packet->rear + packet->front;
}

/* The whole shifts that each repetition of a pattern makes: 0 if it does not hold the charge, and
 * negative if it moves the charge backwards. */
int64_t pattern_shifts(struct arena *arena, const struct phases *phases,
                       const struct pattern *pattern);
