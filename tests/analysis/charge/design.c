/* Draws a camera, and writes its sheet. */
#include "tests/analysis/charge/design.h"

#include "tests/harness/random/draw.h"

#include <string.h>

enum passage { READ, SKIP, SWEEP }; /* How rows that are not wanted get out of the way. */

struct drawing {
    struct design design;
    struct dice dice;
    enum mistake mistake;
    struct text text, regions;
    LIST(bool) sweeps;
    const char *chip;
    bool is_ad9925, in_order;
    bool pairs;       /* One field gates every row of a stage. */
    int bin;          /* Shifts in a line of the picture. */
    int step, shift;  /* Pixels between two V edges, and in a whole shift. */
    int stop, resume; /* HBLK. */
};

static bool plant(struct drawing *drawing, enum mistake mistake, bool possible) {
    drawing->design.planted |= possible && drawing->mistake == mistake;
    return possible && drawing->mistake == mistake;
}

static void swap(int *a, int *b) {
    const int kept = *a;
    *a = *b;
    *b = kept;
}

/* Any pins in any order, but those that can gate must drive the phases under which charge rests. */
static void draw_wiring(struct drawing *drawing, struct ccd *ccd) {
    static const enum recorded_pin ad9925_gates[MOST_PHASES][2] = {
        {OUT_GATE_V1, OUT_GATE_V1},
        {OUT_GATE_V2, OUT_GATE_V2},
        {OUT_GATE_V3A, OUT_GATE_V3B},
        [4] = {OUT_GATE_V5A, OUT_GATE_V5B}};
    static const enum recorded_pin ad9937_gates[MOST_PHASES][2] = {
        {OUT_GATE_V1A, OUT_GATE_V1B}, [2] = {OUT_GATE_V3A, OUT_GATE_V3B}};
    const enum recorded_pin(*gates)[2] = drawing->is_ad9925 ? ad9925_gates : ad9937_gates;
    struct dice *dice = &drawing->dice;
    const int pin_count = drawing->is_ad9925 ? MOST_PHASES : 4;
    int gated[3];
    int found = 0;
    drawing->in_order = one_in(dice, 3);
    while (found < ccd->rows_per_stage) {
        for (int pin = 0; pin < pin_count; pin++) {
            ccd->pins[pin] = pin;
            swap(&ccd->pins[pin], &ccd->pins[drawing->in_order ? pin : pick(dice, 0, pin)]);
        }
        found = 0;
        for (int phase = 0; phase < ccd->well && found < ccd->rows_per_stage; phase++) {
            gated[found] = phase;
            found += gates[ccd->pins[phase]][0] != 0;
        }
        drawing->in_order &= found == ccd->rows_per_stage;
    }
    swap(&gated[0], &gated[pick(dice, 0, found - 1)]);
    ccd->gate_count = one_in(dice, 4) ? 0 : found * pick(dice, 1, 2);
    for (int index = 0; index < ccd->gate_count; index++) {
        ccd->gate_phases[index] = gated[index % found];
        ccd->gates[index] = gates[ccd->pins[gated[index % found]]][index / found];
    }
}

static void draw_sensor(struct drawing *drawing, struct ccd *ccd) {
    static const char *const others[] = {"ad9848", "ad9849", "ad9940", "ad9979"};
    struct dice *dice = &drawing->dice;
    const int kind = pick(dice, 0, 9);
    drawing->is_ad9925 = kind > 2;
    drawing->chip = kind > 2 ? "ad9925" : kind > 0 ? "ad9937" : others[pick(dice, 0, 3)];
    ccd->phase_count = kind > 2 ? pick(dice, 2, MOST_PHASES) : kind > 0 ? pick(dice, 2, 4) : 0;
    ccd->well = pick(dice, 1, (int)max(1, ccd->phase_count - 1));
    ccd->rows_per_stage = pick(dice, 1, (int)min(ccd->well, drawing->is_ad9925 ? 3 : 2));
    drawing->bin = kind > 0 && one_in(dice, 3) ? pick(dice, 2, 3) : 1;
    if (kind > 0) {
        draw_wiring(drawing, ccd);
    }
    ccd->rows_per_stage = ccd->gate_count > 0 ? ccd->rows_per_stage : 1;
    drawing->pairs = !drawing->is_ad9925 || one_in(dice, 4);
    drawing->design.field_count = drawing->pairs ? 1 : ccd->rows_per_stage;
    /* Rows that are added must be all wanted, or all unwanted. */
    const int line_rows = drawing->bin * ccd->rows_per_stage;
    const int grain = drawing->pairs || drawing->bin > 1 ? line_rows : 1;
    const int size = pick(dice, 12, 90) / grain + 4;
    const int most_grains = 100 / grain;
    ccd->rows = (struct extent){pick(dice, 0, 2), pick(dice, 0, 1 + 6 / grain) * grain,
                                (int)min(size, most_grains) * grain, pick(dice, 0, 3)};
    ccd->columns =
        (struct extent){pick(dice, 0, 6), pick(dice, 0, 6), pick(dice, 45, 70), pick(dice, 0, 8)};
    ccd->wanted_to = ccd->rows.active;
    if (kind > 0 && one_in(dice, 2)) {
        const int grains = ccd->rows.active / grain;
        ccd->wanted_from = pick(dice, 0, grains / 3) * grain;
        ccd->wanted_to -= pick(dice, 0, grains / 3) * grain;
    }
    ccd->h1_rests_high = one_in(dice, 2);
}

