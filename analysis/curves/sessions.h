/* Trials gathered into the sessions of learning curves, each at its step in time. */
#ifndef PERCEPT_ANALYSIS_CURVES_SESSIONS_H
#define PERCEPT_ANALYSIS_CURVES_SESSIONS_H

#include "analysis/trials/trials.h"

typedef struct {
    int bin;         /* how many session numbers, or without sessions how many trials, make one step; 0 for one */
    bool bin_blocks; /* count blocks in place of trials, as each is a measurement */
    pc_names order;  /* the sessions' labels in order; empty to work it out */
    int condition;   /* the column of labels whose values share a time axis, or -1 */
} pc_session_plan;

typedef struct {
    pc_names by;      /* the curves' label columns */
    pc_trial_set set; /* by curve and then by step; its labels are the curve's and then the session's */
    double *steps;
    int *firsts; /* each curve's first session, and one more entry that ends the last */
    int curve_count;
} pc_sessions;

percept_status pc_sessions_gather(const pc_session_plan *plan, const pc_trial_set *trials, pc_arena *arena,
                                  pc_sessions *sessions, percept_error *err);

#endif
