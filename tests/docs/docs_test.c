/* The documents are run, not only read. In a Markdown page:
 *
 * - a fenced block whose opening line names a file, as in ```tdl cam.tdl, is saved as that file;
 * - in a ```console block, each "$ " line is run, and the lines after it must appear in its
 *   output, in order, "..." standing for any. It must succeed unless "$ echo $?" follows. */
#include "tests/harness/harness.h"

#include "compiler/model/sheet/schema.h"

#include <string.h>

struct lines {
    LIST(const char *) list;
};

static struct lines lines_of(const char *text) {
    struct lines lines = {0};
    while (*text) {
        const size_t length = strcspn(text, "\n");
        LIST_PUSH(test_arena(), lines.list, arena_string(test_arena(), text, length));
        text += length + (text[length] == '\n');
    }
    return lines;
}

/* Gives the number of commands that it ran. */
static size_t run_console(const char *page, const char *const *lines, size_t count) {
    struct outcome last = {.out = ""};
    const char *unread = "";
    size_t commands = 0;
    for (size_t index = 0; index < count; index++) {
        if (same_string(lines[index], "$ echo $?")) {
            unread = last.out = format_string(test_arena(), "%d\n", last.status);
            last.status = 0;
        } else if (starts_with(lines[index], "$ ")) {
            cr_assert_eq(last.status, 0, "%s: the command before '%s' failed:\n%s", page,
                         lines[index], last.out);
            struct text command = {.arena = test_arena()};
            text_add(&command, lines[index] + 2);
            while (command.bytes[command.length - 1] == '\\' && index + 1 < count) {
                text_format(&command, "\n%s", lines[++index]);
            }
            last = run("exec 2>&1; %s", text_string(&command));
            unread = last.out;
            commands++;
        } else if (strcmp(lines[index] + strspn(lines[index], " "), "...") != 0) {
            const char *found = strstr(unread, lines[index]);
            cr_assert_not_null(found, "%s shows\n%s\nbut the output is\n%.3000s", page,
                               lines[index], last.out);
            unread = found + strlen(lines[index]);
        }
    }
    cr_assert_eq(last.status, 0, "%s: a block's last command failed:\n%s", page, last.out);
    return commands;
}

static size_t run_page(const char *page) {
    const struct lines lines = lines_of(read_file(page).bytes);
    size_t commands = 0;
    run_ok("rm -rf ./* && cp -r $ROOT/examples .");
    for (size_t index = 0; index < lines.list.count; index++) {
        const char *opening = lines.list.items[index];
        if (!starts_with(opening, "```")) {
            continue;
        }
        const size_t first = ++index;
        struct text body = {.arena = test_arena()};
        for (; index < lines.list.count && !same_string(lines.list.items[index], "```"); index++) {
            text_format(&body, "%s\n", lines.list.items[index]);
        }
        if (same_string(opening, "```console")) {
            commands += run_console(page, lines.list.items + first, index - first);
        } else if (strchr(opening, ' ')) {
            write_file(strchr(opening, ' ') + 1, text_string(&body));
        }
    }
    return commands;
}

Test(docs, the_readme_runs) {
    cr_expect_gt(run_page(source_path("README.md")), 0);
}

Test(docs, the_pages_run) {
    const struct strings pages = source_files("docs/*.md");
    for (size_t index = 0; index < pages.count; index++) {
        const char *name = path_name(pages.items[index]);
        const bool is_tutorial =
            same_string(name, "firmware.md") || same_string(name, "inherited-table.md");
        cr_expect(run_page(pages.items[index]) > 0 || !is_tutorial, "%s runs nothing", name);
        expect_contains(read_file(source_path("README.md")).bytes, name);
    }
}

Test(docs, links_lead_somewhere) {
    cr_expect_str_empty(run_ok(
        "cd $ROOT; for page in README.md docs/*.md; do\n"
        "  grep -o '](\\([^)#:]*\\)[)#]' $page | sed 's/^](//; s/.$//' | while read link; do\n"
        "    test -e \"$(dirname $page)/$link\" || echo \"$page: $link\"; done\n"
        "done"));
}

Test(docs, the_demo_shows_its_result) {
    expect_contains(
        run_ok("make -C $ROOT demo BUILD=$(realpath --relative-to $ROOT $(dirname $RELEASE))"),
        "Mode live");
}

/* From their own folder, mandoc also finds the pages that they refer to. */
Test(manual, passes_mandoc) {
    cr_expect_str_empty(run_ok("cd $ROOT/man && mandoc -T lint *"));
}

static void expect_word(const char *page, const char *word) {
    bool found = false;
    for (const char *at = page; !found && (at = strstr(at + 1, word));) {
        found = strchr(" \n", at[-1]) && strchr(" \n,.:", at[strlen(word)]);
    }
    cr_expect(found, "the manual does not cover '%s'", word);
}

static void expect_block_covered(const char *page, const struct block_schema *block) {
    for (size_t index = 0; index < block->property_count; index++) {
        const struct property_schema *property = &block->properties[index];
        const char *name = property_name(builtin_chips[0], property);
        if (name) {
            expect_word(page, name);
        }
        for (const char *const *word = property->words; word && *word; word++) {
            expect_word(page, *word);
        }
    }
    for (size_t index = 0; index < block->child_count; index++) {
        expect_word(page, block->children[index].name);
        expect_block_covered(page, block->children[index].schema);
    }
}

Test(manual, covers_every_name_of_the_language) {
    expect_block_covered(read_file(source_path("man/tdl.5")).bytes, &sheet_schema);
}

Test(manual, covers_every_option) {
    const char *options =
        run_ok("for command in $(ccdtc --help | awk '/^  [a-z]/{print $1}'); do\n"
               "  ccdtc $command --help | grep -o -- ' --[a-z-]*'; done | cut -c3- | sort -u");
    const struct lines lines = lines_of(options);
    cr_assert_gt(lines.list.count, 15);
    for (size_t index = 0; index < lines.list.count; index++) {
        expect_word(read_file(source_path("man/ccdtc.1")).bytes, lines.list.items[index]);
    }
}

Test(manual, its_example_builds) {
    run_ok("sed -n '/^.Sh EXAMPLES/,/^.Ed/p' $ROOT/man/tdl.5 | grep -v '^\\.' | ccdtc check "
           "-Werror -");
}
