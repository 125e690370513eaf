/* Putting the sessions of trial files in their order in time. docs/curve.md gives the rules. */
#ifndef PERCEPT_ANALYSIS_CURVES_SESSION_ORDER_H
#define PERCEPT_ANALYSIS_CURVES_SESSION_ORDER_H

#include "analysis/trials/trials.h"

typedef struct {
    double *steps;     /* one for each group */
    const char *notes; /* lines, each after a newline, that tell the user what had to be guessed */
} pc_session_order;

/* The session is each group's last labels, the longest period first. Groups that differ otherwise only in the column
 * `condition`, which may be -1, share a time axis. `listed` is one column's labels in the user's order, or empty. */
percept_status pc_sessions_order(const pc_trial_set *set, int condition, pc_names listed, pc_arena *arena,
                                 pc_session_order *order, percept_error *err);

#endif
