/* Reading numbers, and lists of them, from text. The locale plays no part. */
#ifndef PERCEPT_CORE_NUMBER_H
#define PERCEPT_CORE_NUMBER_H

#include "core/arena.h"

enum { PC_MAX_LIST = 100000 };

typedef struct {
    const double *values;
    int count;
} pc_reals;

typedef struct {
    const char *const *values;
    int count;
} pc_names;

/* True if the whole text is one finite decimal number: no spaces, hexadecimal, "inf" or "nan". */
bool pc_parse_real(const char *text, double *value);

/* Splits at commas and trims spaces. An empty text is an empty list; an empty entry is refused. */
percept_status pc_parse_names(const char *text, pc_arena *arena, pc_names *names, percept_error *err);

/* A comma-separated list whose entries are numbers or inclusive ranges, "0..9" or "0..1:0.25". */
percept_status pc_parse_reals(const char *text, pc_arena *arena, pc_reals *reals, percept_error *err);

#endif
