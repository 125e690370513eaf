/* Each subject's transfer from the trained condition to the others. */
#ifndef PERCEPT_ANALYSIS_CURVES_TRANSFER_H
#define PERCEPT_ANALYSIS_CURVES_TRANSFER_H

#include "analysis/curves/learning_curve.h"

/* An untrained condition beside the trained one. `before` is its first value, if that was measured before training
 * ended, and `after` its first from then on. */
typedef struct {
    const pc_learning_curve *trained, *untrained;
    double before, after, improvement;
    double transfer;    /* its improvement over that of the trained condition */
    double specificity; /* (after - trained last) / (trained first - trained last) */
} pc_transfer;

typedef struct {
    int column;          /* of the labels */
    const char *trained; /* the label there, or NULL if no condition is called trained */
    pc_transfer *items;  /* those of one trained curve stand together */
    int count;
} pc_transfers;

/* Fills in the items of `transfers`. */
percept_status pc_learning_transfer(const pc_learning *learning, pc_arena *arena, pc_transfers *transfers,
                                    percept_error *err);

/* True for every curve if no condition is called trained. */
bool pc_is_trained(const pc_transfers *transfers, const char *const *labels);

#endif