static const char *gate_name(const struct ccd *ccd, int index) {
    return recorded_pin_name((int)ccd->gates[index]) + strlen("GATE_");
}

static void write_sensor(struct drawing *drawing, const struct ccd *ccd) {
    struct text *text = &drawing->text;
    text_format(text, "sensor {\n  h1_rest = %s;\n", ccd->h1_rests_high ? "high" : "low");
    for (int index = 0; index < 2; index++) {
        const struct extent extent = index ? ccd->rows : ccd->columns;
        text_format(text, "  %s { dummy = %d; black_front = %d; active = %d; black_rear = %d; }\n",
                    index ? "rows" : "columns", extent.dummy, extent.front, extent.active,
                    extent.rear);
    }
    const int first = pick(&drawing->dice, 0, MOST_PHASES);
    for (int index = 0; !drawing->in_order && index < ccd->phase_count; index++) {
        text_format(text, "%sV%d%s",
                    index ? ", " : "  phases = ", ccd->pins[(first + index) % ccd->phase_count] + 1,
                    index + 1 < ccd->phase_count ? "" : ";\n");
    }
    for (int index = 0; index < ccd->gate_count; index++) {
        text_format(text, "%s%s%s", index ? ", " : "  gates = ", gate_name(ccd, index),
                    index + 1 < ccd->gate_count ? "" : ";\n");
    }
    text_format(text, "%s}\n", ccd->phase_count && !ccd->gate_count ? "  kind = full_frame;" : "");
}

/* The run of high phases gains a head and loses a tail by turns, until it is a stage further. */
static void write_pattern(struct drawing *drawing, const struct ccd *ccd) {
    struct dice *dice = &drawing->dice;
    const int count = ccd->phase_count;
    const int well = ccd->well;
    const bool rise_first = well == 1 || (well < count - 1 && one_in(dice, 2));
    const bool together = (count == 2 || well > 1) && one_in(dice, 4);
    const int stuck = plant(drawing, STUCK_PHASE, true) ? count - 1 : -1;
    const bool backwards = plant(drawing, WIRED_BACKWARDS, count > 2);
    int pins[MOST_PHASES];
    for (int phase = 0; phase < count; phase++) {
        pins[phase] = ccd->pins[backwards ? (count + well - 1 - phase) % count : phase];
    }
    if (plant(drawing, SWAPPED_PHASES, count > 3 && well < count - 1)) {
        swap(&pins[count - 1], &pins[count - 2]);
    }
    const int step = drawing->step;
    const int moved = plant(drawing, EDGE_MOVED, true) ? pick(dice, 0, count - 1) : -1;
    text_format(&drawing->text, "pattern shift {\n  length = %d;\n", drawing->shift);
    if (count == 2 && ccd->gate_count == 0 && drawing->is_ad9925 && stuck + moved == -2 &&
        together) {
        /* Both phases rest low, and the first pulses twice. */
        text_format(&drawing->text,
                    "  V%d = high 1 for %d, %d for %d;\n  V%d = high %d for %d;\n}\n", pins[0] + 1,
                    step, 1 + 2 * step, step, pins[1] + 1, 1 + step, step);
        return;
    }
    for (int phase = 0; phase < count; phase++) {
        const int rise = 2 * ((phase + count - well) % count) + (!rise_first && !together);
        const int fall = 2 * phase + (rise_first && !together);
        int edges[2] = {1 + (int)min(rise, fall) * step, 1 + (int)max(rise, fall) * step};
        if (phase == moved) {
            edges[pick(dice, 0, 1)] = 2 + pick(dice, 0, 2 * count - 2) * step;
        }
        text_format(&drawing->text, phase == stuck ? "  V%d = %s;\n" : "  V%d = %s %d..%d;\n",
                    pins[phase] + 1, phase < well || phase == stuck ? "low" : "high",
                    (int)min(edges[0], edges[1]), (int)max(edges[0], edges[1]));
    }
    if (!drawing->in_order && count < (drawing->is_ad9925 ? MOST_PHASES : 4)) {
        text_format(&drawing->text, "  V%d = high 2..4; // A spare pin.\n", ccd->pins[count] + 1);
    }
    text_format(&drawing->text, "}\n");
}

