/* How models did in experiments that were run on people, and its table and report. */
#ifndef PERCEPT_RESULTS_SCORES_SCORECARD_H
#define PERCEPT_RESULTS_SCORES_SCORECARD_H

#include "results/reports/findings.h"
#include "results/reports/report.h"

typedef struct {
    int count, out_of_range; /* in all groups and conditions */
    int compared;            /* conditions that stand for the people's */
    double mean;             /* geometric, of those; NaN if there are none */
    double people;           /* 0 if the experiment gives none */
    const char *known;
    bool higher_is_harder;
} pc_first_thresholds;

/* An experiment that names no threshold of people's, and measures none at first, can always be done. */
static inline bool pc_can_do_task(pc_first_thresholds first) {
    return first.count ? 4 * first.out_of_range <= first.count : first.people == 0;
}

/* One model in one experiment. */
typedef struct {
    const char *model, *experiment;
    const char *folder; /* of its run, from the report's; NULL if there is none */
    const char *warnings;
    double noise; /* as calibrated, or NaN */
    bool tuned;
    pc_first_thresholds first;
    pc_data data;
    pc_verdicts verdicts;
} pc_score_cell;

typedef struct {
    pc_names models, experiments;
    pc_score_cell *cells; /* by model, then experiment */
} pc_scorecard;

/* None holds for a model that cannot do the task. */
int pc_findings_held(const pc_score_cell *cell);

/* Such as "3 of 5", with a star if one of those has a note, and a dagger if it was tuned. */
const char *pc_cell_score(const pc_score_cell *cell, pc_arena *arena);

/* A row for each experiment and a column for each model, and then rows of totals. */
pc_sheet pc_score_matrix(const pc_scorecard *card, pc_arena *arena);

/* score.csv: a row for each finding. */
pc_sheet pc_score_table(const pc_scorecard *card, pc_arena *arena);

/* Writes score.csv, matrix.csv, report.html and figures/. */
percept_status pc_scorecard_report(const pc_scorecard *card, const char *command, pc_sink *sink, pc_arena *arena,
                                   pc_outcome *outcome, percept_error *err);

#endif
