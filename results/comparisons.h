/* The statistical tests of a run. */
#ifndef PERCEPT_RESULTS_COMPARISONS_H
#define PERCEPT_RESULTS_COMPARISONS_H

#include "results/select.h"
#include "results/sheet.h"

/* Runs the study's comparisons or, if it has none, compares its main measure across each factor or the conditions.
 * Numbers are given to `digits` digits. */
percept_status pc_comparisons_run(const pc_data *data, int digits, pc_sheet *sheet, percept_error *err);

#endif
