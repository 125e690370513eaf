/* A quantity that a run records. Whatever records one declares it. */
#ifndef PERCEPT_CORE_MEASURE_H
#define PERCEPT_CORE_MEASURE_H

#include <stdbool.h>

typedef enum { PC_MEASURES, PC_COUNTS, PC_PROFILES, PC_TABLES } pc_table_kind;

/* How a report shows a measure unasked. */
typedef enum {
    PC_SHOWN_IN_FULL,       /* over training, and at the end by factor */
    PC_SHOWN_OVER_TRAINING, /* its last value says little */
    PC_SHOWN_IN_TABLES,
    PC_SHOWN_BY_LEVEL, /* a profile, as a psychometric function */
    PC_SHOWN_AS_MAP    /* a profile, over training */
} pc_showing;

/* A list of them ends with a NULL name. */
typedef struct {
    const char *name;
    const char *label;   /* for axes; NULL for a picture, which is in no table */
    const char *meaning; /* for the page of keys */
    pc_table_kind table;
    pc_showing showing;
    const char *at_label, *caption; /* of a profile: for the axis of its positions, and for a map of it */
    bool later;                     /* release 0.1 lacks it, so a file may have a measure of its own by this name */
    double floor, ceiling;          /* that its values cannot pass; both 0 if there are none */
    const char *if_undefined;       /* a warning about observers without a value, which follows their count; or NULL */
} pc_measure_info;

#endif
