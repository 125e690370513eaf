/* The measures that an experiment file defines by formula. */
#ifndef PERCEPT_RESULTS_FORMULAS_DERIVED_H
#define PERCEPT_RESULTS_FORMULAS_DERIVED_H

#include "results/tables/data.h"

/* Adds each to every group that has its ingredients, under the condition "all" at the group's last step. One that was
 * read from a table keeps its values, and gains its sources. `warnings` gets a line for whatever is amiss. */
percept_status pc_derive_measures(pc_data *data, pc_text *warnings, percept_error *err);

/* For data as the tables hold them: adds the cells that were not reached, and the derived measures. */
percept_status pc_data_complete(pc_data *data, percept_error *err);

#endif
