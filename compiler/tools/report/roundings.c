/* The report's rounded values. The front end notes each as it makes it, but a `registers` block
 * comes later, and may leave something else in the chip. */
#include "compiler/tools/report/report.h"

#include "compiler/model/chip/scale.h"
#include "compiler/model/sheet/schema.h"

#include <stdlib.h>

static const char exposure_property[] = "shutter.exposure";
static const char strobe_property[] = "shutter.strobe";

struct rational rounding_percent(const struct rounding *rounding) {
    struct rational moved = rational_subtract(rounding->obtained, rounding->asked);
    return rational_multiply(rational_divide(moved, rational_absolute(rounding->asked)),
                             rational_whole(100));
}

static void add_unless_exact(struct arena *arena, struct roundings *roundings,
                             struct rounding rounding) {
    if (rational_compare(rounding.asked, rounding.obtained) != 0) {
        LIST_PUSH(arena, roundings->list, rounding);
    }
}

/* ---- Plans, which any register may bear on, and so are measured ---- */

/* A strobe's edge was rounded to a whole pixel before it was planned. */
static struct rational asked_edge(const struct sheet *written, const struct toggle *edge) {
    for (size_t index = 0; index < written->roundings.count; index++) {
        if (written->roundings.items[index].span.start == edge->span.start) {
            return written->roundings.items[index].asked;
        }
    }
    return rational_whole(edge->at);
}

static void add_plan(const struct compilation *compilation, struct roundings *roundings,
                     const struct shutter *written, const struct shutter *real) {
    add_unless_exact(compilation->arena, roundings,
                     (struct rounding){exposure_property, "px",
                                       at_real_clock(compilation, written->exposure.value),
                                       real->exposure.value, written->exposure.origin.span});
    for (size_t nth = 0; nth < written->strobe.count && nth < real->strobe.count; nth++) {
        const struct toggle *edge = &written->strobe.toggles[nth];
        add_unless_exact(
            compilation->arena, roundings,
            (struct rounding){strobe_property, "px",
                              at_real_clock(compilation, asked_edge(compilation->sheet, edge)),
                              rational_whole(real->strobe.toggles[nth].at), edge->span});
    }
}

/* ---- Other values, which go into a register field ---- */

static bool replaces_in(const struct registers *plain, const struct override *entry,
                        struct span value) {
    const struct field_view view = registers_inspect(plain, entry->field);
    return view.span.start == value.start && view.value != entry->value;
}

/* `plain` has the registers without the block. */
static bool is_replaced(const struct sheet *written, const struct configuration *plain,
                        struct span value) {
    bool replaced = false;
    for (size_t index = 0; index < written->overrides.count; index++) {
        for (size_t nth = 0; nth < plain->states.count; nth++) {
            const struct override *entry = &written->overrides.items[index];
            replaced |= replaces_in(state_first(plain->states.items[nth]), entry, value) ||
                        replaces_in(state_last(plain->states.items[nth]), entry, value);
        }
    }
    return replaced;
}

struct setting_search {
    const struct compilation *compilation;
    struct span span;
    struct rational value; /* Invalid until it is found. */
};

static void find_setting(void *context, const struct block_schema *block, size_t offset,
                         const struct property_schema *property) {
    struct setting_search *search = context;
    const struct sheet *written = search->compilation->sheet;
    const struct chip_property *taken = property_on_chip(written->chip, block, property);
    if (!taken || !taken->field || property_storage(property) != STORED_NUMBER) {
        return;
    }
    const struct number *asked = property_of(property, (const char *)written + offset);
    const struct number *real =
        property_of(property, (const char *)search->compilation->effective + offset);
    if (asked->origin.span.start == search->span.start && real->origin.given) {
        search->value = property->type == TYPE_SCALED
                            ? scale_value(&taken->scale, (int32_t)real->value)
                            : rational_whole(real->value);
    }
}

/* A mapped setting's field is the setting. Any other field may hold a sum, a multiple or a part of
 * what was written, so once that is replaced the chip has nothing to show for it. */
static void add_replaced(const struct compilation *compilation, struct roundings *roundings,
                         struct rounding rounding) {
    struct setting_search search = {.compilation = compilation, .span = rounding.span};
    schema_each_setting(compilation->sheet->chip, find_setting, &search);
    if (rational_valid(search.value)) {
        rounding.obtained = search.value;
        add_unless_exact(compilation->arena, roundings, rounding);
    }
}

static struct roundings after_overrides(const struct compilation *compilation) {
    struct arena *arena = compilation->arena;
    const struct sheet *written = compilation->sheet;
    const struct sheet *effective = compilation->effective;
    const struct configuration *plain =
        lower_sheet(arena, backend_of(written->chip), written, diagnostics_create(arena, ""));
    struct roundings roundings = {0};
    for (size_t index = 0; index < written->roundings.count; index++) {
        const struct rounding rounding = written->roundings.items[index];
        if (same_string(rounding.property, exposure_property) ||
            same_string(rounding.property, strobe_property)) {
            continue;
        }
        if (is_replaced(written, plain, rounding.span)) {
            add_replaced(compilation, &roundings, rounding);
        } else {
            LIST_PUSH(arena, roundings.list, rounding);
        }
    }
    for (size_t index = 0; index < written->shutters.count && index < effective->shutters.count;
         index++) {
        add_plan(compilation, &roundings, written->shutters.items[index],
                 effective->shutters.items[index]);
    }
    return roundings;
}

/* ---- The order ---- */

static int by_place(const void *left, const void *right) {
    const struct rounding *first = *(const struct rounding *const *)left;
    const struct rounding *second = *(const struct rounding *const *)right;
    if (first->span.start != second->span.start) {
        return first->span.start < second->span.start ? -1 : 1;
    }
    return (first > second) - (first < second);
}

/* Pointers are sorted, so that those at one place keep their order. */
static struct roundings in_order(struct arena *arena, const struct rounding *items, size_t count) {
    const struct rounding **order = NEW_ARRAY(arena, const struct rounding *, count);
    for (size_t index = 0; index < count; index++) {
        order[index] = &items[index];
    }
    qsort((void *)order, count, sizeof *order, by_place);
    struct roundings sorted = {0};
    for (size_t index = 0; index < count; index++) {
        LIST_PUSH(arena, sorted.list, *order[index]);
    }
    return sorted;
}

struct roundings find_roundings(const struct compilation *compilation) {
    const struct sheet *written = compilation->sheet;
    if (written->overrides.count == 0) {
        return in_order(compilation->arena, written->roundings.items, written->roundings.count);
    }
    const struct roundings real = after_overrides(compilation);
    return in_order(compilation->arena, real.list.items, real.list.count);
}
