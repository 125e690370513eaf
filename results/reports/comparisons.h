/* The statistical tests of a run. */
#ifndef PERCEPT_RESULTS_REPORTS_COMPARISONS_H
#define PERCEPT_RESULTS_REPORTS_COMPARISONS_H

#include "results/tables/data.h"
#include "results/tables/sheet.h"

typedef struct {
    pc_sheet table; /* statistics.csv */
    pc_sheet shown; /* the same to fewer digits */
} pc_statistics;

/* Runs the study's comparisons or, if it has none, compares its main measures across each factor and the conditions.
 * `warnings` gets a line for whatever is left undone. */
percept_status pc_comparisons_run(const pc_data *data, pc_arena *arena, pc_statistics *statistics, pc_text *warnings,
                                  percept_error *err);

#endif
