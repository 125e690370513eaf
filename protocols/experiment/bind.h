/* Between a block of an experiment file and the settings that parameter tables describe. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_BIND_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_BIND_H

#include "core/param.h"
#include "protocols/experiment/node.h"

enum { PC_MAX_NAME = 80 };

/* What a block may hold: up to two tables, each with its settings, and keys that the caller reads itself. */
typedef struct {
    const pc_param *tables[2];
    void *settings[2];
    const char *other_keys; /* separated by spaces; may be NULL */
    bool overriding; /* the second table's settings are already filled in, and only PC_PER_CONDITION ones may be set */
} pc_binding;

/* Sets the defaults, then each key of the block, which may be NULL. Messages name the place of the fault. */
percept_status pc_bind(pc_node *block, pc_binding binding, pc_arena *arena, percept_error *err);

/* Sets one parameter from its node. */
percept_status pc_bind_value(const pc_param *param, pc_node *node, void *settings, pc_arena *arena, percept_error *err);

/* Writes the defaults of the table's missing parameters into the block, and nests keys that were written with dots. */
percept_status pc_fill_defaults(pc_node *block, const pc_param *table, pc_arena *arena, percept_error *err);

percept_status pc_nest_dotted_keys(pc_node *block, pc_arena *arena, percept_error *err);

/* Refuses a name that tables and formulas could not carry. */
percept_status pc_check_name(const char *name, const char *forbidden, const char *where, percept_error *err);

/* Gives the keys of a block of named entries, each of which must itself be a block, and at most `limit` of them. */
percept_status pc_entry_names(pc_node *block, int limit, pc_arena *arena, pc_names *names, percept_error *err);

#endif
