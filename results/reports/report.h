/* Everything that follows from a run's tables: its findings, statistics, figures and report. */
#ifndef PERCEPT_RESULTS_REPORTS_REPORT_H
#define PERCEPT_RESULTS_REPORTS_REPORT_H

#include "core/text.h"
#include "results/reports/page.h"
#include "results/tables/samples.h"

/* In a run folder: the warnings that were given before the training, a line each. */
enum { PC_MAX_WARNING_BYTES = 1 << 26 };
#define PC_WARNINGS_FILE "warnings.txt"
#define PC_WARNINGS_HEADING "Percept warned of this before the run:\n"

/* What a pc_illustrator is given. The arena is freed after it. */
typedef struct pc_illustrating {
    pc_page *page;
    const pc_data *data;
    const pc_samples *samples;
    pc_arena *arena;
} pc_illustrating;

/* What to tell the user. Start from zeros. */
typedef struct {
    pc_text summary, warnings;
    pc_text early_warnings; /* those from before the training, if they have not been shown */
    bool all_stopped;       /* no observer reached the end */
} pc_outcome;

void pc_outcome_free(pc_outcome *outcome);

/* All that a report is made from. */
typedef struct {
    pc_data data;
    pc_samples samples;
    const char *experiment;     /* the text of its experiment.yaml */
    const char *early_warnings; /* those from before the training, under their heading */
} pc_results;

/* Writes findings.csv, statistics.csv, published.csv, figures/ and report.html. */
percept_status pc_report(const pc_results *results, pc_sink *sink, pc_outcome *outcome, percept_error *err);

#endif
