/* Whether the sensor's output stage is clocked and sampled so that it gives a video signal. */
#include "compiler/analysis/check/check.h"
#include "compiler/analysis/check/checks.h"

bool clocks_give_video(struct arena *arena, const struct sheet *sheet) {
    const struct checker checker = {
        .arena = arena, .sheet = sheet, .diagnostics = diagnostics_create(arena, "")};
    check_sample_order(&checker);
    check_drive(&checker);
    return checker.diagnostics->warnings == 0;
}
