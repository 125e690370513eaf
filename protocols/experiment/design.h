/* One group's design: its tree bound to settings, with every name looked up. No stimulus has been opened yet. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_DESIGN_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_DESIGN_H

#include "features/stage.h"
#include "learning/learner.h"
#include "protocols/experiment/node.h"
#include "protocols/experiment/settings.h"
#include "results/tables/study.h"
#include "stimuli/sources/source.h"

typedef struct {
    const char *name;
    const pc_node *node;
    int network;        /* from 0 */
    pc_indices members; /* of a mix; otherwise the condition itself */
    int source;         /* its position among the source's conditions; -1 for a mix */
} pc_condition;

/* A phase's procedure and the practice record their measures as tests do, under names of their own. */
typedef enum { PC_TESTING, PC_TRAINING, PC_PRACTISING } pc_test_role;

typedef struct {
    const char *name;
    const pc_node *node;
    pc_test_role role;
    const struct pc_test_method *method;
    pc_test_settings settings;
    pc_indices conditions, phases;
} pc_test_design;

typedef struct {
    const char *name;
    const pc_node *node;
    pc_phase_settings settings;
    pc_indices trained, exposed; /* conditions */
    unsigned frozen, resting;
    pc_test_design procedure; /* enabled if it has one */
} pc_phase;

typedef struct {
    const pc_node *tree;
    pc_run_settings run;
    const pc_source_type *source_type;
    const void *source_settings; /* before any condition's own */
    pc_source_condition *source_conditions;
    int *condition_of_source; /* each one's position among all conditions */
    const pc_stage_type *stage;
    const void *stage_settings;
    const pc_learner_type *learner;
    const void *learner_settings;
    pc_model_settings model;
    bool one_network;        /* it answers for all that the experiment names */
    pc_test_design practice; /* enabled if there is any */
    unsigned frozen_in_practice;
    pc_names condition_names, phase_names;
    pc_condition *conditions;
    pc_phase *phases;
    pc_test_design *tests; /* those that are not enabled too; then the procedures and practice that any group has */
    int source_condition_count, test_count;
    const pc_phase *ends_in; /* if set, observers go no further than its first step */
} pc_design;

#endif
