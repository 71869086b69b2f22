/* An edit need not know whether what it changes is free: one that spoils a pinned field is not
 * kept. */
#include "compiler/tools/decode/sheet_edits.h"

enum { SIZE_CHOICES = 3, MAX_SIZE_STEP = 4096 };

static void set_cycle(struct arena *arena, struct mode *mode, size_t count) {
    struct reference *items = NEW_ARRAY(arena, struct reference, count);
    for (size_t place = 0; place < count; place++) {
        items[place] = mode->fields.items[place % mode->fields.count];
    }
    mode->fields = (struct reference_list){mode->fields.origin, items, count};
}

static size_t count_gate_pins(const struct field *field) {
    size_t count = 0;
    for (size_t pin = 0; pin < MAX_GATE_PINS; pin++) {
        count += field->gate.pins[pin].count > 0;
    }
    return count;
}

/* A slot is lifted once for each set of gate pins that the modes leave it, and then takes as many
 * slots. Fields of one slot have their lengths from one register. */
static bool join_fields(struct arena *arena, struct sheet *sheet, size_t block, int64_t choice) {
    (void)choice;
    for (size_t i = 0; i < sheet->modes.count; i++) {
        struct mode *mode = sheet->modes.items[i];
        set_cycle(arena, mode, mode->fields.count);
        for (size_t place = 0; place < mode->fields.count; place++) {
            struct reference *reference = (struct reference *)&mode->fields.items[place];
            const uint32_t slot = field_of(*reference)->length.origin.span.start;
            for (size_t k = 0; slot > 0 && k < sheet->fields.count; k++) {
                if (sheet->fields.items[k]->length.origin.span.start == slot &&
                    count_gate_pins(sheet->fields.items[k]) >=
                        count_gate_pins(field_of(*reference))) {
                    reference->target = &sheet->fields.items[k]->heading;
                }
            }
        }
    }
    return block == 0;
}

static bool suppress_nothing(struct arena *arena, struct sheet *sheet, size_t block,
                             int64_t choice) {
    (void)arena, (void)choice;
    for (size_t i = 0; i < sheet->modes.count; i++) {
        sheet->modes.items[i]->substrate.suppress = number_at(0, NO_SPAN);
    }
    return block == 0;
}

static bool flip_switch(struct arena *arena, struct sheet *sheet, size_t block, int64_t choice) {
    (void)arena;
    struct shutter *plan = sheet->shutters.items[block];
    struct number *number = choice == 0 ? &plan->silence_sync : &plan->keep_vsub;
    *number = number_at(!number->value, NO_SPAN);
    return choice == 0 || plan->vsub.value != VSUB_OFF;
}

/* Only such modes can have been taken for each other. */
static bool begin_alike(const struct mode *left, const struct mode *right) {
    return field_of(left->fields.items[0])->length.origin.span.start ==
           field_of(right->fields.items[0])->length.origin.span.start;
}

static bool choose_mode(struct arena *arena, struct sheet *sheet, size_t block, int64_t choice) {
    (void)arena;
    struct shutter *plan = sheet->shutters.items[block];
    if ((size_t)choice >= sheet->modes.count ||
        !begin_alike(mode_of(plan->mode), sheet->modes.items[choice])) {
        return false;
    }
    plan->mode = reference_to(&sheet->modes.items[choice]->heading, NO_SPAN);
    return true;
}

static bool choose_readout(struct arena *arena, struct sheet *sheet, size_t block, int64_t choice) {
    struct shutter *plan = sheet->shutters.items[block];
    if ((size_t)choice / MAX_CYCLE >= sheet->modes.count) {
        return false;
    }
    struct mode *readout = sheet->modes.items[choice / MAX_CYCLE];
    set_cycle(arena, readout, (size_t)(choice % MAX_CYCLE) + 1);
    plan->readout = reference_to(&readout->heading, NO_SPAN);
    return plan->schedule.triggered;
}

/* A plan switches to its readout in a step of its own if the two modes differ in any of these. */
static bool set_mode_apart(struct arena *arena, struct sheet *sheet, size_t block, int64_t choice) {
    struct mode *mode = sheet->modes.items[block];
    struct waveform *pulse = choice == 0 ? &mode->sync.hd : &mode->sync.vd;
    if (choice == 2) {
        mode->gates.origin.given = !mode->gates.origin.given;
    } else if (pulse->count == 2) {
        const struct toggle toggles[] = {pulse->toggles[0],
                                         {.at = pulse->toggles[1].at == 1 ? 2 : 1}};
        pulse->toggles = arena_copy(arena, toggles, sizeof toggles);
    }
    return true;
}

/* A choice is a step and what to do with it: add it, take it away, or count it from the least. */
static bool resize(struct number *size, int64_t choice, int64_t least) {
    const int64_t step = choice / SIZE_CHOICES;
    const int64_t values[SIZE_CHOICES] = {least + step - 1, size->value + step, size->value - step};
    *size = number_at(values[choice % SIZE_CHOICES], size->origin.span);
    return size->value >= least;
}

