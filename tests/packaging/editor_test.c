/* The bash completion and the Vim syntax, each in its own program. */
#include "tests/harness/harness.h"

/* What bash would offer for the last of the words. */
static const char *completions(const char *words) {
    write_file("complete", "source \"$ROOT/packaging/completion.bash\"\n"
                           "COMP_WORDS=(ccdtc \"$@\") COMP_CWORD=$#\n"
                           "_ccdtc ccdtc \"${COMP_WORDS[-1]}\" \"${COMP_WORDS[-2]}\"\n"
                           "printf %s \"${COMPREPLY[*]}\"\n");
    return run_ok("bash complete %s", words);
}

Test(completion, offers_commands_options_and_their_arguments) {
    const char *const cases[][2] = {
        {"d", "decode diff"},
        {"build --b", "--base --bit-order"},
        {"fm", "fmt"},
        {"fmt --c", "--check"},
        {"ls", "lsp"},
        {"lsp --chip ad993", "ad9937"},
        {"build --o", "--output"},
        {"build -f b", "bits bin"},
        {"build --bit-order = l", "lsb"},
        {"check --diagnostics s", "sarif"},
        {"check --chip ad984", "ad9848 ad9849"},
        {"chips ad992", "ad9925"},
        {"check -Wno-cl", "-Wno-clamp-narrow -Wno-clamp-not-black"},
        {"explain hb", "hblk-order"},
        {"build cam", ""},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        cr_expect_str_eq(completions(cases[index][0]), cases[index][1]);
    }
}

Test(vim, knows_a_sheet_and_its_parts) {
    write_file("a.tdl", "const WIDE = 3.5us; // gate\n"
                        "line gating : readout { hblk = high 56..0x188; }\n"
                        "if WIDE == 1µs { include \"b.tdl\"; }\n");
    /* The group of each run of highlighted characters. */
    write_file("groups.vim",
               "set encoding=utf-8 runtimepath^=.\nfiletype on\nsyntax on\nedit a.tdl\n"
               "let found = []\n"
               "for row in range(1, line('$'))\n"
               "  let found += uniq(map(range(1, col([row, '$']) - 1), 'synIDattr(synID(row, "
               "v:val, 1), \"name\")[3:]'))\n"
               "endfor\n"
               "call writefile([join(filter(found, 'v:val != \"\"'))], 'groups')\nquit\n");
    run_ok("for kind in syntax ftdetect; do mkdir $kind; cp \"$ROOT/packaging/$kind.vim\" "
           "$kind/tdl.vim; done; "
           "vim -es -N -u NONE -i NONE -S groups.vim");
    cr_expect_str_eq(read_file("groups").bytes,
                     "Keyword Number Unit Comment Block Property Level Number Range Number "
                     "Keyword Number Unit Keyword String\n");
}
