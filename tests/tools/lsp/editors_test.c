/* What ships for editors. Neovim is the real one; VS Code is a stand-in for its API. */
#include "tests/tools/lsp/client.h"

Test(neovim, edits_an_included_file) {
    write_file("board.tdl", HEAD "include \"sensor.tdl\";\nconst WIDE = 2us;\n");
    write_file("sensor.tdl", BODY);
    const char *log =
        run_ok("HOME=\"$PWD\" timeout 120 nvim --headless -n -i NONE "
               "-u \"$ROOT/packaging/neovim.lua\" sensor.tdl "
               "-c \"luafile $ROOT/tests/tools/lsp/session.lua\" -c cquit >&2; cat log");
    cr_expect_str_eq(log, "diagnostic at byte 41: WIED\n"
                          "fixed: /* µ😀 */ substrate{pulse=100 for    WIDE;}\n"
                          "hover: `const WIDE`: 40 px (2 µs)\n"
                          "definition: board.tdl:3\n"
                          "completion: pulse\n"
                          "outline: shift readout frame substrate\n"
                          "formatted: /* µ😀 */ substrate { pulse = 100 for WIDE; }\n"
                          "exit: stopped\n");
}

static void unpack_extension(void) {
    run_ok("make -s -C \"$ROOT\" vsix BUILD=\"$PWD/out\" && unzip -q out/ccdtc-" CCDTC_VERSION
           ".vsix -d unpacked");
}

Test(vscode, the_package_has_what_its_manifests_name) {
    unpack_extension();
    run_ok("cd unpacked && xmllint --noout extension.vsixmanifest '[Content_Types].xml' && "
           "cd extension && jq empty *.json && "
           "ls $(jq -r '.main, .contributes.grammars[].path, "
           ".contributes.languages[].configuration' package.json)");
    cr_expect_str_eq(run_ok("jq -j .version unpacked/extension/package.json"), CCDTC_VERSION);
}

/* jq has Oniguruma, the library whose patterns a TextMate grammar is written in. */
Test(vscode, the_grammar_knows_a_sheets_parts) {
    write_file("line", "line b : a { hblk = high 0x1F for 3.5µs; } // if");
    cr_expect_str_eq(
        run_ok(
            "jq -j --rawfile line line '.patterns[] | (.match // .begin) as $p | $line | "
            "[match($p).string][0] // \"\", \"|\"' \"$ROOT/packaging/vscode/tdl.tmLanguage.json\""),
        "// if|||for|hblk|line b : a|high||0x1F|=|");
}

Test(vscode, the_extension_talks_to_the_server) {
    unpack_extension();
    write_file("a.tdl", HEAD BODY "afe{gian=12dB;}\n");
    cr_expect_str_eq(run_ok("timeout 120 node \"$ROOT/tests/tools/lsp/vscode_stand_in.js\""),
                     "diagnostic: 5:4 severity 0 unknown-name\n"
                     "fix: gain\n"
                     "hover: `pattern shift`: lasts 351 px (17.55 µs)\n"
                     "definition: line 2\n"
                     "completion: shift\n"
                     "outline: clock shift readout frame afe\n"
                     "formatted: afe { gian = 12dB; }\n"
                     "diagnostics after the change: 0\n");
}
