/* What an experiment file sets. Stimuli, feature stages and learners declare their own settings. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_SETTINGS_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_SETTINGS_H

#include "analysis/procedures/threshold.h"
#include "core/param.h"

enum {
    PC_EXPERIMENT_FORMAT = 1,
    PC_MAX_OBSERVERS = 100000,
    PC_MAX_GROUPS = 2000,
    PC_MAX_JOBS = 2000000, /* observers in all groups */
    PC_MAX_FACTORS = 8,
    PC_MAX_CONDITIONS = 256,
    PC_MAX_PHASES = 100,
    PC_MAX_TESTS = 32,
    PC_MAX_BATCH_TRIALS = 256,
    PC_MAX_ENTRIES = 500 /* of findings, figures and the like */
};

typedef enum { PC_AUTOMATIC, PC_FEATURES_ENGINE, PC_PIXELS_ENGINE } pc_engine;

typedef struct {
    int format, observers, engine;
    double seed;
    const char *title, *description, *citation, *level_unit, *start_from, *model, *model_name;
    bool save_observers, log_trials;
    pc_names tuned_on;
} pc_run_settings;

/* Of an experiment that was run on people, and has no model of its own. */
typedef struct {
    double first_threshold;
    const char *phase, *known;
    pc_names conditions;
} pc_people;

typedef struct {
    double input, decision, lapse;
} pc_internal_noise;

typedef struct {
    double criterion; /* 0 for no practice */
    int trials, window;
    pc_names conditions, frozen;
} pc_practice_settings;

/* What any model has, beside its feature stage and learner. */
typedef struct {
    pc_internal_noise noise;
    pc_practice_settings practice;
} pc_model_settings;

typedef struct {
    int network;
    pc_names mix;
} pc_condition_settings;

typedef enum { PC_ALTERNATING, PC_BLOCKED, PC_RANDOM, PC_ROTATING, PC_LISTED, PC_SHUFFLED } pc_order;
typedef enum { PC_ACTIVE_ONLY, PC_INTERLEAVED, PC_PASSIVE_FIRST } pc_exposure_timing;
typedef enum { PC_ALWAYS, PC_NEVER, PC_AFTER_ERRORS, PC_BY_BLOCK, PC_RANDOM_FEEDBACK, PC_REVERSED } pc_feedback;

/* What a phase shows, in its trials or in its exposures. */
typedef struct {
    pc_names conditions;
    pc_reals levels, networks;
    int order, rotations, pool;
} pc_schedule_settings;

typedef struct {
    const char *unit;
    int sessions, batches, trials, record_every;
    pc_schedule_settings active, exposure;
    int schedule, exposure_batches, rest_batches, feedback;
    bool passive, reset_optimiser;
    pc_names frozen, resting;
} pc_phase_settings;

typedef enum { PC_POSTERIOR, PC_LEAST_SQUARES, PC_LIKELIHOOD } pc_estimator;

typedef enum { PC_LISTED_STEPS, PC_LINEAR_STEPS, PC_LOG_STEPS } pc_step_kind;
typedef enum { PC_OF_REVERSALS, PC_OF_TRIALS } pc_staircase_average;

typedef struct {
    int tracks, down, up;

    pc_reals accuracy; /* of a weighted staircase */
    int steps;         /* a pc_step_kind */
    int first_step, step;
    double first_step_size, step_size;
    int early_reversals, reversals, early_trials;
    int average;
    pc_reals start;
    bool carry_over;
} pc_staircase_settings;

typedef struct {
    const char *file, *level, *condition, *session;
    pc_names where, map;
    bool absolute;
} pc_replay_settings;

/* Of a test, or of a phase's procedure. Each method reads the fields that its table names. */
typedef struct {
    pc_names conditions, phases;
    pc_reals levels, at;
    int every, blocks, order, feedback;
    bool enabled, learning, d_prime;

    int trials, most_trials;
    bool fresh;
    int estimator, log_axis;
    pc_threshold_bounds bounds;
    double goal, lapse;
    pc_staircase_settings staircase;
    pc_replay_settings replay;
} pc_test_settings;

static inline bool pc_test_takes_logs(const pc_test_settings *settings) {
    return settings->log_axis || settings->staircase.steps == PC_LOG_STEPS;
}

#endif
