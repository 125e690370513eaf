/* Parameters that are drawn afresh for each image: uniformly, up to a reach either side of their set value. */
#ifndef PERCEPT_STIMULI_SPREADS_H
#define PERCEPT_STIMULI_SPREADS_H

#include "core/param.h"
#include "core/random.h"

typedef struct {
    const pc_param *param;
    double reach;
} pc_spread;

typedef struct {
    const pc_spread *items;
    int count;
} pc_spreads;

/* Each entry is NAME=REACH, or "phase" for the whole circle. `allows` says which of the table's may be named. */
percept_status pc_spreads_parse(pc_names entries, const pc_param *table, bool (*allows)(const pc_param *),
                                pc_arena *arena, pc_spreads *spreads, percept_error *err);

/* A draw about the value, kept within the parameter's range unless that is a circle. */
double pc_spread_draw(pc_spread spread, double value, pc_rng *rng);

/* The parameter of that name, or a refusal that lists those allowed. */
percept_status pc_param_require(const pc_param *table, const char *name, bool (*allows)(const pc_param *),
                                const pc_param **param, percept_error *err);

#endif
