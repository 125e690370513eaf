/* Thresholds from the reversals of people's staircases. Each group of a set is one, with its trials in order. */
#ifndef PERCEPT_ANALYSIS_CURVES_REVERSALS_H
#define PERCEPT_ANALYSIS_CURVES_REVERSALS_H

#include "analysis/statistics/averages.h"
#include "analysis/trials/trials.h"

typedef struct {
    int last; /* how many of the last reversals count, or 0 for all but the first `discarded` */
    int discarded;
    bool ends_on_reversal; /* the last trial is one, though no change of level follows to show it */
    pc_mean_kind mean;
} pc_reversal_rule;

typedef struct {
    pc_average average; /* of the reversals that count; its limits mean nothing, as they are not independent */
    int *reversals;     /* the trial of each, from 0 */
    int reversal_count;
    int odd_moves;     /* that go against the answer before them */
    bool errors_lower; /* the level falls after an error, so a higher threshold is better */
    bool unfinished;   /* its last answer would not have turned it, though the rule says that it ends on a reversal */
} pc_staircase_result;

typedef struct {
    pc_reversal_rule rule;
    pc_trial_set set; /* with more in its account */
    pc_staircase_result *items;
    bool geometric;
    int runs_to_turn[2]; /* the fewest wrong, and right, answers in a row that ever turned a staircase */
} pc_staircases;

percept_status pc_staircases_measure(pc_reversal_rule rule, const pc_trial_set *set, pc_arena *arena,
                                     pc_staircases *staircases, percept_error *err);

/* The set without its staircase columns. Each staircase is a block, whose level is its threshold or NaN, and whose
 * `yes` is 1 if errors lower it. */
percept_status pc_staircases_as_values(const pc_staircases *staircases, pc_arena *arena, pc_trial_set *values,
                                       percept_error *err);

#endif