static bool resize_suppress(struct arena *arena, struct sheet *sheet, size_t block,
                            int64_t choice) {
    (void)arena;
    return resize(&sheet->modes.items[block]->substrate.suppress, choice, 0);
}

static bool resize_pulse(struct arena *arena, struct sheet *sheet, size_t block, int64_t choice) {
    struct waveform *pulse = &sheet->modes.items[block]->substrate.pulse;
    if (pulse->count != 2) {
        return false;
    }
    struct toggle *toggles = arena_copy(arena, pulse->toggles, 2 * sizeof *toggles);
    struct number end = number_at(toggles[1].at, toggles[1].span);
    const bool is_pulse = resize(&end, choice, toggles[0].at + 1);
    toggles[1].at = end.value;
    pulse->toggles = toggles;
    return is_pulse;
}

static bool resize_field(struct arena *arena, struct sheet *sheet, size_t block, int64_t choice) {
    (void)arena;
    struct field *field = sheet->fields.items[block];
    return resize(&field->length, choice,
                  field->regions.items[field->regions.count - 1].start.value + 1);
}

static bool move_gate(struct arena *arena, struct sheet *sheet, size_t block, int64_t choice) {
    (void)arena;
    struct field *field = sheet->fields.items[block];
    field->gate.again = (struct number){0};
    return field->gate.at.origin.given && resize(&field->gate.at, choice, 0) &&
           field->gate.at.value < field->length.value;
}

/* Adds `first` for each block of its kind, with so many choices from its own on. */
static void add_edits(struct arena *arena, struct sheet_edits *edits, const struct sheet *sheet,
                      struct sheet_edit first, size_t choices) {
    const size_t blocks = sheet_block_count(sheet, first.kind);
    for (size_t i = 0; i < blocks * choices; i++) {
        LIST_PUSH(arena, edits->list,
                  (struct sheet_edit){first.apply, first.kind, i % blocks,
                                      first.choice + (int64_t)(i / blocks)});
    }
}

struct sheet_edits plan_edits(struct arena *arena, const struct sheet *sheet) {
    struct sheet_edits edits = {0};
    add_edits(arena, &edits, sheet, (struct sheet_edit){join_fields, &mode_schema, .choice = 0}, 1);
    add_edits(arena, &edits, sheet,
              (struct sheet_edit){suppress_nothing, &mode_schema, .choice = 0}, 1);
    add_edits(arena, &edits, sheet, (struct sheet_edit){flip_switch, &shutter_schema, .choice = 0},
              2);
    add_edits(arena, &edits, sheet, (struct sheet_edit){set_mode_apart, &mode_schema, .choice = 0},
              3);
    add_edits(arena, &edits, sheet, (struct sheet_edit){choose_mode, &shutter_schema, .choice = 0},
              sheet->modes.count);
    return edits;
}

struct sheet_edits readout_edits(struct arena *arena, const struct sheet *sheet) {
    struct sheet_edits edits = {0};
    for (size_t i = 1; i < sheet->modes.count; i++) {
        if (!begin_alike(sheet->modes.items[0], sheet->modes.items[i])) {
            return edits;
        }
    }
    add_edits(arena, &edits, sheet,
              (struct sheet_edit){choose_readout, &shutter_schema, .choice = 0},
              sheet->modes.count * MAX_CYCLE);
    return edits;
}

struct sheet_edits size_edits(struct arena *arena, const struct sheet *sheet) {
    struct sheet_edits edits = {0};
    for (int64_t step = 1; sheet->shutters.count > 0 && step <= MAX_SIZE_STEP;
         step += step / 2 + 1) {
        const int64_t first = step * SIZE_CHOICES;
        add_edits(arena, &edits, sheet,
                  (struct sheet_edit){resize_suppress, &mode_schema, .choice = first},
                  SIZE_CHOICES);
        add_edits(arena, &edits, sheet,
                  (struct sheet_edit){resize_pulse, &mode_schema, .choice = first}, SIZE_CHOICES);
        add_edits(arena, &edits, sheet,
                  (struct sheet_edit){resize_field, &field_schema, .choice = first}, SIZE_CHOICES);
        add_edits(arena, &edits, sheet,
                  (struct sheet_edit){move_gate, &field_schema, .choice = first}, SIZE_CHOICES);
    }
    return edits;
}

bool apply_edit(struct arena *arena, struct sheet *sheet, const struct sheet_edit *edit) {
    return edit->block < sheet_block_count(sheet, edit->kind) &&
           edit->apply(arena, sheet, edit->block, edit->choice);
}

void drop_unused_modes(struct sheet *sheet, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < sheet->modes.count; i++) {
        struct mode *mode = sheet->modes.items[i];
        bool is_used = i == 0 || i < count;
        for (size_t k = 0; k < sheet->shutters.count; k++) {
            const struct shutter *plan = sheet->shutters.items[k];
            is_used |= mode_of(plan->mode) == mode || mode_of(plan->readout) == mode;
        }
        sheet->modes.items[kept] = mode;
        kept += is_used;
    }
    sheet->modes.count = kept;
}
