/* Lists of numbers and of names, and reading a number from text. The locale plays no part. */
#ifndef PERCEPT_CORE_NUMBER_H
#define PERCEPT_CORE_NUMBER_H

#include "core/arena.h"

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

#endif
