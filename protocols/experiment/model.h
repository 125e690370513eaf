/* A model says who the observer is: its blocks are features, learner, internal_noise and practice. It comes from a
 * built-in name, a model file, or another experiment's file. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_MODEL_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_MODEL_H

#include "protocols/experiment/node.h"

/* For a tree as it was read: puts the model that its key `model` names beneath its own settings. */
percept_status pc_model_inherit(pc_node *root, pc_arena *arena, percept_error *err);

/* For a complete tree with normal factors, which stays so: replaces its model. What factors set of the old one, and the
 * new one lacks, is dropped with a warning. */
percept_status pc_model_replace(pc_node *root, const char *source, pc_text *warnings, pc_arena *arena,
                                percept_error *err);

#endif
