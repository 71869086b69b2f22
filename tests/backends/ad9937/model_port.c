/* The serial port of model.h: Table VII, Figures 5 and 6, and the power sequences. */
#include "tests/backends/ad9937/model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Table VII, less each bank's Reg(0). */
static const int bank_words[BANK_ADDRESSES] = {
    [VTP] = 13, [HLM] = 9, [SHUTTER] = 4, [MODE_A] = 19, [MODE_B] = 19};

/* The bits of each control word that Table I does not call unused; 0 where there is no word. */
static const uint32_t control_bits[CONTROL_ADDRESSES] = {
    0xFFFFFF, 0x1, 0x7,  0x7FFFF,         0x3F,     0x7FFFFF, 0xFFFFFF,
    0x1FF,    0x1, 0x1F, [0x10] = 0x1FFF, 0xFFFFFF, 0x3FF};

uint32_t bits_of(uint32_t word, int top, int bottom) {
    return (uint32_t)(word >> bottom & ((1ULL << (top - bottom + 1)) - 1));
}

static void forbid(struct model *model, bool broken, const char *why) {
    if (broken && !model->why) {
        model->why = why;
    }
}

/* A run of equal entries is logged once. */
static void log_entry(struct model *model, const char *entry) {
    const char *last = strrchr(model->log, ' ');
    if (strcmp(last ? last + 1 : model->log, entry) != 0) {
        const size_t length = strlen(model->log);
        snprintf(model->log + length, sizeof model->log - length, "%s%s", length ? " " : "", entry);
    }
}

static void reset(struct model *model) {
    for (int address = 0; address < CONTROL_ADDRESSES; address++) {
        model->control[address] = address <= 2 ? 0 : UNWRITTEN;
    }
    for (int word = 0; word < BANK_ADDRESSES * MAX_WORDS; word++) {
        model->banks[word / MAX_WORDS][word % MAX_WORDS] = UNWRITTEN;
    }
}

struct model model_create(bool direct_driver) {
    struct model model = {.direct_driver = direct_driver, .driver_on = true, .deaf = true};
    reset(&model);
    return model;
}

/* Table XVIII: with OUTCONT low, TG and OFD are high. */
static void check_sensor(struct model *model) {
    const bool running = model->control[1] == 1;
    const bool rests_high = !running || !bits_of(model->control[4], 3, 3);
    forbid(model, model->driver_on && rests_high == model->direct_driver,
           "the sensor is held at the top rail");
    forbid(model, running && model->control[2] != 0x5, "the outputs run in standby");
}

static void take_control(struct model *model, uint32_t address, uint32_t value) {
    char entry[8];
    snprintf(entry, sizeof entry, "%02X", address);
    log_entry(model, entry);
    if (address >= CONTROL_ADDRESSES || control_bits[address] == 0) {
        forbid(model, true, "no such address");
        return;
    }
    forbid(model, value & ~control_bits[address], "an unused bit is set");
    forbid(model, address == 3 && (value & 0x78600) != 0x40000, "a test bit is wrong");
    model->control[address] = value;
    if (address == 0 && value == 0) {
        reset(model);
    }
}

static void take_bank(struct model *model, uint32_t address, const uint32_t *words, int count) {
    const bool page = bits_of(words[0], 23, 0) == 0;
    const int start = page ? 1 : (int)bits_of(words[0], 23, 12);
    const int end = page ? bank_words[address] : (int)bits_of(words[0], 11, 0);
    char entry[32];
    snprintf(entry, sizeof entry, page ? "%02X:page" : "%02X:%d-%d", address, start, end);
    log_entry(model, entry);
    if (start < 1 || start > end || end > bank_words[address]) {
        forbid(model, true, "no such range");
        return;
    }
    forbid(model, count - 1 < end - start + 1, "cut short");
    forbid(model, count - 1 > end - start + 1, "too long");
    forbid(model, model->control[1] == 1, "a bank changes while the outputs run");
    for (int word = start; word <= end && word - start + 1 < count; word++) {
        model->banks[address][word] = words[word - start + 1];
    }
    model->owed_words = page && count - 1 < end ? end - (count - 1) : 0;
}

void model_frame(struct model *model, const char *frame) {
    uint32_t words[64] = {0};
    int count = 0;
    for (; *frame && *frame != '\n' && *frame != '#' && count < 64 * 32; frame++) {
        if (*frame != ' ') {
            words[count / 32] = words[count / 32] << 1 | (*frame == '1');
            count++;
        }
    }
    forbid(model, model->deaf, "written during the power-on reset");
    forbid(model, count == 0 || count % 32 != 0, "not whole words");
    const uint32_t address = bits_of(words[0], 31, 24);
    if (model->owed_words > 0) {
        model->owed_words -= count / 32 < model->owed_words ? count / 32 : model->owed_words;
    } else if (address >= VTP && address < BANK_ADDRESSES) {
        take_bank(model, address, words, count / 32);
    } else {
        forbid(model, count > 32, "too long");
        take_control(model, address, bits_of(words[0], 23, 0));
    }
    check_sensor(model);
}

static bool begins(const char *line, const char *words) {
    return strncmp(line, words, strlen(words)) == 0;
}

static void take_step(struct model *model, const char *line) {
    if (begins(line, "frame ")) {
        model_frame(model, line + strlen("frame "));
    } else if (begins(line, "delay ")) {
        model->deaf = model->deaf && strtol(line + strlen("delay "), NULL, 10) < 1000;
        log_entry(model, "wait");
    } else if (begins(line, "action vdriver_o")) {
        model->driver_on = begins(line, "action vdriver_on");
        log_entry(model, model->driver_on ? "on" : "off");
        check_sensor(model);
    } else {
        forbid(model, *line != '#' && *line != '\n', "a step that this chip has no use for");
    }
}

void model_play(struct model *model, const char *bits, const char *program) {
    char heading[128];
    snprintf(heading, sizeof heading, "program %s\n", program);
    const char *line = strstr(bits, heading);
    model->log[0] = '\0';
    forbid(model, !line, "no such program");
    while (line && (line = strchr(line, '\n')) && *++line && !begins(line, "program ")) {
        take_step(model, line);
    }
}
