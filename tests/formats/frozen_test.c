/* What the first release wrote must stay readable, and firmware written for it must stay right. */
#include "tests/harness/harness.h"

#define FROZEN "\"$ROOT/tests/data/frozen\""

Test(frozen, files_of_version_1_still_mean_their_sheet) {
    const char *const files[] = {"camera.bits", "camera.bin", "camera.hex"};
    for (size_t index = 0; index < COUNT_OF(files); index++) {
        run_ok("ccdtc diff " FROZEN "/camera.tdl " FROZEN "/%s", files[index]);
    }
}

Test(frozen, firmware_for_the_first_header_still_runs) {
    run_ok("ccdtc build -Werror " FROZEN "/camera.tdl && "
           "cc -std=c99 -Wall -Wextra -Werror -I. " FROZEN "/firmware.c && ./a.out");
}
