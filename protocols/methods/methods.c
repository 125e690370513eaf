#include "protocols/methods/methods.h"

extern const pc_test_method pc_constant_stimuli_method, pc_staircase_method, pc_weighted_staircase_method,
    pc_quest_method, pc_choices_method, pc_similarity_method, pc_reconstruction_method, pc_weights_method;

const pc_test_method *const pc_test_methods[] = {&pc_constant_stimuli_method,
                                                 &pc_staircase_method,
                                                 &pc_weighted_staircase_method,
                                                 &pc_quest_method,
                                                 &pc_accuracy_method,
                                                 &pc_choices_method,
                                                 &pc_similarity_method,
                                                 &pc_reconstruction_method,
                                                 &pc_weights_method,
                                                 NULL};

const pc_test_method *const pc_training_methods[] = {&pc_constant_stimuli_method,
                                                     &pc_staircase_method,
                                                     &pc_weighted_staircase_method,
                                                     &pc_quest_method,
                                                     &pc_accuracy_method,
                                                     &pc_choices_method,
                                                     &pc_replay_method,
                                                     NULL};