static void write_lines(struct drawing *drawing, const struct ccd *ccd) {
    struct dice *dice = &drawing->dice;
    const bool has_v = ccd->phase_count > 0;
    const int total = extent_total(ccd->columns);
    const int slack = pick(dice, 0, 1) * pick(dice, 0, 9);
    const int resume = drawing->resume;
    const int cut = plant(drawing, LINE_TOO_SHORT, true) ? slack + pick(dice, 1, 10) : 0;
    const int length = drawing->design.line_length = resume - drawing->stop + total + slack - cut;
    const int first_active = resume + ccd->columns.dummy + ccd->columns.front;
    const bool h1_high = ccd->h1_rests_high != plant(drawing, H1_AT_WRONG_LEVEL, true);
    const int late = plant(drawing, HBLK_BEGINS_LATE, has_v && slack == 0) ? 2 : 0;
    text_format(&drawing->text, "line idle {\n  length = %d;\n  hblk = %s ", length,
                h1_high ? "high" : "low");
    text_format(&drawing->text,
                plant(drawing, H_NEVER_RUNS, drawing->is_ad9925) ? "..;\n" : "%d..%d;\n",
                drawing->stop + late, resume + late);
    if (!same_string(drawing->chip, "ad9940")) {
        text_format(&drawing->text, "  pblk = %d..%d;\n", resume - 2,
                    first_active + plant(drawing, PBLK_ON_PICTURE, true));
    }
    text_format(&drawing->text, "}\nline video : idle { %s }\n",
                has_v ? format_string(test_arena(), "pattern = shift; start = %d;",
                                      drawing->is_ad9925 ? drawing->stop : 0)
                      : "");
    if (drawing->design.plan != NO_PLAN) {
        text_format(&drawing->text, "substrate { pulse = %d..%d; }\n", resume - 2,
                    first_active +
                        plant(drawing, SUBSTRATE_ON_PICTURE, drawing->design.plan == RUNNING_PLAN));
    }
}

static void add_region(struct drawing *drawing, int lines, int repeat, bool sweep) {
    const char *line = repeat == 0 ? "idle" : "video";
    if (lines == 0) {
        return;
    }
    if (repeat > 1) {
        line = format_string(test_arena(), "from%d", drawing->design.field_lines);
        text_format(&drawing->text, "line %s : video { repeat = %d; }\n", line, repeat);
    }
    text_format(&drawing->regions, "  region { lines = %d; line = %s; %s}\n", lines, line,
                sweep ? "sweep = on; " : "");
    for (int pixel = 0; pixel < lines * drawing->design.line_length; pixel++) {
        LIST_PUSH(test_arena(), drawing->sweeps, sweep);
    }
    drawing->design.field_lines += lines;
}

static void pass_stages(struct drawing *drawing, int stages, enum passage passage) {
    enum { QUIET_END = 20 };
    const int length = drawing->design.line_length;
    int repeat = passage == SKIP ? (length - QUIET_END - drawing->stop) / drawing->shift : 1;
    while (repeat > 7 || stages % repeat != 0) {
        repeat--;
    }
    if (passage == SWEEP && stages > 0) {
        add_region(drawing, (drawing->stop + stages * drawing->shift + QUIET_END) / length + 1,
                   stages, true);
    } else {
        add_region(drawing, stages / repeat, repeat, false);
    }
}

/* Gives the gate's line. */
static int draw_regions(struct drawing *drawing, const struct ccd *ccd) {
    struct dice *dice = &drawing->dice;
    const int most = ccd->phase_count == 0 ? READ : drawing->is_ad9925 ? SWEEP : SKIP;
    const enum passage above = (enum passage)pick(dice, READ, most);
    const enum passage below = (enum passage)pick(dice, READ, most);
    const bool clears = most == SWEEP && ccd->gate_count > 0 && one_in(dice, 3);
    const int first = stage_for(ccd, ccd->rows.front + ccd->wanted_from);
    const int end = stage_for(ccd, ccd->rows.front + ccd->wanted_to - 1) + 1;
    const int rest = stage_count(ccd) - end;
    const int lines = (end - first) / drawing->bin;
    if (ccd->phase_count == 0) {
        add_region(drawing,
                   plant(drawing, FIELD_TOO_SHORT, true) ? end - 1 - ccd->rows.dummy : end + rest,
                   1, false);
        return 0;
    }
    pass_stages(drawing, clears ? stage_count(ccd) : 0, SWEEP);
    const int gate = drawing->design.field_lines;
    /* The gate's line may shift before its pulse. */
    add_region(drawing, clears ? 2 : ccd->gate_count > 0, !clears && one_in(dice, 3), false);
    const int extra =
        plant(drawing, SKIPS_TOO_MANY, above == SWEEP && first > 3) ? drawing->bin : 0;
    pass_stages(drawing, first + extra, above);
    if (above != READ && !plant(drawing, H_NOT_EMPTIED, above == SWEEP && first > 3)) {
        add_region(drawing, first > 0, 0, false);
    }
    if (plant(drawing, FIELD_TOO_SHORT, lines > 2)) {
        add_region(drawing, lines - pick(dice, 1, lines / 2), drawing->bin, false);
        add_region(drawing, 1, 0, false);
        return gate;
    }
    add_region(drawing, lines, drawing->bin, false);
    const bool leaves = clears || plant(drawing, REST_NOT_CLEARED, rest > 0);
    pass_stages(drawing, leaves ? 0 : rest + pick(dice, 0, 2), below);
    if (drawing->is_ad9925 && (below != READ || one_in(dice, 2))) {
        add_region(drawing, pick(dice, 1, 20), 0, false);
    }
    return gate;
}

