/* An experiment, read from a preset or a file, changed as asked, and checked. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_EXPERIMENT_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_EXPERIMENT_H

#include "learning/outside/outside.h"
#include "protocols/experiment/design.h"
#include "protocols/experiment/presets.h"
#include "results/tables/study.h"

/* Starts the comment line on which a run's experiment.yaml records the fingerprint of its inputs. */
#define PC_INPUTS_MARK "# inputs "

/* Each is "KEY=VALUE", as after the flag of its name. */
typedef struct {
    pc_names set, vary, only;
    pc_document model;                  /* to replace the experiment's own, before those, if it has a name */
    const pc_named_observer *observers; /* that an outside learner may name; or NULL */
} pc_changes;

typedef struct {
    pc_node *root; /* complete, with its factors in normal form */
    pc_study study;
    pc_design *designs; /* by group */
    pc_people people;   /* with its phase named */
    pc_text *warnings;  /* lines for the user to see before any training */
    /* The fingerprint of the images and saved observers that it reads, once it is planned, and the one that its file
     * records. 0 for none. */
    uint64_t inputs, recorded_inputs;
} pc_experiment;

/* Opens no stimulus. */
percept_status pc_experiment_load(pc_document document, pc_changes changes, pc_arena *arena, pc_experiment *experiment,
                                  percept_error *err);

#endif
