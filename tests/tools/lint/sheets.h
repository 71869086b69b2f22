/* Small sheets for the tests of `ccdtc check`. Their messages are in line 3. */
#pragma once

#include "tests/harness/harness.h"

#define HEAD "chip ad9849;\nclock { pixel = 10MHz; }\n"
#define GOOD_LINE "line video { length = 1000; }\n"
#define CLEAN HEAD GOOD_LINE
#define WARNED HEAD "line video { length = 1000; clpob = 30..40; }\n"
#define FAULTY HEAD "line video { length = 1000; hblk = 900..1200; }\n"
