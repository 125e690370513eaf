/* Scoring models against people: every model takes every experiment. docs/score.md gives the rules. */
#ifndef PERCEPT_PROTOCOLS_SCORING_SCORING_H
#define PERCEPT_PROTOCOLS_SCORING_SCORING_H

#include "protocols/scoring/pairing.h"

enum { PC_MOST_SCORED = 100 }; /* of models, and of experiments */

typedef struct {
    const pc_document *models, *experiments;
    int model_count, experiment_count; /* no experiments stand for the presets that were run on people */
    pc_changes changes;                /* for every run */
    const char *command;               /* for the report */
} pc_scoring;

/* A folder gets a run folder MODEL/EXPERIMENT for each pair. Rank 0 then writes score.csv and the report. */
percept_status pc_score_models(pc_scoring scoring, const pc_run_options *options, pc_arena *arena, pc_outcome *outcome,
                               percept_error *err);

#endif
