/* The tables and report of a tuning. */
#ifndef PERCEPT_RESULTS_SCORES_TUNING_REPORT_H
#define PERCEPT_RESULTS_SCORES_TUNING_REPORT_H

#include "results/reports/report.h"
#include "results/scores/targets.h"

typedef struct {
    pc_names experiments;
    const char *notice;  /* on the learner, or NULL */
    pc_sheet parameters; /* a row for each, which starts with its name */
    double *values;      /* by evaluation, then parameter */
    double *losses;
    int count, best;  /* evaluations */
    pc_sheet targets; /* of the best */
} pc_tuning_record;

percept_status pc_tuning_report(const pc_tuning_record *record, const pc_text *model, pc_sink *sink, pc_arena *arena,
                                pc_outcome *outcome, percept_error *err);

#endif
