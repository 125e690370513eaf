/* Tuning a model's parameters to what people do. docs/score.md gives the method. */
#ifndef PERCEPT_PROTOCOLS_SCORING_TUNING_H
#define PERCEPT_PROTOCOLS_SCORING_TUNING_H

#include "analysis/curves/sessions.h"
#include "protocols/scoring/pairing.h"

enum { PC_MOST_EVALUATIONS = 100000 };

typedef struct {
    const pc_document *experiments;
    int experiment_count;
    pc_changes changes;        /* with the model */
    pc_names free;             /* each "KEY=LOW..HIGH" */
    int evaluations;           /* at most; 0 for 30 for each free parameter */
    const pc_sessions *person; /* whose thresholds replace the experiment's own values; or NULL */
    const char *command;
} pc_tuning;

/* Writes model.yaml, parameters.csv, targets.csv, trace.csv and a report. */
percept_status pc_tune(const pc_tuning *tuning, const pc_run_options *options, pc_arena *arena, pc_outcome *outcome,
                       percept_error *err);

#endif
