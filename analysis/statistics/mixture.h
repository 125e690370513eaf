/* Whether a sample is better described by one Gaussian or by two. */
#ifndef PERCEPT_ANALYSIS_STATISTICS_MIXTURE_H
#define PERCEPT_ANALYSIS_STATISTICS_MIXTURE_H

#include "core/number.h"

typedef struct {
    double weight, mean, variance;
} pc_gaussian;

typedef struct {
    double bic_one, bic_two; /* (3 k - 1) ln n - 2 ln L; the lower wins */
    pc_gaussian parts[2];    /* the lower mean first */
    double boundary;         /* between the means, where the weighted densities are equal; NaN if they never are */
} pc_mixture;

/* Maximum likelihood by EM, with `added_variance` added to each variance as scikit-learn does. It starts from every cut
 * of the sorted values that leaves two on each side, or from 50 of them. All NaN with fewer than four values, or if
 * memory ran out, which marks the arena. */
pc_mixture pc_mixture_fit(pc_reals sample, double added_variance, pc_arena *arena);

#endif
