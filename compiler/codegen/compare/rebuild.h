/* Builds a build's own sheet again, to learn how much of the build that sheet accounts for.
 *
 * Lifting takes any register values at all, so it must round some, drop some and put others into a
 * sheet that breaks a rule. Equal timelines therefore prove nothing about a field just because
 * lifting has read it. They do if the sheet is one whose timelines are exact, and the field holds
 * what lowering gives it for that sheet: that is the case for which the compiler is tested against
 * the chips' models. Any other field that is in use is unexplained, and is compared by its value.
 */
#pragma once

#include "compiler/codegen/compare/builds.h"

/* A flag for each of the chip's fields. The build must be a whole one. */
const bool *find_unexplained_fields(struct arena *arena, const struct build *build);

/* What ccdtc writes for the build's timing, or NULL if it would refuse to. A chip that makes no
 * vertical timing is given the HD and VD of `board`. */
const struct programs *rebuild_programs(struct arena *arena, const struct build *build,
                                        const struct sheet *board);
