/* The sheet in docs/exposure.md gives the figures that the page shows. */
#include "tests/harness/harness.h"

Test(manual, the_page_on_exposure_shows_its_sheets_report) {
    run_ok("sed -n '/^```tdl/,/^```$/p' \"$ROOT/docs/exposure.md\" | grep -v '^```' > page.tdl");
    const char *shown = run_ok("grep -A4 '^  plan  ' \"$ROOT/docs/exposure.md\"");
    expect_contains(shown, "photo");
    expect_contains(run_ok("ccdtc report page.tdl"), shown);
}
