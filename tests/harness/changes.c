/* The property test of changes.h. One model goes through all the trials, so that each also starts
 * from what the others left. */
#include "tests/harness/changes.h"

#include "compiler/front/shutter/plan.h"

#include <string.h>

enum { NO_MODE = -1, AT_ONCE = -1, LAST_LINE = 1 << 20, SETTLING_FIELDS = 3 };

struct field_hashes {
    LIST(uint64_t) list;
};

/* A program or a setter, and what it does to a chip that has had time to settle. */
struct move {
    const char *title;
    const char *bits;
    enum program_kind kind;
    bool is_setter;
    bool is_picture;
    int mode; /* That it selects or, for a setter, is meant for; or NO_MODE. */
    struct field_hashes fields;
    uint64_t picture;
};

struct session {
    const struct change_trials *trials;
    struct bench *bench;
    struct line_log log;
    LIST(struct move) moves;
    LIST(int) start_lines;
    struct field_hashes known_lines; /* Of every settled field, without the substrate. */
    struct field_hashes known_without_gates;
    size_t longest_cycle;
    double shortest_field;

    int running_mode;
    const struct move *named; /* Whose fields should be running, or NULL if none says. */
    bool asleep;
    const char *fault;
};

static bool is_pulse(const struct waveform *asked, struct logged_pulse pulse) {
    return asked->count == 2 && asked->toggles[0].at == pulse.start &&
           asked->toggles[1].at == pulse.end;
}

static bool asks_for_substrate(const struct sheet *sheet, struct logged_pulse pulse) {
    bool asked = false;
    for (size_t index = 0; index < sheet->modes.count; index++) {
        asked |= is_pulse(&sheet->modes.items[index]->substrate.pulse, pulse);
    }
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        asked |= is_pulse(&sheet->shutters.items[index]->schedule.extra, pulse);
    }
    return asked;
}

static bool asks_for_gate(const struct sheet *sheet, const struct logged_line *line,
                          struct logged_pulse pulse) {
    const size_t pin =
        find_gate_pin(&sheet->chip->pins, recorded_pin_name((int)pulse.pin) + strlen("GATE_"));
    bool asked = false;
    for (size_t index = 0; pin < MAX_GATE_PINS && index < sheet->fields.count; index++) {
        const struct field *field = sheet->fields.items[index];
        const struct gate *gate = &field->gate;
        asked |= field->length.value == line->field_length && is_pulse(&gate->pins[pin], pulse) &&
                 (gate->at.value == line->number ||
                  (gate->again.origin.given && gate->again.value == line->number));
    }
    return asked;
}

static const char *pulse_fault(const struct sheet *sheet, const struct logged_line *line,
                               int index) {
    const struct logged_pulse pulse = line->pulses[index];
    if (pulse.end == NO_END) {
        return "does not end in its line";
    }
    for (const struct logged_pulse *other = line->pulses; other < &line->pulses[index]; other++) {
        if (other->pin == pulse.pin && other->start <= pulse.end && pulse.start <= other->end) {
            return "runs into another";
        }
    }
    const bool asked = pulse.pin == OUT_SUBSTRATE ? asks_for_substrate(sheet, pulse)
                                                  : asks_for_gate(sheet, line, pulse);
    return asked ? NULL : "is not one that the sheet asks for";
}

const char *find_unasked_pulse(const struct sheet *sheet, const struct line_log *log) {
    for (size_t place = 0; place < log->lines.count; place++) {
        const struct logged_line *line = &log->lines.items[place];
        for (int index = 0; index < line->pulse_count; index++) {
            const struct logged_pulse pulse = line->pulses[index];
            const char *fault = pulse_fault(sheet, line, index);
            if (fault) {
                return format_string(test_arena(),
                                     "the pulse on %s at %d..%d of line %d, of %d pixels, %s",
                                     recorded_pin_name((int)pulse.pin), pulse.start, pulse.end,
                                     line->number, line->length, fault);
            }
        }
    }
    return NULL;
}

static uint64_t hash_line(uint64_t hash, const struct logged_line *line, bool with_substrate) {
    hash = hash_with(hash_with(hash, line->shape), (uint64_t)line->length * 2 + line->outputs_on);
    for (int index = 0; index < line->pulse_count; index++) {
        const struct logged_pulse pulse = line->pulses[index];
        if (with_substrate || pulse.pin != OUT_SUBSTRATE) {
            hash = hash_with(hash_with(hash_with(hash, pulse.pin), (uint64_t)pulse.start),
                             (uint64_t)pulse.end);
        }
    }
    return hash;
}

