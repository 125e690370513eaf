/* Adaptive procedures, which choose each trial's level from the answers so far. Public.
 *
 * The caller owns the loop: ask for the level, run the trial, give the answer. Higher levels are easier. To interleave
 * procedures, keep one for each track. */
#ifndef PERCEPT_ANALYSIS_ADAPTIVE_H
#define PERCEPT_ANALYSIS_ADAPTIVE_H

#include <stdbool.h>

#include "core/status.h"

/* A transformed up-down staircase (Levitt 1971). With one up it converges where p^down = 0.5: 79.4 % for 3 down. */
typedef struct {
    double start, min, max; /* the level stays in min..max */
    int down, up;           /* right answers in a row that lower the level; wrong ones in a row that raise it */
    double first_step, step;
    /* The first step is used until this many reversals, which are left out of the threshold. The move that makes the
     * last of them already takes the later step. */
    int early_reversals;
    int reversals; /* it is finished after this many, the early ones included */
} percept_staircase_rule;

typedef struct percept_staircase percept_staircase;

percept_status percept_staircase_new(const percept_staircase_rule *rule, percept_staircase **staircase,
                                     percept_error *err);
double percept_staircase_level(const percept_staircase *staircase);
/* Answers after the last reversal are ignored. */
void percept_staircase_answer(percept_staircase *staircase, bool correct);
bool percept_staircase_finished(const percept_staircase *staircase);
/* The mean level at the reversals after the early ones, or NaN if there is none yet. A reversal's level is that of the
 * trial whose answer turned the staircase round. */
double percept_staircase_threshold(const percept_staircase *staircase);
void percept_staircase_free(percept_staircase *staircase);

/* QUEST+ (Watson 2017) for p = guess + (1 - guess - lapse) Phi((level - mu) / sigma), with a uniform prior.
 * Each trial takes the level that leaves the least expected entropy.
 *
 * With both counts 0 the prior is continuous: the grid follows the posterior, so log-spaced levels and steep curves
 * are measured as well as any, and sigma_min may be 0. A fixed grid cannot be more exact than its spacing. */
typedef struct {
    const double *levels;
    int level_count;
    double mu_min, mu_max, sigma_min, sigma_max;
    int mu_count, sigma_count; /* grid points, ends included; levels times points may be up to 2^22 */
    double guess, lapse;
    double criterion; /* the proportion correct at threshold */
} percept_quest_design;

typedef struct {
    double threshold, sd; /* the posterior mean and sd */
    /* The estimate shows the prior more than the observer: mu's most probable value is an end of its fixed grid or,
     * without one, the threshold is outside the levels. */
    bool at_edge;
} percept_quest_estimate;

typedef struct percept_quest percept_quest;

percept_status percept_quest_new(const percept_quest_design *design, percept_quest **quest, percept_error *err);
/* The position in `levels` of the level to show next. */
int percept_quest_next(const percept_quest *quest);
/* `level` is the position of the level that was shown; one outside `levels` is refused. */
percept_status percept_quest_answer(percept_quest *quest, int level, bool correct, percept_error *err);
percept_quest_estimate percept_quest_threshold(const percept_quest *quest);
/* Forgets all answers. */
void percept_quest_restart(percept_quest *quest);
void percept_quest_free(percept_quest *quest);

#endif
