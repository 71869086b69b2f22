/* The parts that chips.h's chips have in common. */
#include "tests/backends/simulation/chips.h"

#include <string.h>

void store_step(struct words *words, const struct step *step) {
    for (size_t index = 0; index < step->write_count; index++) {
        const struct write *write = &step->writes[index];
        words->at[write->bank][write->address] = write->value;
    }
}

void store_program(struct words *words, const struct program *program) {
    for (size_t index = 0; index < program->steps.count; index++) {
        store_step(words, &program->steps.items[index]);
    }
}

struct words *words_after_init(const struct trial *trial) {
    struct words *words = NEW(test_arena(), struct words);
    memset(words, 0x05, sizeof *words);
    store_program(words, trial->init);
    return words;
}

void clock_pin(struct output_pin *pin, int counter) {
    for (int index = 0; index < pin->count; index++) {
        pin->level ^= pin->toggles[index] == counter;
    }
}

bool run_pin(struct output_pin *pin, int counter) {
    pin->level = counter == 0 ? pin->start : pin->level;
    clock_pin(pin, counter);
    return pin->level;
}

struct output_pin toggled_by(uint32_t word, bool start) {
    return (struct output_pin){start, 2, {bits(word, 11, 0), bits(word, 23, 12)}, start};
}

void start_repeater(struct repeater *repeater) {
    repeater->count = repeater->done = 0;
    repeater->running = repeater->repeat > 0;
}

void clock_repeater(struct repeater *repeater) {
    if (repeater->running && ++repeater->count == repeater->length) {
        repeater->count = 0;
        repeater->running = ++repeater->done < repeater->repeat;
    }
}

bool shutter_level(struct shutter_counter *counter, int pixel) {
    bool own = run_pin(&counter->pulse, pixel);
    bool extra = run_pin(&counter->extra, pixel) && counter->left == 1;
    return counter->waiting == 0 && counter->left > 0 && (own || extra);
}

void end_shutter_line(struct shutter_counter *counter) {
    if (counter->waiting > 0) {
        counter->waiting--;
    } else if (counter->left > 0) {
        counter->left--;
    }
}