static uint64_t hash_lines(const struct line_log *log, size_t first, size_t end,
                           bool with_substrate) {
    uint64_t hash = 0;
    for (size_t index = first; index < end; index++) {
        hash = hash_line(hash, &log->lines.items[index], with_substrate);
    }
    return hash;
}

/* A line and its number. */
static uint64_t hash_place(const struct logged_line *line) {
    return hash_line((uint64_t)line->number, line, false);
}

static uint64_t hash_place_without_gates(struct logged_line line) {
    line.pulse_count = 0;
    return hash_place(&line);
}

static uint64_t hash_picture(const struct line_log *log, size_t first) {
    uint64_t hash = 0;
    for (size_t index = first; index < log->lines.count; index++) {
        const struct logged_line *line = &log->lines.items[index];
        hash = line->in_picture ? hash_line(hash, line, true) : hash;
    }
    return hash;
}

static struct field_hashes settled_fields(struct session *session, size_t count,
                                          bool with_substrate) {
    struct field_hashes fields = {0};
    for (size_t index = 0; index < SETTLING_FIELDS + session->longest_cycle + count; index++) {
        const size_t first = session->log.lines.count;
        model_run_field(session->bench->model);
        if (index >= SETTLING_FIELDS + session->longest_cycle) {
            LIST_PUSH(test_arena(), fields.list,
                      hash_lines(&session->log, first, session->log.lines.count, with_substrate));
        }
    }
    return fields;
}

static bool occurs_in(const uint64_t *part, size_t count, const struct field_hashes *whole) {
    bool found = false;
    for (size_t first = 0; first + count <= whole->list.count; first++) {
        found |= memcmp(part, &whole->list.items[first], count * sizeof *part) == 0;
    }
    return found;
}

static void note_fault(struct session *session, bool broken, const char *fault) {
    session->fault = broken && !session->fault ? fault : session->fault;
}

static void note_move(struct session *session, const struct move *move) {
    if (move->is_setter) {
        const struct move *named = move->mode == session->running_mode ? move : NULL;
        session->named = move->mode == NO_MODE ? session->named : named;
    } else if (move->kind == PROGRAM_STANDBY || move->kind == PROGRAM_WAKE) {
        session->asleep = move->kind == PROGRAM_STANDBY;
    } else {
        session->named = move;
        session->running_mode = move->mode;
        session->asleep &=
            move->kind != PROGRAM_INIT && !move->is_picture && !session->trials->modes_wake;
    }
}

static void send(struct session *session, const struct move *move) {
    struct model *model = session->bench->model;
    const size_t first = session->log.lines.count;
    note_fault(session, model->fault != NULL, model->fault);
    const char *fault = model_run(model, move->bits, move->title);
    note_fault(session, fault != NULL, fault);
    note_fault(session, move->picture && hash_picture(&session->log, first) != move->picture,
               "the picture is not the one that the plan gives on its own");
    note_move(session, move);
}

static const struct move *first_of_kind(const struct session *session, enum program_kind kind,
                                        int mode) {
    const struct move *move = session->moves.items;
    while (move->kind != kind || (mode != NO_MODE && move->mode != mode)) {
        move++;
    }
    return move;
}

static void wake(struct session *session) {
    if (session->asleep) {
        const struct model_status status = model_status(session->bench->model);
        note_fault(session, status.outputs_on && status.clocks_run, "the chip is not in standby");
        send(session, first_of_kind(session, PROGRAM_WAKE, NO_MODE));
    }
}

static int mode_number(const struct sheet *sheet, const struct mode *mode) {
    int number = 0;
    while (sheet->modes.items[number] != mode) {
        number++;
    }
    return number;
}

static void add_programs(struct session *session) {
    const struct compilation *compilation = &session->bench->compilation;
    size_t counts[PROGRAM_KIND_COUNT] = {0};
    for (size_t index = 0; index < compilation->programs->list.count; index++) {
        const struct program *program = &compilation->programs->list.items[index];
        const size_t number = counts[program->kind]++;
        struct move move = {.title = program_title(test_arena(), program),
                            .kind = program->kind,
                            .mode = (int)number};
        const char *start =
            strstr(session->bench->bits, format_string(test_arena(), "program %s\n", move.title));
        const char *end = strstr(start, "\nprogram ");
        move.bits = end ? arena_string(test_arena(), start, (size_t)(end - start) + 1) : start;
        if (program->kind == PROGRAM_SHUTTER) {
            const struct shutter *plan = compilation->sheet->shutters.items[number];
            move.mode = mode_number(compilation->sheet, mode_of(plan->mode));
            move.is_picture = plan->schedule.triggered;
        }
        LIST_PUSH(test_arena(), session->moves, move);
    }
}

