/* ---- The camera: calls that keep track of the mode, the exposure and the period ---- */

#ifndef CCDT_CAMERA_DEFINED
#define CCDT_CAMERA_DEFINED

#include "runtime/arithmetic.h"

/* Firmware writes none of this, and may read all but the part that is marked as the runtime's. That
 * stands near the start, where a small processor reaches it with shorter instructions. */
struct ccdt_camera {
    /* 0 after a callback has failed, when the chip's state is unknown. The other members then mean
     * nothing, and every call but ccdt_start is refused. */
    uint8_t started;
    uint8_t asleep;
    int mode;
    /* What was obtained, to the nearest microsecond; 0 where the sheet does not tell. */
    uint32_t exposure_us;
    uint32_t period_us;
    unsigned bands; /* How many the mode's picture has; ccdt_get_band gives each. */

    /* The runtime's own. */
    uint32_t asked_us;    /* The exposure that was asked for, or 0. */
    uint32_t added_lines; /* In each field, for the period that was asked for. */
    uint32_t sent_lines;  /* Those that the chip has: none while it sleeps. */
    struct ccdt_bus bus;
    struct ccdt_timing timing;
    struct ccdt_mode running;

    struct ccdt_band picture; /* The first band, or all 0. */
    /* These are set by ccdt_take before it sends anything, and mean nothing until then. */
    uint32_t still_us;
    uint16_t still_held_fields;
    uint8_t still_assumed; /* The exposure counts on substrate pulses in a held field. */
};

/* Plays a copy of a template, made in `copy`. */
CCDT_STATIC inline int ccdt_play_template(const struct ccdt_bus *bus,
                                          const struct ccdt_template *source,
                                          const uint32_t *operands, uint8_t *copy) {
    ccdt_fetch(copy, source->program, source->program_size);
    for (unsigned index = 0; index < source->patch_count; index++) {
        struct ccdt_patch patch;
        ccdt_fetch(&patch, &source->patches[index], sizeof patch);
        ccdt_put_bits(copy, &patch.bits,
                      (operands[patch.operand] + CCDT_CAST(uint32_t, patch.addend)) >> patch.shift);
    }
    return ccdt_play(bus, copy);
}

/* For a template whose only operand is a count. */
CCDT_STATIC inline int ccdt_play_count(const struct ccdt_camera *camera,
                                       const struct ccdt_template *source, uint32_t count) {
    uint8_t copy[CCDT_SETTER_SIZE];
    return ccdt_play_template(&camera->bus, source, &count, copy);
}

/* Times are compared in half pixels, since a choice changes half way between two whole numbers.
 * `up` is 1 to round up, and 0 to round down. */
CCDT_STATIC inline uint32_t ccdt_half_pixels(const struct ccdt_timing *timing,
                                             uint32_t microseconds, uint32_t up) {
    return ccdt_scale(microseconds, 2 * timing->clock_pixels, up * (timing->clock_us - 1),
                      timing->clock_us);
}

CCDT_STATIC inline uint32_t ccdt_microseconds(const struct ccdt_timing *timing, uint64_t pixels) {
    return ccdt_scale(pixels, timing->clock_us, timing->clock_pixels / 2, timing->clock_pixels);
}

/* The exposure that so many substrate pulses leave of an interval, or 0 if they do not fit it. */
CCDT_STATIC inline uint32_t ccdt_exposure_in(const struct ccdt_mode *mode, unsigned which,
                                             uint32_t added_lines, uint32_t pulses) {
    struct ccdt_interval interval;
    const uint32_t last_pulsed = mode->suppressed_lines + pulses - 1;
    uint32_t line = 0;
    uint32_t pixels = 0; /* From the start of the last pulsed line to that of the gate line. */
    ccdt_fetch(&interval, &mode->intervals[which], sizeof interval);
    if (pulses == 0) {
        return interval.pixels + added_lines * interval.growth;
    }
    for (unsigned index = 0; index < interval.run_count; index++) {
        struct ccdt_lines run;
        const uint32_t first = line;
        ccdt_fetch(&run, &interval.runs[index], sizeof run);
        line += run.count + run.grows * added_lines;
        if (run.last_pixel < mode->pulse_end && line > first && line > mode->suppressed_lines &&
            first <= last_pulsed) {
            return 0;
        }
        if (line > last_pulsed) {
            pixels += (line - (first > last_pulsed ? first : last_pulsed)) * run.pixels;
        }
    }
    return pixels == 0 ? 0 : pixels + interval.gate_end - mode->pulse_end;
}

