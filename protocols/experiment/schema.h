/* The tables that declare an experiment file's settings, and the families of types that its blocks choose from. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_SCHEMA_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_SCHEMA_H

#include "protocols/experiment/bind.h"
#include "protocols/experiment/settings.h"

extern const pc_param pc_run_params[], pc_model_params[], pc_people_params[], pc_condition_params[], pc_phase_params[],
    pc_test_params[], pc_procedure_params[];

/* One of the types that a block's `type` or `method` key chooses from. */
typedef struct {
    const char *name, *help;
    const pc_param *params, *more_params;
    const void
        *definition; /* a pc_source_type, pc_stage_type, pc_learner_type or pc_test_method; NULL for no procedure */
} pc_variant;

typedef struct {
    const char *block, *key, *fallback;
    /* The variant at a position; one with a NULL name past the last. */
    pc_variant (*variant)(int index);
    unsigned flags; /* of its key, as of a parameter */
} pc_family;

extern const pc_family pc_stimulus_family, pc_feature_family, pc_learner_family, pc_test_family, pc_procedure_family;

/* The variant that a block names. */
percept_status pc_family_pick(const pc_family *family, const pc_node *block, pc_variant *variant, percept_error *err);

/* Comes before all else, since a later format may differ in anything. */
percept_status pc_check_format(const pc_node *root, percept_error *err);

/* Writes every missing default into the tree. Values are checked later, when each group is bound. */
percept_status pc_schema_complete(pc_node *root, pc_arena *arena, percept_error *err);

#endif
