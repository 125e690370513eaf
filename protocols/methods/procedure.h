/* Taking a test, or one session of a phase's procedure, through the trial loop, with its conditions in their order. */
#ifndef PERCEPT_PROTOCOLS_METHODS_PROCEDURE_H
#define PERCEPT_PROTOCOLS_METHODS_PROCEDURE_H

#include "protocols/methods/method.h"
#include "protocols/trials/loop.h"

typedef struct {
    pc_loop *loop;
    const pc_test_design *test;
    pc_test_run *runs; /* one for each condition */
    int count;
    int *first_blocks; /* the number in the log of each one's current block */
    pc_rng rng;        /* for the order */
} pc_procedure;

/* The measurements are all of one test. */
percept_status pc_procedure_start(pc_loop *loop, const pc_measurement *measurements, int count, pc_arena *work,
                                  pc_procedure *procedure, percept_error *err);

/* A round is one condition's block or, if the conditions are interleaved, a block of each. */
int pc_procedure_rounds(const pc_test_design *test, int conditions);
percept_status pc_procedure_run_round(pc_procedure *procedure, int round, percept_error *err);

/* Has the observer learn from its last trials, and records the results. */
percept_status pc_procedure_finish(pc_procedure *procedure, percept_error *err);

/* What keys a measurement's random streams at the observer's current step. */
uint64_t pc_measurement_key(const pc_observer *observer, const pc_measurement *measurement);

#endif