/* One count serves every gate of the cycle. This is the first gate's exposure, or 0 unless the
 * others' are within a line of it. */
CCDT_STATIC inline uint32_t ccdt_exposure(const struct ccdt_mode *mode, uint32_t added_lines,
                                          uint32_t pulses) {
    const uint32_t first = ccdt_exposure_in(mode, 0, added_lines, pulses);
    for (unsigned which = 1; which < mode->interval_count; which++) {
        const uint32_t other = ccdt_exposure_in(mode, which, added_lines, pulses);
        if (other == 0 || other + mode->longest_line < first ||
            other > first + mode->longest_line) {
            return 0;
        }
    }
    return first;
}

/* The count of pulses whose exposure is nearest to a time in half pixels; of two as near, the one
 * that gives the longer. */
CCDT_STATIC inline uint32_t ccdt_nearest_pulses(const struct ccdt_mode *mode, uint32_t added_lines,
                                                uint32_t asked) {
    uint32_t fewer = 0;
    uint32_t more = mode->most_pulses + UINT32_C(1);
    uint32_t longer = 0;
    uint32_t shorter = 0;
    while (more - fewer > 1) {
        const uint32_t middle = (fewer + more) / 2;
        if (2 * ccdt_exposure_in(mode, 0, added_lines, middle) > asked) {
            fewer = middle;
        } else {
            more = middle;
        }
    }
    /* These two lie on either side of the time. They move only where the gates are uneven. */
    while ((longer = ccdt_exposure(mode, added_lines, fewer)) == 0 && fewer > 0) {
        fewer--;
    }
    while (more <= mode->most_pulses && ccdt_exposure_in(mode, 0, added_lines, more) != 0 &&
           (shorter = ccdt_exposure(mode, added_lines, more)) == 0) {
        more++;
    }
    return shorter != 0 && (longer == 0 || asked < longer + shorter) ? more : fewer;
}

/* Works out the exposure and the period with so many lines added, and sends them if the chip is
 * awake. */
CCDT_STATIC inline int ccdt_update(struct ccdt_camera *camera, uint32_t added_lines) {
    const struct ccdt_mode *mode = &camera->running;
    const struct ccdt_timing *timing = &camera->timing;
    const int sets_pulses = camera->asked_us != 0 && mode->set_pulses.program != CCDT_NULL;
    uint32_t pulses = mode->own_pulses;
    int error = 0;
    if (sets_pulses) {
        pulses =
            ccdt_nearest_pulses(mode, added_lines, ccdt_half_pixels(timing, camera->asked_us, 0));
    }
    camera->exposure_us = ccdt_microseconds(
        timing, mode->interval_count > 0 ? ccdt_exposure_in(mode, 0, added_lines, pulses) : 0);
    camera->period_us = ccdt_microseconds(timing, mode->period + added_lines * mode->growth);
    if (camera->asleep) {
        return 0;
    }
    /* The count goes first, so that it is in time for the first field of the new length. */
    if (added_lines != camera->sent_lines) {
        camera->sent_lines = added_lines;
        if (sets_pulses) {
            error = ccdt_play_count(camera, &mode->set_pulses, mode->stops_pulses ? 0 : pulses);
        }
        if (error == 0) {
            error = ccdt_play_count(camera, &mode->set_lines, added_lines);
        }
    }
    return error == 0 && sets_pulses ? ccdt_play_count(camera, &mode->set_pulses, pulses) : error;
}

