/* One group's design: its tree bound to settings, with every name looked up. No stimulus has been opened yet. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_DESIGN_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_DESIGN_H

#include "protocols/experiment/schema.h"
#include "results/tables/study.h"

typedef struct {
    const char *name;
    const pc_node *node;
    int network;        /* from 0 */
    pc_indices members; /* of a mix; otherwise the condition itself */
    int source;         /* its position among the source's conditions; -1 for a mix */
} pc_condition;

typedef struct {
    const char *name;
    const pc_node *node;
    pc_phase_settings settings;
    pc_indices trained, exposed; /* conditions */
    unsigned frozen, resting;
} pc_phase;

typedef struct {
    const char *name;
    const pc_node *node;
    const struct pc_test_method *method;
    pc_test_settings settings;
    pc_indices conditions, phases;
} pc_test_design;

typedef struct {
    const pc_node *tree;
    pc_run_settings run;
    const pc_source_type *source_type;
    const void *source_settings; /* before any condition's own */
    pc_source_condition *source_conditions;
    pc_feature_settings features;
    const pc_learner_type *learner;
    const void *learner_settings;
    pc_names condition_names, phase_names;
    pc_condition *conditions;
    pc_phase *phases;
    pc_test_design *tests; /* those that are not enabled too */
    int source_condition_count, test_count;
} pc_design;

percept_status pc_design_bind(pc_node *tree, pc_arena *arena, pc_design *design, percept_error *err);

/* The part of that which a saved observer needs: the features and the learner. */
percept_status pc_design_bind_observer(pc_node *tree, pc_arena *arena, pc_design *design, percept_error *err);

#endif