/* A setter as the header plays it, with `code` in its patched field. */
static void add_setter(struct session *session, const struct setter *setter, int mode, int code) {
    const bool lsb_first = session->bench->compilation.programs->chip->serial.lsb_first;
    struct move move = {.title = format_string(test_arena(), "setter(%d,%d)", mode, code),
                        .kind = PROGRAM_MODE,
                        .is_setter = true,
                        .mode = mode};
    struct text text = {.arena = test_arena()};
    text_format(&text, "program %s\n", move.title);
    for (size_t index = 0; index < setter->program.steps.count; index++) {
        const struct step *step = &setter->program.steps.items[index];
        if (step->kind == STEP_DELAY) {
            text_format(&text, "delay %u", step->microseconds);
        } else if (step->kind == STEP_ACTION) {
            text_format(&text, "action %s %u", action_name(step->action), step->count);
        } else {
            text_add(&text, "frame ");
        }
        for (size_t bit = 0; bit < 8 * step->byte_count; bit++) {
            const size_t place = bit - setter->first_bit;
            const bool patched = index == setter->step && place < setter->width &&
                                 code >> (lsb_first ? place : setter->width - 1 - place) & 1;
            text_add_char(&text, patched || step->bytes[bit / 8] >> (7 - bit % 8) & 1 ? '1' : '0');
        }
        text_add_char(&text, '\n');
    }
    move.bits = text_string(&text);
    if (setter->program.steps.count > 0) {
        LIST_PUSH(test_arena(), session->moves, move);
    }
}

static void add_setters(struct session *session) {
    const struct compilation *compilation = &session->bench->compilation;
    const struct sheet *sheet = compilation->effective;
    add_setter(session, &compilation->programs->gain, NO_MODE, 1);
    for (size_t mode = 0; mode < compilation->programs->exposure.count; mode++) {
        const struct exposure_table table =
            mode_exposures(test_arena(), sheet, sheet->modes.items[mode]);
        if (table.runs.count > 0) {
            const struct exposure_run *shortest = &table.runs.items[table.runs.count - 1];
            add_setter(session, &compilation->programs->exposure.items[mode], (int)mode,
                       (int)most_pulses_in_run(shortest));
        }
    }
}

static void add_start_line(struct session *session, int line) {
    bool known = false;
    for (size_t index = 0; index < session->start_lines.count; index++) {
        known |= session->start_lines.items[index] == line;
    }
    if (!known) {
        LIST_PUSH(test_arena(), session->start_lines, line);
    }
}

/* Finds where the logged fields have their gates and their VD, and how short they are. */
static void survey_log(struct session *session) {
    double pixels = 0;
    for (size_t index = 0; index < session->log.lines.count; index++) {
        const struct logged_line *line = &session->log.lines.items[index];
        pixels = (line->number == 0 ? 0 : pixels) + line->length;
        if (line->number == line->field_length - 1 && pixels < session->shortest_field) {
            session->shortest_field = pixels;
        }
        if (line->begins_vd) {
            add_start_line(session, line->number > 0 ? line->number - 1 : LAST_LINE);
            add_start_line(session, line->number);
        }
        for (int pulse = 0; pulse < line->pulse_count; pulse++) {
            if (line->pulses[pulse].pin != OUT_SUBSTRATE) {
                add_start_line(session, line->number);
                add_start_line(session, line->number + 1);
            }
        }
    }
}

