/* The settings of an experiment file, and the tables that declare them. Stimuli and learners declare their own. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_SCHEMA_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_SCHEMA_H

#include "analysis/procedures/threshold.h"
#include "features/bank.h"
#include "learning/learner.h"
#include "protocols/experiment/bind.h"
#include "stimuli/sources/source.h"

enum {
    PC_EXPERIMENT_FORMAT = 1,
    PC_MAX_OBSERVERS = 100000,
    PC_MAX_GROUPS = 2000,
    PC_MAX_JOBS = 2000000, /* observers in all groups */
    PC_MAX_FACTORS = 8,
    PC_MAX_CONDITIONS = 256,
    PC_MAX_PHASES = 100,
    PC_MAX_TESTS = 32,
    PC_MAX_ENTRIES = 500 /* of findings, figures and the like */
};

typedef enum { PC_AUTOMATIC, PC_FEATURES_ENGINE, PC_PIXELS_ENGINE } pc_engine;

typedef struct {
    int format, observers, engine;
    double seed;
    const char *title, *description, *citation, *level_unit, *start_from;
    bool save_observers;
} pc_run_settings;

typedef enum { PC_GABOR_BANK, PC_RAW } pc_feature_kind;

typedef struct {
    pc_feature_kind kind;
    bool normalise;
    pc_bank_settings bank;
} pc_feature_settings;

typedef struct {
    int network;
    pc_names mix;
} pc_condition_settings;

typedef enum { PC_ALTERNATING, PC_BLOCKED, PC_RANDOM, PC_ROTATING, PC_LISTED, PC_SHUFFLED } pc_order;
typedef enum { PC_ACTIVE_ONLY, PC_INTERLEAVED, PC_PASSIVE_FIRST } pc_schedule;

/* What a phase shows, in its trials or in its exposures. */
typedef struct {
    pc_names conditions;
    pc_reals levels, networks;
    int order, rotations, pool;
} pc_stream_settings;

typedef struct {
    const char *unit;
    int sessions, batches, trials, record_every;
    pc_stream_settings active, exposure;
    int schedule, exposure_batches, rest_batches;
    bool passive, feedback, reset_optimiser;
    pc_names frozen, resting;
} pc_phase_settings;

typedef enum { PC_POSTERIOR, PC_LEAST_SQUARES, PC_LIKELIHOOD } pc_estimator;

/* Each method reads the fields that its table names. */
typedef struct {
    pc_names conditions, phases;
    pc_reals levels, at;
    int every, trials;
    bool enabled, fresh;
    int estimator;
    pc_threshold_bounds bounds;
    double goal;
    int tracks, down, up, first_step, step, early_reversals, reversals, most_trials;
    double lapse;
} pc_test_settings;

extern const pc_param pc_run_params[], pc_condition_params[], pc_phase_params[], pc_test_params[];

/* One of the types that a block's `type` or `method` key chooses from. */
typedef struct {
    const char *name, *help;
    const pc_param *params, *more_params;
    const void *definition; /* a pc_source_type, pc_learner_type or pc_test_method */
} pc_variant;

typedef struct {
    const char *block, *key, *fallback;
    /* The variant at a position; one with a NULL name past the last. */
    pc_variant (*variant)(int index);
} pc_family;

extern const pc_family pc_stimulus_family, pc_feature_family, pc_learner_family, pc_test_family;

/* The variant that a block names. */
percept_status pc_family_pick(const pc_family *family, const pc_node *block, pc_variant *variant, percept_error *err);

/* Writes every missing default into the tree. Values are checked later, when each group is bound. */
percept_status pc_schema_complete(pc_node *root, pc_arena *arena, percept_error *err);

#endif
