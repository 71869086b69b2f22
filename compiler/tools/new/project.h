/* The files of a new camera project, made from the examples that are built in. */
#pragma once

#include "compiler/driver/compile.h"

struct known_sensor {
    const char *name;
    const char *sensor; /* The text of its sensor.tdl, whose first line says what it is. */
    const char *board;
};

/* Ends with one that has no name. */
extern const struct known_sensor known_sensors[];

struct project_file {
    const char *path;
    const char *text;
};

struct project {
    const struct sheet *sheet; /* NULL if the chip cannot drive the sensor. */
    const char *obstacle;      /* In that case, the first reason. */
    LIST(struct project_file) files;
};

struct project make_project(struct arena *arena, const struct known_sensor *sensor,
                            const struct chip *chip);
