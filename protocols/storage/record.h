/* Everything that one observer measured, as the bytes that the journal keeps. */
#ifndef PERCEPT_PROTOCOLS_STORAGE_RECORD_H
#define PERCEPT_PROTOCOLS_STORAGE_RECORD_H

#include "results/plots/figure.h"
#include "results/tables/data.h"
#include "results/tables/samples.h"

typedef struct {
    pc_text bytes;
    const char *phase; /* of the entries being added */
    int step;
} pc_record;

/* A test's entries go under the condition CONDITION/TEST. A value that is not finite is kept as undefined. */
void pc_record_value(pc_record *record, const char *condition, const char *measure, double value);
/* With `at` NULL the positions count from 0. */
void pc_record_profile(pc_record *record, const char *condition, const char *measure, const double *at,
                       pc_reals values);
/* Levels without trials are left out. */
void pc_record_counts(pc_record *record, const char *condition, pc_reals levels, const int *correct, const int *total);
/* The picture is a column of `tiles` equal images; it is kept to 8 bits. */
void pc_record_picture(pc_record *record, const char *condition, const char *name, pc_picture picture, int tiles);
void pc_record_stop(pc_record *record, const char *reason);

/* Adds a record's numbers to the data, and the rest to the samples. */
percept_status pc_record_collect(const pc_text *bytes, int group, int observer, pc_data *data, pc_samples *samples,
                                 percept_error *err);

#endif
