/* A few bytes of text can stand for much memory, above all through copies. These counts keep the
 * largest sheet that is taken within 1 GiB; no camera comes near any of them. */
#include "compiler/front/resolve/resolver.h"

static const struct {
    size_t most;
    const char *what;
} sheet_limits[SHEET_COUNTS] = {
    [COUNT_TOKENS] = {MAX_TOKENS, "words, numbers and symbols"},
    [COUNT_BLOCKS] = {100000, "blocks, with those that its copies take over"},
    [COUNT_LIST_VALUES] = {1000000, "values in its properties and lists"},
    [COUNT_MODES] = {MAX_SHEET_MODES, "modes"},
    [COUNT_PLANS] = {MAX_SHEET_MODES, "shutter plans"},
};

void count_in_sheet(struct resolver *resolver, enum sheet_count count, size_t more,
                    struct span span) {
    resolver->counts[count] += more;
    if (resolver->counts[count] > sheet_limits[count].most && !resolver->abandoned) {
        add_help(report(resolver->diagnostics, RULE_LIMIT, span, "the sheet has more than %zu %s",
                        sheet_limits[count].most, sheet_limits[count].what),
                 "split it into several sheets, or choose among its parts with 'if' and -D");
        resolver->abandoned = true;
    }
}
