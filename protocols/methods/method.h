/* The methods of tests, and of phases that have a procedure. Most choose trials and hear the answers, and leave the
 * rest to protocols/methods/procedure.h. Others look inside the observer. */
#ifndef PERCEPT_PROTOCOLS_METHODS_METHOD_H
#define PERCEPT_PROTOCOLS_METHODS_METHOD_H

#include "core/memo.h"
#include "protocols/methods/score.h"
#include "protocols/trials/observer.h"

/* One measurement being made once. */
typedef struct {
    pc_observer *observer;
    const pc_measurement *measurement;
    pc_measurement_memory *memory;
    pc_draws draws; /* its arena is freed afterwards */
    pc_score score; /* of all its answers so far */
    void *state;    /* the method's own, from zeros */
} pc_test_run;

/* What a measurement is prepared with. */
typedef struct {
    const pc_plan *plan;
    pc_memo *memo;
    pc_text *warnings;
    pc_arena *arena;
} pc_preparing;

typedef struct pc_test_method {
    const char *name, *help;
    const pc_param *params;          /* of pc_test_settings, beyond those that all share */
    const pc_measure_info *measures; /* all that it may record, pictures too; NULL for the learner's own */
    /* Optional: true for one of those that these settings leave out. */
    bool (*omits)(const pc_test_settings *settings, const char *measure);
    pc_illustrator illustrate; /* optional */
    pc_names criterion_keys;   /* for a method that gives thresholds, the parameters that say what one is */
    bool adaptive;             /* it chooses its own levels */
    bool whole_observer;       /* it runs once, and not for each condition */
    bool (*suits)(const pc_learner_type *learner); /* optional, for a method that not every learner allows */
    /* Optional: refuses what the method cannot test, and makes what all observers share. */
    percept_status (*prepare)(const pc_preparing *with, pc_measurement *measurement, percept_error *err);

    /* A block is one pass through the method: its trials, or its interleaved staircases. */
    size_t state_size;
    percept_status (*start_block)(pc_test_run *run, percept_error *err);
    /* Points at up to `most` trials that do not depend on one another, and gives their number: 0 once the block is
     * over. */
    int (*next)(pc_test_run *run, int most, const pc_trial **trials);
    /* Optional: hears the answer to each of those in turn. */
    percept_status (*answered)(pc_test_run *run, const pc_trial *trial, int answer, percept_error *err);
    /* Optional, for a method that orders the conditions itself: the one with the least number goes next. */
    double (*next_number)(const pc_test_run *run);
    void (*end_block)(pc_test_run *run); /* optional */

    /* Records the results, after the last block. A method without `next` does all its work here. */
    percept_status (*finish)(pc_test_run *run, percept_error *err);
} pc_test_method;

/* For the methods' tables. */
#define PC_NAMES_OF(array)                                                                                             \
    { array, PC_COUNT(array) }
#define PC_TEST_AT(field) offsetof(pc_test_settings, field)
// clang-format off
#define PC_TRIALS_PARAM(fallback) \
    {"trials", PC_INT, PC_TEST_AT(trials), fallback, 0, 1e6, "", "trials of each label at each level; 0 shows every stimulus once"}
#define PC_FRESH_PARAM \
    {"fresh", PC_BOOL, PC_TEST_AT(fresh), "true", 0, 0, "", "false shows an observer the same trials every time"}
#define PC_ACCURACY_MEASURE \
    {.name = "accuracy", .label = "proportion correct", .meaning = "the proportion of a test's trials answered correctly", .ceiling = 1}
// clang-format on

static inline const pc_test_settings *pc_settings_of(const pc_test_run *run) {
    return &run->measurement->test->settings;
}

#endif