/* The waits of the sheet's programs are made for the sheet's own fields, so the added lines are
 * taken out before any of them runs. */
CCDT_STATIC inline int ccdt_remove_lines(struct ccdt_camera *camera) {
    return camera->sent_lines > 0 ? ccdt_update(camera, 0) : 0;
}

/* Ends a call, unless it has failed already: runs a program, if there is one, and then gives the
 * chip the exposure and the period that were asked for. */
CCDT_STATIC inline int ccdt_finish(struct ccdt_camera *camera, int error, const uint8_t *program) {
    if (error == 0 && program != CCDT_NULL) {
        error = ccdt_run(&camera->bus, program);
    }
    if (error == 0) {
        error = ccdt_update(camera, camera->added_lines);
    }
    camera->started = error == 0;
    return error;
}

/* Copies band `index` of the running mode's picture. */
CCDT_STATIC inline CCDT_NONNULL int ccdt_get_band(const struct ccdt_camera *camera, unsigned index,
                                                  struct ccdt_band *band) {
    if (!camera->started || index >= camera->bands) {
        return CCDT_ERROR_RANGE;
    }
    ccdt_fetch(band, &camera->running.bands[index], sizeof *band);
    return 0;
}

/* Makes the state that of a mode whose program is about to run. Even a mode with no bands has one
 * in its table, which is all 0. */
CCDT_STATIC inline void ccdt_enter_mode(struct ccdt_camera *camera, int mode) {
    ccdt_fetch(&camera->running, &camera->timing.modes[mode], sizeof camera->running);
    ccdt_fetch(&camera->picture, camera->running.bands, sizeof camera->picture);
    camera->mode = mode;
    camera->bands = camera->running.band_count;
    camera->added_lines = 0;
}

/* Runs `init`, from any state. The first mode then runs, with the sheet's gain and black level. */
CCDT_STATIC inline CCDT_NONNULL int ccdt_start(struct ccdt_camera *camera,
                                               const struct ccdt_bus *bus,
                                               const struct ccdt_timing *timing) {
    camera->started = camera->asleep = 0;
    camera->asked_us = camera->sent_lines = 0;
    camera->bus = *bus;
    ccdt_fetch(&camera->timing, timing, sizeof camera->timing);
    ccdt_enter_mode(camera, 0);
    return ccdt_finish(camera, 0, camera->timing.init);
}

/* Selects a mode, at its own period and with the nearest exposure to the one that was asked for. */
CCDT_STATIC inline CCDT_NONNULL int ccdt_set_mode(struct ccdt_camera *camera, int mode) {
    int error = 0;
    if (!camera->started || mode < 0 || mode >= camera->timing.mode_count) {
        return CCDT_ERROR_RANGE;
    }
    error = ccdt_remove_lines(camera);
    ccdt_enter_mode(camera, mode);
    return ccdt_finish(camera, error, camera->running.program);
}

/* Whether a plan with this exposure would build, and repeat with the mode at its present period. */
CCDT_STATIC inline int ccdt_can_expose(const struct ccdt_camera *camera, uint32_t microseconds) {
    const struct ccdt_mode *mode = &camera->running;
    const uint32_t lines = camera->added_lines;
    const uint32_t least = ccdt_half_pixels(&camera->timing, microseconds, 0);
    const uint32_t most = ccdt_half_pixels(&camera->timing, microseconds, 1);
    const uint32_t nearest = ccdt_exposure(mode, lines, ccdt_nearest_pulses(mode, lines, least));
    return nearest != 0 && least >= mode->shortest_request &&
           most <= 2 * ccdt_exposure_in(mode, 0, lines, 0) + mode->excess &&
           most <= 2 * (nearest + mode->longest_line) &&
           least + UINT32_C(2) * mode->longest_line >= 2 * nearest;
}

