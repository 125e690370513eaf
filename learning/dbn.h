/* The deep belief network of Granato et al. (2022): two RBMs, the top one mixing contrastive divergence with
 * REINFORCE, under an actor and a critic. */
#ifndef PERCEPT_LEARNING_DBN_H
#define PERCEPT_LEARNING_DBN_H

#include "learning/learner.h"

extern const pc_learner_type pc_dbn_learner;

#endif
