/* The linear networks of Schmid et al., whose layers each learn by supervised and unsupervised rules. */
#ifndef PERCEPT_LEARNING_LINEAR_H
#define PERCEPT_LEARNING_LINEAR_H

#include "learning/learner.h"

extern const pc_learner_type pc_linear_learner;

#endif
