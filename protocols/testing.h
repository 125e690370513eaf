/* The methods by which observers are tested. A test changes nothing in the observer. */
#ifndef PERCEPT_PROTOCOLS_TESTING_H
#define PERCEPT_PROTOCOLS_TESTING_H

#include "analysis/psychometric.h"

#include "protocols/observer.h"

/* One probe being run once. */
typedef struct {
    pc_observer *observer;
    const pc_probe *probe;
    pc_probe_memory *memory;
    pc_rng rng;
    pc_arena *work; /* freed afterwards */
} pc_sitting;

typedef struct pc_test_method {
    const char *name, *help;
    const pc_param *params;  /* of pc_test_settings, beyond pc_test_params */
    pc_names measures;       /* all that it may record, profiles and pictures included */
    pc_names criterion_keys; /* for a method that gives thresholds, the parameters that say what one is */
    bool adaptive;           /* it chooses its own levels */
    bool whole_observer;     /* it shows no stimuli, so it runs once and not for each condition */
    /* Optional: refuses what the method cannot test, and makes what all observers share. */
    percept_status (*prepare)(const pc_plan *plan, pc_probe *probe, pc_memo *memo, pc_arena *arena, percept_error *err);
    percept_status (*run)(pc_sitting *sitting, percept_error *err);
} pc_test_method;

/* Ends with NULL. */
extern const pc_test_method *const pc_test_methods[];

extern const pc_test_method pc_constant_stimuli_method, pc_staircase_method, pc_quest_method, pc_accuracy_method,
    pc_choices_method, pc_similarity_method, pc_reconstruction_method, pc_weights_method;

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

/* The probe's `trial_count` trials. */
percept_status pc_sitting_deal(pc_sitting *sitting, pc_trial **trials, percept_error *err);
percept_status pc_sitting_answer(pc_sitting *sitting, const pc_trial *trials, int count, int *answers,
                                 percept_error *err);

/* Answers by level of the probe. */
typedef struct {
    int *correct, *total;
} pc_score;

percept_status pc_score_make(const pc_sitting *sitting, pc_score *score, percept_error *err);
void pc_score_add(const pc_sitting *sitting, pc_score score, const pc_trial *trial, int answer);
double pc_score_accuracy(const pc_sitting *sitting, pc_score score);

/* Records a threshold with its improvement, whether it is in range, the accuracy and the counts. */
void pc_sitting_record_threshold(pc_sitting *sitting, pc_score score, double threshold, bool in_range);

/* The maximum-likelihood curve. An observer near chance has no finite maximum, and so no threshold. */
percept_status pc_sitting_fit(const pc_sitting *sitting, pc_score score, percept_fit *fit, percept_error *err);

static inline bool pc_probe_spans(const pc_probe *probe, double level) {
    return level >= probe->levels.values[0] && level <= probe->levels.values[probe->levels.count - 1];
}

static inline bool pc_probe_is_bounded(const pc_probe *probe) {
    return probe->bounds.sigma_max > 0 && probe->test->settings.estimator != PC_LIKELIHOOD;
}

/* Refuses a probe with too few or too many levels for a threshold. */
percept_status pc_probe_check_levels(const pc_probe *probe, percept_error *err);
/* The same, and then settles the probe's bounds. */
percept_status pc_probe_set_bounds(pc_probe *probe, percept_error *err);

#endif