static void write_fields(struct drawing *drawing, const struct ccd *ccd) {
    const struct design *design = &drawing->design;
    struct text *text = &drawing->text;
    const int gate_line = draw_regions(drawing, ccd);
    const bool gates = ccd->gate_count > 0 && !plant(drawing, NO_GATE, design->plan == NO_PLAN);
    const int last = ccd->gate_count - 1;
    const bool leaves_out = plant(drawing, GATE_LEFT_OUT,
                                  last >= design->field_count &&
                                      ccd->gates[last] != ccd->gates[last % design->field_count]);
    for (int field = 0; field < design->field_count; field++) {
        text_format(text, "field f%d {\n%s", field, text_string(&drawing->regions));
        if (gates) {
            text_format(text, "  gate { at = %d;", gate_line);
            uint32_t written = leaves_out ? 1U << ccd->gates[last] : 0;
            for (int index = field; index <= last; index += design->field_count) {
                if (!(written >> ccd->gates[index] & 1)) {
                    text_format(text, " %s = %d for 8;", gate_name(ccd, index), drawing->resume);
                }
                written |= 1U << ccd->gates[index];
            }
            text_format(text, " }\n");
        }
        text_format(text, "}\n");
    }
    text_format(text, "mode m { fields = f0%.*s; rows = %d..%d; }\n", 4 * (design->field_count - 1),
                ", f1, f2", ccd->wanted_from, ccd->wanted_to);
}

struct design random_design(uint64_t seed, enum mistake mistake) {
    struct drawing drawing = {.dice = {seed},
                              .mistake = mistake,
                              .text = {.arena = test_arena()},
                              .regions = {.arena = test_arena()}};
    struct dice *dice = &drawing.dice;
    struct design *design = &drawing.design;
    const struct ccd *ccd = &design->ccd;
    draw_sensor(&drawing, &design->ccd);
    drawing.step = pick(dice, 2, 3);
    drawing.shift = 2 * (int)max(1, ccd->phase_count) * drawing.step;
    /* The AD9937's patterns begin with the line. */
    drawing.stop = drawing.is_ad9925 || ccd->phase_count == 0 ? pick(dice, 1, 12) : 0;
    drawing.resume = drawing.stop + drawing.bin * drawing.shift + pick(dice, 0, 3);
    if (ccd->gate_count > 0 && one_in(dice, 2)) {
        design->plan = drawing.is_ad9925 && (design->field_count > 1 || one_in(dice, 2))
                           ? STILL_PLAN
                           : RUNNING_PLAN;
    }
    text_format(&drawing.text,
                "chip %s;\nclock { pixel = 12MHz; }\nallow = \"unused\", \"assumed\", \"rounded\", "
                "\"sample-inhibit\";\n",
                drawing.chip);
    text_format(&drawing.text, "%s", ccd->phase_count > 0 ? "sync { hd = 0..4; }\n" : "");
    write_sensor(&drawing, ccd);
    if (ccd->phase_count > 0) {
        write_pattern(&drawing, ccd);
    }
    write_lines(&drawing, ccd);
    write_fields(&drawing, ccd);
    if (design->plan != NO_PLAN) {
        const int lines = design->field_lines;
        design->exposure =
            design->line_length * (design->plan == STILL_PLAN ? pick(dice, lines / 2, 4 * lines)
                                   : mistake == SUBSTRATE_ON_PICTURE ? 1
                                                                     : pick(dice, 1, lines - 3));
        text_format(&drawing.text, "shutter p { exposure = %dpx; %s}\n", design->exposure,
                    design->plan == STILL_PLAN ? "readout = m; mechanical = on; " : "");
    }
    design->sweeps = drawing.sweeps.items;
    design->sheet = text_string(&drawing.text);
    design->planted |= mistake == NO_MISTAKE;
    return *design;
}
