/* Everything that follows from a run's tables: its findings, statistics, figures and report. */
#ifndef PERCEPT_RESULTS_REPORT_H
#define PERCEPT_RESULTS_REPORT_H

#include "core/text.h"
#include "results/study.h"

/* What to tell the user. Start from zeros. */
typedef struct {
    pc_text summary, warnings;
    bool all_stopped; /* no observer reached the end */
} pc_outcome;

void pc_outcome_free(pc_outcome *outcome);

/* Reads the folder's tables, and writes findings.csv, statistics.csv, published.csv, figures/ and report.html. */
percept_status pc_report(const pc_study *study, const char *folder, pc_outcome *outcome, percept_error *err);

#endif
