/* Binding a group's tree to its design. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_DESIGN_BIND_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_DESIGN_BIND_H

#include "protocols/experiment/design.h"

percept_status pc_design_bind(pc_node *tree, pc_text *warnings, pc_arena *arena, pc_design *design, percept_error *err);

/* Adds to every group's tests the procedures and the practice that any group has. */
percept_status pc_designs_join_tests(pc_design *designs, int count, percept_error *err);

/* The part of that which a saved observer needs: the features and the learner. */
percept_status pc_design_bind_observer(pc_node *tree, pc_arena *arena, pc_design *design, percept_error *err);

#endif
