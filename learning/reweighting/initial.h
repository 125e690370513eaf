/* The weights with which the reweighting model starts, from its instructions. */
#ifndef PERCEPT_LEARNING_REWEIGHTING_INITIAL_H
#define PERCEPT_LEARNING_REWEIGHTING_INITIAL_H

#include "learning/learner.h"

typedef struct {
    double weight, activation_gain;
    double length;      /* of weights from examples; 0 to make the largest of them `weight` */
    bool from_examples; /* even for orientation tasks */
} pc_initial_settings;

/* Fills in one set of a read-out from the instructions that `heeded` marks. `set` is a location or, after the last, the
 * shared one. */
void pc_initial_weights(const pc_learner_setup *setup, pc_initial_settings settings, const bool *heeded, int set,
                        double *weights);

/* The orientation that lies between an instruction's two answers, and 1 or -1 as class 1 is anticlockwise of it or not.
 * The side is 0 if the task is not one of orientation, or the inputs have none. */
typedef struct {
    double angle;
    int side;
} pc_boundary;

pc_boundary pc_boundary_of(const pc_learner_setup *setup, const pc_instruction *instruction);

static inline int pc_set_size(const pc_learner_setup *setup) {
    return (int)(pc_shape_size(setup->input) / (setup->layout.locations + setup->layout.shared));
}

#endif
