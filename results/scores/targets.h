/* What a model is tuned towards, and how far it is from each. docs/score.md gives the loss. */
#ifndef PERCEPT_RESULTS_SCORES_TARGETS_H
#define PERCEPT_RESULTS_SCORES_TARGETS_H

#include "analysis/curves/sessions.h"
#include "results/tables/data.h"
#include "results/tables/sheet.h"

/* Start from one with an empty sheet in an arena, which a failed allocation marks. */
typedef struct {
    pc_sheet table; /* a row for each target */
    double loss;
    int hopeless; /* targets whose loss is at its cap */
} pc_targets;

/* The experiment's findings and published tables. A model that is not `able` to do the task misses all by far. */
void pc_targets_add_published(pc_targets *targets, const char *experiment, const pc_data *data, bool able);

/* One person's thresholds, with a curve for each condition or else just one. Its sessions, in order, stand beside the
 * thresholds that the experiment's one group gives for that condition. */
percept_status pc_targets_add_person(pc_targets *targets, const char *experiment, const pc_data *data,
                                     const pc_sessions *person, percept_error *err);

#endif
