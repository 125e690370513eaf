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

/* The number that so many significant digits spell. */
double pc_round_to_digits(double value, int digits);

#endif
