/* Everything that follows from a run's tables: its findings, statistics, figures and report. */
#ifndef PERCEPT_RESULTS_REPORTS_REPORT_H
#define PERCEPT_RESULTS_REPORTS_REPORT_H

#include "core/text.h"
#include "results/tables/study.h"

/* In a run folder: the warnings that were given before the training, a line each. */
enum { PC_MAX_WARNING_BYTES = 1 << 26 };
#define PC_WARNINGS_FILE "warnings.txt"
#define PC_WARNINGS_HEADING "Percept warned of this before the run:\n"

/* What to tell the user. Start from zeros. */
typedef struct {
    pc_text summary, warnings;
    pc_text early_warnings; /* those from before the training, if they have not been shown */
    bool all_stopped;       /* no observer reached the end */
} pc_outcome;

void pc_outcome_free(pc_outcome *outcome);

/* Reads the folder's tables, and writes findings.csv, statistics.csv, published.csv, figures/ and report.html. */
percept_status pc_report(const pc_study *study, const char *folder, pc_outcome *outcome, percept_error *err);

#endif
