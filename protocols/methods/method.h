/* The methods by which observers are tested. A test changes nothing in the observer. */
#ifndef PERCEPT_PROTOCOLS_METHODS_METHOD_H
#define PERCEPT_PROTOCOLS_METHODS_METHOD_H

#include "analysis/psychometric.h"

#include "core/memo.h"
#include "protocols/trials/observer.h"

/* One measurement being run once. */
typedef struct {
    pc_observer *observer;
    const pc_measurement *measurement;
    pc_measurement_memory *memory;
    pc_rng rng;
    pc_arena *work; /* freed afterwards */
} pc_test_run;

typedef struct pc_test_method {
    const char *name, *help;
    const pc_param *params;  /* of pc_test_settings, beyond pc_test_params */
    pc_names measures;       /* all that it may record, profiles and pictures included */
    pc_names criterion_keys; /* for a method that gives thresholds, the parameters that say what one is */
    bool adaptive;           /* it chooses its own levels */
    bool whole_observer;     /* it shows no stimuli, so it runs once and not for each condition */
    /* Optional: refuses what the method cannot test, and makes what all observers share. */
    percept_status (*prepare)(const pc_plan *plan, pc_measurement *measurement, pc_memo *memo, pc_arena *arena,
                              percept_error *err);
    percept_status (*run)(pc_test_run *run, percept_error *err);
} pc_test_method;

/* For the methods' tables. */
#define PC_NAMES_OF(array)                                                                                             \
    { array, PC_COUNT(array) }
extern const char *const pc_threshold_measures[5];
#define PC_TEST_AT(field) offsetof(pc_test_settings, field)
#define PC_TRIALS_PARAM(fallback)                                                                                      \
    {                                                                                                                  \
        "trials", PC_INT, PC_TEST_AT(trials), fallback, 0, 1e6, "",                                                    \
            "trials of each label at each level; 0 shows every stimulus once"                                          \
    }
#define PC_FRESH_PARAM                                                                                                 \
    { "fresh", PC_BOOL, PC_TEST_AT(fresh), "true", 0, 0, "", "false shows an observer the same trials every time" }
// clang-format off
#define PC_BOUNDS_PARAMS \
    {"criterion", PC_REAL, PC_TEST_AT(bounds.criterion), "0.8", 0.01, 0.999, "", "the proportion correct at threshold"}, \
    {"mu_min", PC_REAL, PC_TEST_AT(bounds.mu_min), "0", -1e9, 1e9, "", "the least midpoint, if mu_max is given"}, \
    {"mu_max", PC_REAL, PC_TEST_AT(bounds.mu_max), "0", -1e9, 1e9, "", "the greatest; 0 scales both to the levels"}, \
    {"sigma_max", PC_REAL, PC_TEST_AT(bounds.sigma_max), "0", 0, 1e9, "", "the greatest sd; 0 scales it likewise"}
// clang-format on

/* The measurement's `trial_count` trials. */
percept_status pc_test_run_deal(pc_test_run *run, pc_trial **trials, percept_error *err);
percept_status pc_test_run_answer(pc_test_run *run, const pc_trial *trials, int count, int *answers,
                                  percept_error *err);

/* Answers by level of the measurement. */
typedef struct {
    int *correct, *total;
} pc_score;

percept_status pc_score_make(const pc_test_run *run, pc_score *score, percept_error *err);
void pc_score_add(const pc_test_run *run, pc_score score, const pc_trial *trial, int answer);
double pc_score_accuracy(const pc_test_run *run, pc_score score);

/* Records a threshold with its improvement, whether it is in range, the accuracy and the counts. */
void pc_test_run_record_threshold(pc_test_run *run, pc_score score, double threshold, bool in_range);

/* The maximum-likelihood curve. An observer near chance has no finite maximum, and so no threshold. */
percept_status pc_test_run_fit(const pc_test_run *run, pc_score score, percept_fit *fit, percept_error *err);

static inline bool pc_measurement_spans(const pc_measurement *measurement, double level) {
    return level >= measurement->levels.values[0] && level <= measurement->levels.values[measurement->levels.count - 1];
}

static inline bool pc_measurement_is_bounded(const pc_measurement *measurement) {
    return measurement->bounds.sigma_max > 0 && measurement->test->settings.estimator != PC_LIKELIHOOD;
}

/* Refuses a measurement with too few or too many levels for a threshold. */
percept_status pc_measurement_check_levels(const pc_measurement *measurement, percept_error *err);
/* The same, and then settles the measurement's bounds. */
percept_status pc_measurement_set_bounds(pc_measurement *measurement, percept_error *err);

#endif
