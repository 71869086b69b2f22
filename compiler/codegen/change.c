/* Works out what lies between two programs, and how long a program must wait for it to pass. */
#include "compiler/codegen/change.h"

enum { MICROSECONDS_A_SECOND = 1000000 };

int64_t longest_field(const struct sheet *sheet) {
    int64_t longest = 0;
    for (size_t index = 0; index < sheet->modes.count; index++) {
        const struct reference_list *fields = &sheet->modes.items[index]->fields;
        for (size_t place = 0; place < fields->count; place++) {
            longest = max(longest, field_duration(field_of(fields->items[place])));
        }
    }
    return longest;
}

int64_t pixels_to_microseconds(const struct sheet *sheet, int64_t pixels) {
    const struct rational time = rational_multiply(pixels_to_seconds(sheet, rational_whole(pixels)),
                                                   rational_whole(MICROSECONDS_A_SECOND));
    return rational_valid(time) ? rational_ceiling(time) : 0;
}

void builder_wait(struct program_builder *builder, const struct sheet *sheet, int64_t pixels) {
    for (int64_t left = pixels_to_microseconds(sheet, pixels); left > 0; left -= UINT32_MAX) {
        builder_delay(builder, (uint32_t)min(left, UINT32_MAX));
    }
}
