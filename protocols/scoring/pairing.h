/* One model in one experiment, with its internal noise calibrated to the people's first threshold. */
#ifndef PERCEPT_PROTOCOLS_SCORING_PAIRING_H
#define PERCEPT_PROTOCOLS_SCORING_PAIRING_H

#include "protocols/runner.h"

#define PC_CALIBRATED_KEY "internal_noise.input"

typedef struct {
    pc_document experiment;
    pc_changes changes; /* with the model */
} pc_pairing;

/* What tables call an experiment or a model: its name, less any folder and ending; for a model.yaml, its folder's. NULL
 * if memory ran out. */
const char *pc_short_name(const char *name, pc_arena *arena);

/* Adds "KEY=VALUE" to a copy of the list. A failed allocation marks the arena. */
pc_names pc_with_setting(pc_names set, const char *key, double value, pc_arena *arena);

/* With NaN for the noise, the model keeps its own. */
percept_status pc_pairing_load(const pc_pairing *pairing, double noise, pc_arena *arena, pc_experiment *experiment,
                               percept_error *err);

/* Runs it on this process alone, and writes nothing. Only the data are kept in the arena. */
percept_status pc_run_for_data(pc_experiment *experiment, const pc_run_options *options, pc_arena *arena, pc_data *data,
                               percept_error *err);

/* The input noise that brings the model's first threshold to the people's: 0 if the model is worse even so, and NaN if
 * the experiment gives no such threshold. */
percept_status pc_pairing_calibrate(const pc_pairing *pairing, const pc_run_options *options, double *noise,
                                    percept_error *err);

#endif
