/* What the waveform tests share: see support.h. */
#include "tests/tools/wave/support.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DECLARATION "$var wire 1 "

struct wire read_wire(const char *vcd, const char *name) {
    const char *declared = strstr(vcd, format_string(test_arena(), " %s $end\n", name));
    cr_assert_not_null(declared, "no wire %s", name);
    const char identifier = declared[-1];
    struct wire wire = {.last_stamp = -1};
    for (const char *line = strstr(vcd, "$enddefinitions"); *line; line++) {
        if (*line == '#') {
            const int64_t stamp = strtoll(line + 1, NULL, 10);
            if (stamp <= wire.last_stamp) {
                cr_assert_fail("stamp %lld does not rise", (long long)stamp);
            }
            wire.last_stamp = stamp;
        } else if (*line != '$' && line[1] == identifier) {
            LIST_PUSH(test_arena(), wire.changes,
                      (struct wire_change){wire.last_stamp, *line == '1'});
        }
        while (*line != '\n') {
            line++;
        }
    }
    return wire;
}

const char *wire_history(const char *vcd, const char *name) {
    const struct wire wire = read_wire(vcd, name);
    struct text history = {.arena = test_arena()};
    for (size_t index = 0; index < wire.changes.count; index++) {
        text_format(&history, "%s%d@%lld", index ? " " : "", wire.changes.items[index].level,
                    (long long)wire.changes.items[index].time);
    }
    return text_string(&history);
}

const char *wire_names(const char *vcd) {
    struct text names = {.arena = test_arena()};
    while ((vcd = strstr(vcd, DECLARATION))) {
        vcd += strlen(DECLARATION "A ");
        text_add_bytes(&names, vcd, strcspn(vcd, "$"));
    }
    return text_string(&names);
}

const char *run_in_browser(const char *page, const char *scripts, const char *statement) {
    struct arena *arena = test_arena();
    /* Errors are logged from before the page's own script runs. The log comes back encoded, so
     * that what Chromium does to markup cannot change it. */
    struct text html = {.arena = arena};
    text_format(&html, "<!DOCTYPE html><script>%s</script>%s<script>",
                read_file(source_path("tests/tools/wave/log.js")).bytes, read_file(page).bytes);
    for (const char *name = scripts; *name; name += strspn(name, " ")) {
        const int length = (int)strcspn(name, " ");
        const char *path = format_string(arena, "tests/tools/wave/%.*s", length, name);
        text_add(&html, read_file(source_path(path)).bytes);
        name += length;
    }
    text_format(&html, "%s</script>", statement);
    write_file("driven.html", text_string(&html));
    return run_ok("HOME=\"$PWD\" timeout 120 chromium --headless --disable-gpu --disable-quic "
                  "--no-first-run --disable-background-networking --disable-component-update "
                  "--disable-sync --user-data-dir=profile --window-size=1200,800 %s "
                  "--dump-dom \"file://$PWD/driven.html\" >dom.html &&\n"
                  "sed -n '2s/.* data-log=\"\\([^\"]*\\)\".*/\\1/p' dom.html | base64 -d",
                  geteuid() == 0 ? "--no-sandbox" : "");
}
