/* The learners that an experiment file can name. */
#ifndef PERCEPT_LEARNING_LEARNERS_H
#define PERCEPT_LEARNING_LEARNERS_H

#include "learning/learner.h"

/* Ends with NULL. */
extern const pc_learner_type *const pc_learner_types[];

#endif
