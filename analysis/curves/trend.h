/* Least-squares fits to a measure over time. Steps rise strictly, and there is no NaN among steps or values. */
#ifndef PERCEPT_ANALYSIS_CURVES_TREND_H
#define PERCEPT_ANALYSIS_CURVES_TREND_H

#include "analysis/psychometric.h"
#include "core/number.h"

typedef struct {
    double intercept, slope;
} pc_line;

/* NaN with fewer than two steps. */
pc_line pc_line_fit(pc_reals steps, const double *values);

/* value = asymptote + (start - asymptote) d, where d is exp(-rate t) or (1 + t)^-rate and t counts from the first step.
 */
typedef enum { PC_EXPONENTIAL, PC_POWER, PC_DECAY_KINDS } pc_decay_kind;

typedef struct {
    pc_decay_kind kind;
    percept_fit_status status; /* at a bound if the asymptote is, or the rate's interval is open */
    double first_step, start, asymptote;
    percept_estimate rate; /* with limits from the F test on the profile of the squared error */
    double r_squared;
} pc_decay;

enum { PC_FEWEST_DECAY_STEPS = 4 };

/* The asymptote is kept from `least` to `most`. Not identifiable, and NaN, with fewer steps or no best rate. */
pc_decay pc_decay_fit(pc_decay_kind kind, pc_reals steps, const double *values, double least, double most,
                      double confidence);
double pc_decay_value(const pc_decay *decay, double step);

#endif
