/* The functions of course.h. */
#include "compiler/timeline/course.h"

bool mode_can_run(const struct mode *mode) {
    if (mode == NULL) {
        return false;
    }
    for (size_t index = 0; index < mode->fields.count; index++) {
        const struct field *field = field_of(mode->fields.items[index]);
        if (field == NULL || field->regions.count == 0) {
            return false;
        }
    }
    return mode->fields.count > 0;
}

struct course course_of(const struct shutter *shutter, int64_t held_fields) {
    return (struct course){mode_of(shutter->mode), mode_of(shutter->readout), held_fields};
}

static struct turn cycle_turn(const struct mode *mode, int64_t index) {
    size_t place = (size_t)index % mode->fields.count;
    return (struct turn){mode, place, field_of(mode->fields.items[place])};
}

static int64_t cycle_start(const struct mode *mode, int64_t index) {
    int64_t count = (int64_t)mode->fields.count;
    int64_t start = index < count ? 0 : index / count * mode_duration(mode);
    for (int64_t place = 0; place < index % count; place++) {
        start += field_duration(cycle_turn(mode, place).field);
    }
    return start;
}

int64_t course_end(const struct course *course) {
    return course->held_fields + 1 +
           (course->readout != NULL ? (int64_t)course->readout->fields.count : 1);
}

struct turn course_turn(const struct course *course, int64_t index) {
    if (course->readout == NULL || index <= course->held_fields) {
        return cycle_turn(course->mode, index);
    }
    return index < course_end(course) ? cycle_turn(course->readout, index - course->held_fields - 1)
                                      : cycle_turn(course->mode, index - course_end(course));
}

int64_t course_start(const struct course *course, int64_t index) {
    if (course->readout == NULL || index <= course->held_fields) {
        return cycle_start(course->mode, index);
    }
    int64_t readout = course->held_fields + 1;
    int64_t end = course_end(course);
    return cycle_start(course->mode, readout) +
           cycle_start(course->readout, smaller_of(index, end) - readout) +
           cycle_start(course->mode, larger_of(index - end, 0));
}

struct gate_lines gate_lines_of(const struct field *field) {
    const struct number *lines[] = {&field->gate.at, &field->gate.again};
    struct gate_lines found = {.first = field->length.value};
    for (size_t index = 0; index < COUNT_OF(lines); index++) {
        if (lines[index]->origin.given && lines[index]->value < field->length.value) {
            found.any = true;
            found.first = smaller_of(found.first, lines[index]->value);
            found.last = larger_of(found.last, lines[index]->value);
        }
    }
    return found;
}

bool mode_passes_gate(const struct mode *mode, enum gate_pin pin) {
    return !mode->gates.origin.given || (mode->gates.value >> pin & 1) != 0;
}
