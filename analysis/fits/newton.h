/* Maximising a likelihood of a few parameters within bounds, and profiling it. */
#ifndef PERCEPT_ANALYSIS_FITS_NEWTON_H
#define PERCEPT_ANALYSIS_FITS_NEWTON_H

#include <stdbool.h>

enum { PC_MOST_PARAMETERS = 6 };

typedef struct {
    double gradient[PC_MOST_PARAMETERS], hessian[PC_MOST_PARAMETERS][PC_MOST_PARAMETERS];
} pc_derivatives;

typedef struct {
    int size;
    double low[PC_MOST_PARAMETERS], high[PC_MOST_PARAMETERS]; /* equal for what is fixed */
    double enough;                                            /* stop when a step promises less than half of this */
    /* Gives the height at a point within the bounds. It may set parameters that are fixed but follow from others. */
    double (*evaluate)(const void *context, double *point, pc_derivatives *derivatives);
    const void *context;
} pc_summit_search;

/* Moves the point to a local maximum, and gives the height and the derivatives there. */
double pc_newton_climb(const pc_summit_search *search, double *point, pc_derivatives *top);

/* Turns the derivatives at a maximum into those of the profile over the fixed parameters, with the free ones following.
 */
void pc_newton_profile(const pc_summit_search *search, const double *point, pc_derivatives *top);

/* The most that a log-likelihood can be with one quantity held at a value. */
typedef struct {
    double (*height)(double value, void *context);
    void *context;
    double best, top; /* the estimate, and the height there */
    double low, high; /* the range to look in */
    double first_step;
} pc_profile;

/* The nearest value, below the estimate for a side of -1 and above for 1, that a likelihood-ratio test rejects.
 * Infinite if none in the range is; NaN if memory ran out. */
double pc_profile_limit(const pc_profile *profile, double confidence, int side);

#endif
