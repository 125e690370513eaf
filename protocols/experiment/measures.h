/* Gathering the measures and pictures that methods, learners and phases declare. A failed allocation marks the arena.
 */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_MEASURES_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_MEASURES_H

#include "protocols/experiment/design.h"

/* Every measure that any run can record. */
const pc_measure_info *pc_measures_all(pc_arena *arena);

/* The same, less those whose names the study gives to its own, in the block `own`. */
const pc_measure_info *pc_measures_of_study(const pc_study *study, const pc_node *own, pc_arena *arena);

/* The names of all that a test may record, pictures included. */
pc_names pc_measures_of_test(const pc_design *design, const pc_test_design *test, pc_arena *arena);

const pc_illustrator *pc_illustrators(pc_arena *arena);

#endif
