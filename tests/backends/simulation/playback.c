/* Plays a timeline back pixel by pixel. */
#include "tests/backends/simulation/playback.h"

#include "compiler/model/timeline/walk.h"

struct playback {
    struct recording recording;
    uint32_t masks[SIGNAL_COUNT];
    uint32_t pins;
};

static void play_until(struct playback *playback, int64_t time) {
    while ((int64_t)playback->recording.pixels.count < time) {
        record(&playback->recording, playback->pins);
    }
}

static void play_change(void *context, const struct change *change) {
    struct playback *playback = context;
    uint32_t mask = playback->masks[change->signal];
    play_until(playback, change->time);
    playback->pins = change->level ? playback->pins | mask : playback->pins & ~mask;
}

struct recording played(const struct timeline *timeline) {
    const struct chip *chip = timeline->sheet->chip;
    struct playback playback = {0};
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        for (int pin = 0; chip_has_signal(chip, signal) && pin < OUT_COUNT; pin++) {
            playback.masks[signal] |=
                PIN_IF(same_string(signal_name(chip, signal), recorded_pin_name(pin)), pin);
        }
    }
    int64_t lines = timeline_line_count(timeline);
    timeline_walk(test_arena(), timeline, 0, lines, play_change, &playback);
    play_until(&playback, timeline_line_start(timeline, lines));
    return playback.recording;
}