/* What each move does after `init`, on a serial port that takes no time. */
static void run_alone(struct session *session, struct move *move) {
    session->log.lines.count = 0;
    send(session, first_of_kind(session, PROGRAM_INIT, NO_MODE));
    if (move->is_setter && move->mode != NO_MODE) {
        send(session, first_of_kind(session, PROGRAM_MODE, move->mode));
    }
    settled_fields(session, 0, true);
    session->log.lines.count = 0;
    send(session, move);
    move->picture = move->is_picture ? hash_picture(&session->log, 0) : 0;
    wake(session);
    move->fields = settled_fields(session, 2 * session->longest_cycle, true);
    const size_t first = session->log.lines.count;
    for (size_t field = 0; field < session->longest_cycle; field++) {
        model_run_field(session->bench->model);
    }
    for (size_t index = first; index < session->log.lines.count; index++) {
        const uint64_t hash = hash_place(&session->log.lines.items[index]);
        if (!occurs_in(&hash, 1, &session->known_lines)) {
            LIST_PUSH(test_arena(), session->known_lines.list, hash);
            LIST_PUSH(test_arena(), session->known_without_gates.list,
                      hash_place_without_gates(session->log.lines.items[index]));
        }
    }
    survey_log(session);
}

/* `start` is where the log stood before the program that turned the outputs on. The substrate is
 * left out, since its pulses follow a gate that may be in the field before. */
static void check_first_field(struct session *session, size_t start) {
    const struct line_log *log = &session->log;
    size_t first = log->lines.count;
    const struct field_hashes later = settled_fields(session, session->longest_cycle, false);
    for (size_t index = start; index < log->lines.count; index++) {
        first = log->lines.items[index].outputs_on ? first : index + 1;
    }
    note_fault(session, first + 1 >= log->lines.count, "the outputs stay off");
    if (session->fault) {
        return;
    }
    const struct logged_line *line = &log->lines.items[first];
    const size_t end =
        (size_t)min((int64_t)first + line->field_length - line->number, (int64_t)log->lines.count);
    bool right = true;
    if (line->number == 0 && line->begins_vd && first > start && !line[-1].outputs_on) {
        const uint64_t hash = hash_lines(log, first, end, false);
        right = occurs_in(&hash, 1, &later);
    }
    /* Outputs that come on between two VD pulses may show the rest of another mode's field. */
    for (; right && line < &log->lines.items[end]; line++) {
        const uint64_t hash = hash_place(line);
        right = occurs_in(&hash, 1, &session->known_lines);
    }
    note_fault(session, !right, "the first field is not the sheet's");
}

/* The lines from `start` that reach the pins before field 0 of a picture that woke the chip. As in
 * any change of mode, the plan's `gates` already act on them. */
static void check_lines_before_picture(struct session *session, size_t start) {
    const struct logged_line *lines = session->log.lines.items;
    size_t gate = start;
    while (gate + 1 < session->log.lines.count && !lines[gate].in_picture) {
        gate++;
    }
    /* Where field 0 has no gate, the picture's lines begin with the field after it. */
    gate -= lines[gate].number == 0 && gate > start;
    for (size_t index = start; index + (size_t)lines[gate].number < gate; index++) {
        const uint64_t hash = hash_place_without_gates(lines[index]);
        note_fault(session,
                   lines[index].outputs_on && !occurs_in(&hash, 1, &session->known_without_gates),
                   "the first field is not the sheet's");
    }
}

static void go_to_line(struct session *session, int line, struct dice *dice) {
    struct model *model = session->bench->model;
    if (line == AT_ONCE || !model_status(model).counting) {
        return;
    }
    /* Up to two whole fields pass first, so that the last move's writes may or may not be due. */
    for (int64_t fields = roll(dice, 0, 2); fields > 0; fields--) {
        model_run_field(model);
    }
    do {
        model_run_line(model);
    } while (model->line % (int)max(model->line_count, 1) != min(line, model->line_count - 1) &&
             model->line_count > 0);
    const struct logged_line *last = &session->log.lines.items[session->log.lines.count - 1];
    model_pass(model, (double)roll(dice, 1, last->length) - 0.5);
}

static void send_from(struct session *session, const struct move *move, int line,
                      struct dice *dice) {
    if (session->trials->setters_in_own_mode && move->is_setter && move->mode != NO_MODE &&
        move->mode != session->running_mode) {
        send(session, first_of_kind(session, PROGRAM_MODE, move->mode));
    }
    go_to_line(session, line, dice);
    send(session, move);
}

