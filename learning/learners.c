#include "learning/learners.h"

extern const pc_learner_type pc_cnn_learner, pc_dbn_learner, pc_linear_learner, pc_reweighting_learner,
    pc_outside_learner;

const pc_learner_type *const pc_learner_types[] = {&pc_cnn_learner,         &pc_dbn_learner,     &pc_linear_learner,
                                                   &pc_reweighting_learner, &pc_outside_learner, NULL};
