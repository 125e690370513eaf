/* The dual-learning model of Liu et al. (2024): a slow Hebbian gain per position under fast, translation-invariant
 * CNNs. */
#ifndef PERCEPT_LEARNING_CNN_H
#define PERCEPT_LEARNING_CNN_H

#include "learning/learner.h"

extern const pc_learner_type pc_cnn_learner;

#endif
