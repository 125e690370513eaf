/* Telling the results what they need to know of each group's design. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_DESCRIPTION_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_DESCRIPTION_H

#include "protocols/experiment/design.h"

/* Fills in all of a study but its factors and groups, which it must have, and its claims. */
percept_status pc_study_describe(const pc_design *designs, const pc_node *own_measures, pc_arena *arena,
                                 pc_study *study, percept_error *err);

#endif
