/* The examples in examples/ci, in a repository laid out as they expect. */
#include "tests/tools/lint/sheets.h"

static void make_repository(void) {
    write_file("timing/cameras/one.tdl", "include \"../sensor.tdl\";\n");
    write_file("timing/sensor.tdl", CLEAN);
    run_ok("mkdir -p tools/ccdtc/build && ln -s \"$RELEASE\" tools/ccdtc/build/ && "
           "ln -s \"$ROOT/examples\" tools/ccdtc/");
}

/* The steps that run ccdtc or jq, as the services do: each stops the job if it fails. */
static struct outcome run_steps(const char *example, const char *shell_options) {
    return run("sed -nE 's/^ *(run:|-) ((tools|jq).*)/\\2/p' \"$ROOT/examples/ci/%s\" > steps.sh\n"
               "bash %s steps.sh",
               example, shell_options);
}

Test(ci, github_actions) {
    make_repository();
    cr_expect_eq(run_steps("github-actions.yml", "-e").status, 0);
    cr_expect_str_eq(run_ok("jq -j '.runs[0].results | length' timing.sarif"), "0");

    write_file("timing/sensor.tdl", FAULTY);
    const struct outcome outcome = run_steps("github-actions.yml", "-e");
    cr_expect_eq(outcome.status, 1);
    expect_contains(outcome.out, "::error file=timing/sensor.tdl,line=3,");
    /* The log is written after a failure too. */
    cr_expect_eq(run_steps("github-actions.yml", "+e").status, 0);
    cr_expect_str_eq(run_ok("jq -j '.runs[0].results[].ruleId' timing.sarif"), "line-overrun");
}

Test(ci, gitlab) {
    make_repository();
    cr_expect_eq(run_steps("gitlab-ci.yml", "-e").status, 0);
    cr_expect_str_eq(run_ok("jq -j tojson code-quality.json"), "[]");

    write_file("timing/sensor.tdl", FAULTY);
    cr_expect_eq(run_steps("gitlab-ci.yml", "-e").status, 1);
    cr_expect_str_eq(
        run_ok("jq -j '.[] | [.check_name, .severity, .location] | tojson' code-quality.json"),
        "[\"line-overrun\",\"blocker\",{\"path\":\"timing/sensor.tdl\",\"lines\":{\"begin\":3}}]");
}

Test(ci, pre_commit) {
    static const char hook[] = "git add timing .pre-commit-config.yaml && "
                               "PRE_COMMIT_HOME=\"$PWD/cache\" pre-commit run";
    make_repository();
    run_ok(
        "git init -q && cp \"$ROOT/examples/ci/pre-commit-config.yaml\" .pre-commit-config.yaml");
    expect_contains(run_ok("%s", hook), "Passed");

    write_file("timing/sensor.tdl", HEAD "line video{length=1000;}");
    expect_contains(run("%s", hook).out, "files were modified by this hook");
    cr_expect_str_eq(read_file("timing/sensor.tdl").bytes, CLEAN);

    write_file("timing/sensor.tdl", WARNED);
    const struct outcome outcome = run("%s", hook);
    cr_expect_eq(outcome.status, 1);
    expect_contains(outcome.out, "[clamp-narrow]");
}