static void run_trial(struct session *session, const struct move *first, const struct move *second,
                      int line, struct dice *dice) {
    const int64_t other = roll(dice, 0, (int64_t)session->start_lines.count - 1);
    session->log.lines.count = 0;
    send_from(session, first, session->start_lines.items[other], dice);
    const size_t start = session->log.lines.count;
    const bool was_asleep = session->asleep;
    send_from(session, second, line, dice);
    if (was_asleep && second->is_picture) {
        check_lines_before_picture(session, start);
    }
    const bool starts = session->asleep || second->kind == PROGRAM_INIT;
    wake(session);
    if (starts) {
        check_first_field(session, start);
    }
    const struct field_hashes fields = settled_fields(session, session->longest_cycle, true);
    const char *pulse = find_unasked_pulse(session->bench->compilation.effective, &session->log);
    note_fault(session, pulse != NULL, pulse);
    note_fault(session, session->bench->model->fault != NULL, session->bench->model->fault);
    note_fault(session,
               session->named &&
                   !occurs_in(fields.list.items, fields.list.count, &session->named->fields),
               "the chip is not in the state that the program names");
}

/* A slow clock sends 1024 bits in the shortest field, and its delays are a quarter of one over. */
static void set_pace(struct session *session, bool slow) {
    struct wiring *wiring = &session->bench->model->wiring;
    wiring->pixels_per_bit = slow ? session->shortest_field / 1024 : session->shortest_field / 1e5;
    wiring->overshoot = slow ? session->shortest_field / 4 : 0;
}

static const char *run_pair(struct session *session, const struct move *first,
                            const struct move *second, struct dice *dice) {
    for (size_t trial = 0; trial < 2 * session->start_lines.count; trial++) {
        const int line = session->start_lines.items[trial / 2];
        if (roll(dice, 1, max(session->trials->one_in, 1)) == 1) {
            set_pace(session, trial % 2);
            run_trial(session, first, second, line, dice);
        }
        if (session->fault) {
            return format_string(test_arena(), "%s after %s, from line %d, with a %s clock: %s",
                                 second->title, first->title, line, trial % 2 ? "slow" : "fast",
                                 session->fault);
        }
    }
    return NULL;
}

static void begin_session(struct session *session) {
    const struct change_trials *trials = session->trials;
    session->bench = power_up(trials->sheet, trials->chip);
    session->bench->bits = trials->bits ? trials->bits : session->bench->bits;
    struct model *model = session->bench->model;
    model->wiring.line_count = trials->line_count;
    model->wiring.line_lengths = trials->line_lengths;
    model->line_log = &session->log;
    const struct sheet *sheet = session->bench->compilation.sheet;
    for (size_t index = 0; index < sheet->modes.count; index++) {
        session->longest_cycle = (size_t)max((int64_t)session->longest_cycle,
                                             (int64_t)sheet->modes.items[index]->fields.count);
    }
    add_programs(session);
    add_setters(session);
    add_start_line(session, AT_ONCE);
}

const char *find_unsafe_change(const struct change_trials *trials) {
    struct session session = {.trials = trials, .shortest_field = 1e12};
    struct dice dice = {trials->seed + 1};
    begin_session(&session);
    const size_t count = session.moves.count;
    const char *fault = NULL;
    for (size_t index = 0; index < count && !fault; index++) {
        struct move *move = &session.moves.items[index];
        run_alone(&session, move);
        fault = session.fault ? format_string(test_arena(), "%s: %s", move->title, session.fault)
                              : NULL;
    }
    for (size_t pair = 0; pair < count * count && !fault; pair++) {
        fault = run_pair(&session, &session.moves.items[pair / count],
                         &session.moves.items[pair % count], &dice);
    }
    session.bench->model->line_log = NULL;
    return fault;
}

void expect_safe_changes(const struct change_trials *trials) {
    const char *fault = find_unsafe_change(trials);
    cr_expect_null(fault, "%s, in\n%s", fault, trials->sheet);
}

bool expect_safe_unless_warned(struct change_trials trials) {
    const struct diagnostics *found = build_text(trials.sheet, trials.chip).diagnostics;
    for (size_t index = 0; index < found->messages.count; index++) {
        const struct diagnostic *message = found->messages.items[index];
        const bool is_of_setter = strstr(message->message, "if firmware sets an exposure") != NULL;
        if (message->rule == RULE_UNSAFE_CHANGE && !is_of_setter) {
            return false;
        }
        trials.setters_in_own_mode |= is_of_setter;
    }
    expect_safe_changes(&trials);
    if (trials.setters_in_own_mode) {
        trials.setters_in_own_mode = false;
        trials.one_in = 0;
        const char *fault = find_unsafe_change(&trials);
        cr_expect(fault && strstr(fault, "does not end in its line"), "a false alarm in\n%s",
                  trials.sheet);
    }
    return true;
}
