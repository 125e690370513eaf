/* The measures that an experiment file defines by formula. */
#ifndef PERCEPT_RESULTS_DERIVED_H
#define PERCEPT_RESULTS_DERIVED_H

#include "results/data.h"

/* Adds each to every group that has its ingredients, under the condition "all" at the group's last step. */
percept_status pc_derive_measures(pc_data *data, percept_error *err);

#endif
