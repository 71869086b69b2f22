/* A scripted editor: it writes its messages to a file, and reads all the answers afterwards. */
#pragma once

#include "tests/harness/harness.h"

#define HEAD "chip ad9925;\nclock { pixel = 20MHz; }\n"
#define BODY                                                                                       \
    "pattern shift { V1 = high 140..350; }\n"                                                      \
    "line readout { length = 2000; pattern = shift; }\n"                                           \
    "field frame { length = 100; region image { line = readout; } }\n"

/* A script that has been initialized, with the scratch directory as its workspace. */
struct text *start_script(void);
void send_body(struct text *script, const char *body);
void send_open(struct text *script, const char *name, const char *text);
void send_change(struct text *script, const char *name, const char *text);
void send_close(struct text *script, const char *name);
/* The request's id is 1. It has that position, and an empty range there. */
void send_request(struct text *script, const char *method, const char *name, int line,
                  int character);
/* Adds `shutdown` and `exit`, and saves it as the file "script". */
void save_script(struct text *script);
/* Runs the server, and gives what a jq filter makes of the array of its messages. Within the filter
 * `result` is that of the last request, and `shown("a.tdl")` each list of diagnostics for a file.
 */
const char *answers(struct text *script, const char *filter);
/* One request at the '|' of a text. */
const char *ask_at_bar(const char *method, const char *text, const char *filter);
