/* Tables of where a run ended, for the terminal and the report. Each has only its header if there is nothing to show.
 */
#ifndef PERCEPT_RESULTS_REPORTS_ENDPOINTS_H
#define PERCEPT_RESULTS_REPORTS_ENDPOINTS_H

#include "analysis/statistics/stats.h"
#include "results/formulas/select.h"
#include "results/formulas/values.h"
#include "results/tables/sheet.h"

/* Thresholds at the first test and at the end of each phase, with improvement, share in range and accuracy. */
pc_sheet pc_threshold_sheet(const pc_data *data, pc_arena *arena);

/* The other recorded measures at the end of each phase, a column for each. */
pc_sheet pc_endpoint_sheet(const pc_data *data, pc_arena *arena);

/* The derived measures, or else the improvements, with medians, bootstrap intervals and undefined values. */
pc_sheet pc_median_sheet(const pc_data *data, bool derived, pc_arena *arena);

/* The measures in observers.csv, in the order recorded. */
pc_names pc_recorded_measures(const pc_data *data, pc_arena *arena);

/* The 95 % bootstrap interval of a median, from the run's seed. */
pc_interval pc_median_interval(const pc_study *study, pc_reals sample, pc_arena *arena);

bool pc_measure_is_derived(const pc_study *study, const char *measure);

/* The improvements at the ends of phases, less those of first tests, which are 0. */
pc_cells pc_select_improvements(const pc_data *data, pc_arena *arena);

#endif
