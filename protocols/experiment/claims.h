/* The blocks of an experiment file that say what to compute and show: measures, findings, published tables,
 * comparisons and figures. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_CLAIMS_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_CLAIMS_H

#include "core/param.h"
#include "protocols/experiment/node.h"
#include "results/tables/study.h"

extern const pc_param pc_finding_params[], pc_published_params[], pc_comparison_params[], pc_chart_params[];

/* Reads them into a study whose other parts are filled in, and checks every name and formula. */
percept_status pc_claims_read(pc_node *root, pc_arena *arena, pc_study *study, percept_error *err);

#endif
