/* The one bridge between ccdtc's timeline and the models' recordings. */
#pragma once

#include "compiler/model/timeline/timeline.h"
#include "tests/harness/models/recording.h"

/* A signal goes to the recorded pin of the same name. */
struct recording played(const struct timeline *timeline);
