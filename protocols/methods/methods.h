/* The methods that an experiment file can name. */
#ifndef PERCEPT_PROTOCOLS_METHODS_METHODS_H
#define PERCEPT_PROTOCOLS_METHODS_METHODS_H

#include "protocols/methods/method.h"

/* Those for tests, and those for a phase's procedure. Each list ends with NULL. */
extern const pc_test_method *const pc_test_methods[], *const pc_training_methods[];

extern const pc_test_method pc_accuracy_method, pc_replay_method, pc_practice_method;

#endif
