/* The factors of an experiment, and the groups that their levels make. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_FACTORS_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_FACTORS_H

#include <stdint.h>

#include "core/param.h"
#include "protocols/experiment/node.h"
#include "results/tables/study.h"

extern const pc_param pc_factor_params[];

/* Rewrites every factor of a complete tree in one form: `levels`, each a block of full paths and their values. */
percept_status pc_factors_normalise(pc_node *root, pc_arena *arena, percept_error *err);

/* Adds a line for each factor that sets a key which a later factor sets again in all its levels. */
void pc_factors_warn(const pc_node *root, pc_text *warnings);

/* The three ways to change an experiment from outside, each given as "KEY=VALUE". The tree is complete and normal.
 * A change that undoes a factor or an earlier change adds a line to `warnings`. */
percept_status pc_apply_set(pc_node *root, const char *assignment, pc_text *warnings, pc_arena *arena,
                            percept_error *err);
percept_status pc_apply_vary(pc_node *root, const char *assignment, pc_text *warnings, pc_arena *arena,
                             percept_error *err);
percept_status pc_apply_only(pc_node *root, const char *assignment, pc_arena *arena, percept_error *err);

/* Fills in the study's factors and groups: the crossing of all levels, less what `combinations` and `only` drop. */
percept_status pc_groups_expand(pc_node *root, pc_arena *arena, pc_study *study, percept_error *err);

/* A copy of the experiment's design with the group's levels applied. */
percept_status pc_group_tree(const pc_node *root, const pc_study *study, int group, pc_arena *arena, pc_node **tree,
                             percept_error *err);

/* What keys the group's random streams. It depends on no other group, nor on paired factors. */
uint64_t pc_group_key(const pc_study *study, int group);

#endif
