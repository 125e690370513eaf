/* A model says who the observer is: its blocks are features, learner, internal_noise and practice. It comes from a
 * built-in name, a model file, or another experiment's file. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_MODEL_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_MODEL_H

#include "protocols/experiment/node.h"
#include "protocols/experiment/presets.h"

/* The tree of a model as it was written. Of an experiment, only the model's blocks are kept. */
percept_status pc_model_read(pc_document source, pc_arena *arena, pc_node **model, percept_error *err);

/* True for a key's full path within those blocks. */
bool pc_is_of_model(const char *path);

/* For a tree as it was read: puts the model that its key `model` names beneath its own settings. */
percept_status pc_model_inherit(pc_node *root, pc_arena *arena, percept_error *err);

/* For a complete tree with normal factors, which stays so: replaces its model. What factors set of the old one, and the
 * new one lacks, is dropped with a warning. */
percept_status pc_model_replace(pc_node *root, pc_document source, pc_text *warnings, pc_arena *arena,
                                percept_error *err);

#endif
