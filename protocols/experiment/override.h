/* Changing one key of an experiment, as --set and the levels of a factor do. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_OVERRIDE_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_OVERRIDE_H

#include "protocols/experiment/node.h"

/* Turns a key into its full path. A key may be the end of a path, such as "gain.rate", if only one path ends so.
 * The phase, condition or test that it names must exist. */
percept_status pc_override_path(const pc_node *root, const char *key, const char *where, pc_arena *arena,
                                const char **path, percept_error *err);

/* True for the `type` and `method` keys, whose change drops the old variant's settings and so must come first. */
bool pc_override_comes_first(const char *path);

/* True for a value such as "x10". */
bool pc_override_multiplies(const pc_node *value);

/* Gives the target a copy of the value or, for one such as "x10", that multiple of what it holds. */
percept_status pc_override_node(pc_node *target, const pc_node *value, pc_arena *arena, percept_error *err);

/* The same at a path of a complete tree, which stays complete. */
percept_status pc_override(pc_node *root, const char *path, const pc_node *value, pc_arena *arena, percept_error *err);

#endif