/* Sets the exposure of every picture from now on, to the nearest line. */
CCDT_STATIC inline CCDT_NONNULL int ccdt_set_exposure(struct ccdt_camera *camera,
                                                      uint32_t microseconds) {
    if (!camera->started || camera->running.set_pulses.program == CCDT_NULL ||
        !ccdt_can_expose(camera, microseconds)) {
        return CCDT_ERROR_RANGE;
    }
    camera->asked_us = microseconds;
    return ccdt_finish(camera, 0, CCDT_NULL);
}

/* Sets the period of the mode's cycle, by adding the nearest number of lines to the last region of
 * each of its fields. 0 is the mode's own period. */
CCDT_STATIC inline CCDT_NONNULL int ccdt_set_period(struct ccdt_camera *camera,
                                                    uint32_t microseconds) {
    const struct ccdt_mode *mode = &camera->running;
    uint32_t lines = 0;
    if (!camera->started) {
        return CCDT_ERROR_RANGE;
    }
    if (microseconds != 0) {
        const uint32_t asked = ccdt_half_pixels(&camera->timing, microseconds, 0);
        const uint32_t least = 2 * mode->period - mode->growth;
        if (mode->set_lines.program == CCDT_NULL || asked < least) {
            return CCDT_ERROR_RANGE;
        }
        lines = ccdt_scale(asked - least, 1, 0, 2 * mode->growth);
    }
    if (lines > mode->most_added_lines) {
        return CCDT_ERROR_RANGE;
    }
    camera->added_lines = lines;
    return ccdt_finish(camera, 0, CCDT_NULL);
}

CCDT_STATIC inline int ccdt_set_level(struct ccdt_camera *camera, const struct ccdt_level *level,
                                      int32_t value) {
    for (unsigned index = 0; camera->started && index < level->ramp_count; index++) {
        struct ccdt_ramp ramp;
        ccdt_fetch(&ramp, &level->ramps[index], sizeof ramp);
        if (value >= ramp.first && value <= ramp.last) {
            const uint32_t steps = ccdt_scale(CCDT_CAST(uint32_t, value - ramp.first), ramp.rise,
                                              ramp.offset, ramp.run);
            const int32_t code = ramp.code + ramp.direction * CCDT_CAST(int32_t, steps);
            const int error = ccdt_play_count(camera, &level->set_code, CCDT_CAST(uint32_t, code));
            camera->started = error == 0;
            return error;
        }
    }
    return CCDT_ERROR_RANGE;
}

CCDT_STATIC inline CCDT_NONNULL int ccdt_set_gain(struct ccdt_camera *camera,
                                                  int32_t hundredths_of_a_db) {
    return ccdt_set_level(camera, &camera->timing.gain, hundredths_of_a_db);
}

CCDT_STATIC inline CCDT_NONNULL int ccdt_set_black_level(struct ccdt_camera *camera, int32_t lsb) {
    return ccdt_set_level(camera, &camera->timing.black_level, lsb);
}

/* Runs `standby`. A sleeping camera keeps its settings, and takes new ones. */
CCDT_STATIC inline CCDT_NONNULL int ccdt_sleep(struct ccdt_camera *camera) {
    int error = 0;
    if (!camera->started) {
        return CCDT_ERROR_RANGE;
    }
    error = ccdt_remove_lines(camera);
    camera->asleep = 1;
    return ccdt_finish(camera, error, camera->timing.standby);
}

/* Runs `wake`, unless the camera is awake. The exposure goes first, for the first picture's sake.
 */
CCDT_STATIC inline CCDT_NONNULL int ccdt_wake(struct ccdt_camera *camera) {
    if (!camera->started || !camera->asleep) {
        return camera->started ? 0 : CCDT_ERROR_RANGE;
    }
    camera->asleep = 0;
    return ccdt_finish(camera, ccdt_update(camera, 0), camera->timing.wake);
}

#endif
