/* The staircase behind percept_staircase, with what experiments need beyond it. It needs no allocation. */
#ifndef PERCEPT_ANALYSIS_PROCEDURES_STAIRCASE_H
#define PERCEPT_ANALYSIS_PROCEDURES_STAIRCASE_H

#include "analysis/adaptive.h"

struct percept_staircase {
    percept_staircase_rule rule;
    /* The shares of a step that moves take. A 1-down 1-up staircase with 1 - p and p converges at the accuracy p
     * (Kaernbach 1991). */
    double down_share, up_share;
    /* Pushing against a limit is no move, and so cannot be reversed. That is all that a file of levels can show. */
    bool only_real_moves;

    double level, reversal_sum;
    int run;       /* like answers in a row: positive if right, negative if wrong */
    int direction; /* of the last move; 0 before the first */
    int reversals;
};

/* With whole steps both ways, and every push a move. */
percept_status pc_staircase_start(const percept_staircase_rule *rule, percept_staircase *staircase, percept_error *err);

#endif
