/* Installing, in scratch directories. It is one test, since building ccdtc is most of its time. */
#include "tests/harness/harness.h"

/* Flags that no default has, so that the build shows whether they were honoured. */
#define MAKE                                                                                       \
    "make -s -C clone CC=\"$PWD/logging-cc\" CFLAGS='-O0 -DFROM_CFLAGS' LDFLAGS='-static "         \
    "-Wl,-O1' "

/* The tarball holds the source tree as it stands, committed or not, so the repository is made of
 * it. */
static void clone_from_the_tarball(void) {
    run_ok("make -s -C \"$ROOT\" dist BUILD=\"$PWD/first\" && make -s -C \"$ROOT\" dist "
           "BUILD=\"$PWD/second\" && "
           "cmp first/ccdtc-" CCDTC_VERSION ".tar.gz second/*.tar.gz && tar xf first/*.tar.gz");
    const char *listing = run_ok("tar tf first/*.tar.gz");
    expect_contains(listing, "ccdtc-" CCDTC_VERSION "/.clang-format\n");
    expect_lacks(listing, "/.git/");
    expect_lacks(listing, ".o\n");
    run_ok("mv ccdtc-* origin && cd origin && git init -q && git add -A && "
           "git -c user.name=test -c user.email=test@example.invalid commit -qm Import && "
           "git clone -q \"file://$PWD\" ../clone");
}

/* With nothing of ccdtc's on the path but what is under `prefix`. */
static void expect_working_installation(const char *prefix) {
    const char *output = run_ok(
        "prefix=\"$PWD/%s\"; export PATH=\"$prefix/bin:/usr/bin:/bin\"; rm -rf work && "
        "cp -r \"$prefix/share/ccdtc/examples\" work && command -v ccdtc && ccdtc --version && "
        "ccdtc build work/sensor.tdl --chip ad9925 && "
        "make -s -C work/firmware/make && work/firmware/make/auto-exposure && "
        "cmake -S work/firmware/cmake -B work/out && cmake --build work/out && work/out/camera && "
        "cd \"$prefix/share\" && ls man/man1/ccdtc.1* man/man5/tdl.5* man/man5/ccdtc-formats.5* "
        "ccdtc/examples/firmware/reader/ccdt_image.c bash-completion/completions/ccdtc "
        "vim/vimfiles/syntax/tdl.vim vim/vimfiles/ftdetect/tdl.vim",
        prefix);
    expect_contains(output,
                    format_string(test_arena(), "%s/bin/ccdtc\nccdtc " CCDTC_VERSION, prefix));
    expect_contains(output, "brightness 400");
    expect_contains(output, "1068 lines");
}

/* Every link and every manual page that the documents name, and a newcomer's first steps. */
static void expect_working_documents(const char *prefix) {
    cr_expect_str_empty(run_ok(
        "cd '%s/share/doc/ccdtc'; for page in README.md docs/*.md; do\n"
        "  grep -o '](\\([^)#:]*\\)[)#]' $page | sed 's/^](//; s/.$//' | while read link; do\n"
        "    test -e \"$(dirname $page)/$link\" || echo \"$page: $link\"; done\n"
        "done\n"
        "for name in $(grep -oh 'ccdtc-[a-z0-9]*([1-8])' README.md docs/*.md | cut -d'(' -f1) \\\n"
        "    $(../../../bin/ccdtc chips | sed 's/ .*//; s/^/ccdtc-/'); do\n"
        "  ls ../../man/*/$name.* > /dev/null || echo $name; done",
        prefix));
    write_file("wants/CMakeLists.txt", "cmake_minimum_required(VERSION 3.20)\nproject(wants NONE)\n"
                                       "find_package(Ccdtc ${WANTED} REQUIRED)\n");
    run_ok(
        "export PATH=\"$PWD/%s/bin:/usr/bin:/bin\"; rm -rf cam old new && "
        "ccdtc new cam --sensor icx285 --chip ad9925 && make -C cam check camera && cam/camera && "
        "cmake -S wants -B old -DWANTED=1.0 && ! cmake -S wants -B new -DWANTED=99",
        prefix);
}

Test(install, from_a_clone_and_from_the_package_with_the_checkout_gone) {
    clone_from_the_tarball();
    write_file("logging-cc",
               format_string(test_arena(), "#!/bin/sh\necho \"$@\" >> '%s'\nexec cc \"$@\"\n",
                             scratch_path("log")));
    run_ok("chmod +x logging-cc && " MAKE
           "install DESTDIR=\"$PWD/my root\" PREFIX=/opt/cam && " MAKE "deb");
    run_ok("grep -e '-DFROM_CFLAGS.* -c ' log && grep -e '-Wl,-O1 -o build/ccdtc ' log");
    cr_expect_str_empty(run_ok("git -C clone status --porcelain"));

    write_file("other/usr/local/bin/another-tool", "");
    run_ok(MAKE "install DESTDIR=\"$PWD/other\" && test -x other/usr/local/bin/ccdtc && " MAKE
                "uninstall DESTDIR=\"$PWD/other\"");
    cr_expect_str_eq(run_ok("find other ! -type d -o -iname ccdtc"),
                     "other/usr/local/bin/another-tool\n");

    run_ok("mv clone/build/ccdtc_*.deb ccdtc.deb && rm -rf clone origin && dpkg-deb -x ccdtc.deb "
           "unpacked");
    cr_expect_str_eq(run_ok("dpkg-deb -f ccdtc.deb Package Version Depends"),
                     "Package: ccdtc\nVersion: " CCDTC_VERSION "\n");
    cr_expect_str_eq(run_ok("dpkg-deb -c ccdtc.deb | awk '{ print $2 }' | sort -u"), "root/root\n");
    expect_working_installation("my root/opt/cam");
    expect_working_installation("unpacked/usr");
    expect_working_documents("my root/opt/cam");
    expect_working_documents("unpacked/usr");
}
