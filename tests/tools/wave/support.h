/* What the waveform tests share: a reader of VCD, and a way into headless Chromium. */
#pragma once

#include "tests/harness/harness.h"

#define WORKED_EXAMPLE "\"$ROOT/tests/data/icx285.tdl\""
#define BUSY_SHEET "\"$ROOT/tests/tools/wave/sheets/busy.tdl\""
#define CAMERA_SHEET "\"$ROOT/tests/tools/wave/sheets/camera.tdl\""

struct wire_change {
    int64_t time;
    bool level;
};

struct wire {
    LIST(struct wire_change) changes; /* The first gives its level at time 0. */
    int64_t last_stamp;               /* Of the whole file. */
};

/* The test fails unless the VCD has the wire and its stamps rise. */
struct wire read_wire(const char *vcd, const char *name);
/* "0@0 1@1955 0@9288". */
const char *wire_history(const char *vcd, const char *name);
/* The names of its wires, each followed by a space. */
const char *wire_names(const char *vcd);

/* Opens a page in the scratch directory, runs some scripts of tests/tools/wave in it and then
 * `statement`, and gives the lines that they logged. */
const char *run_in_browser(const char *page, const char *scripts, const char *statement);
