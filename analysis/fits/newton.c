/* Newton's method with Levenberg-Marquardt damping and an active set for the bounds, which GSL's minimisers lack. */
#include "analysis/fits/newton.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_roots.h>
#include <math.h>
#include <string.h>

enum { MOST = PC_MOST_PARAMETERS, MOST_STEPS = 150 };

/* Solves (damping |diag H| - H) step = gradient for the moving parameters. False unless that is positive definite. */
static bool solve(int size, const pc_derivatives *d, const bool *moving, double damping, double *step) {
    double m[MOST][MOST] = {{0}};
    for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++)
            m[i][j] = moving[i] && moving[j] ? -d->hessian[i][j] : i == j;
        m[i][i] += damping * (fabs(m[i][i]) + 1e-12);
        step[i] = moving[i] ? d->gradient[i] : 0;
    }
    for (int pivot = 0; pivot < size; pivot++) {
        if (!(m[pivot][pivot] > 0))
            return false;
        for (int i = pivot + 1; i < size; i++) {
            const double factor = m[i][pivot] / m[pivot][pivot];
            for (int j = pivot; j < size; j++)
                m[i][j] -= factor * m[pivot][j];
            step[i] -= factor * step[pivot];
        }
    }
    for (int i = size; i-- > 0;) {
        for (int j = i + 1; j < size; j++)
            step[i] -= m[i][j] * step[j];
        step[i] /= m[i][i];
    }
    return true;
}

/* Stops the parameters that would leave their bounds in this direction; true if there were any. */
static bool stop_at_bounds(const pc_summit_search *s, const double *point, const double *direction, bool *moving) {
    bool stopped = false;
    for (int i = 0; i < s->size; i++)
        if (moving[i] && (direction[i] > 0 ? point[i] >= s->high[i] : point[i] <= s->low[i])) {
            moving[i] = false;
            stopped = true;
        }
    return stopped;
}

/* Gives twice the gain that the step promises, or NaN if it needs more damping. */
static double propose(const pc_summit_search *s, const double *point, const pc_derivatives *d, double damping,
                      double *step) {
    bool moving[MOST];
    for (int i = 0; i < s->size; i++)
        moving[i] = s->low[i] < s->high[i];
    stop_at_bounds(s, point, d->gradient, moving);
    do
        if (!solve(s->size, d, moving, damping, step))
            return NAN;
    while (stop_at_bounds(s, point, step, moving));
    double promise = 0;
    for (int i = 0; i < s->size; i++)
        promise += moving[i] ? step[i] * d->gradient[i] : 0;
    return promise;
}

static double evaluate_within_bounds(const pc_summit_search *s, double *point, pc_derivatives *d) {
    for (int i = 0; i < s->size; i++)
        point[i] = point[i] < s->low[i] ? s->low[i] : point[i] > s->high[i] ? s->high[i] : point[i];
    return s->evaluate(s->context, point, d);
}

double pc_newton_climb(const pc_summit_search *search, double *point, pc_derivatives *top) {
    double height = evaluate_within_bounds(search, point, top), damping = 0;
    for (int steps = 0; steps < MOST_STEPS && damping < 1e12; steps++) {
        double next[MOST] = {0};
        const double promise = propose(search, point, top, damping, next);
        if (promise < search->enough + 1e-15 * fabs(height))
            break;
        for (int i = 0; i < search->size; i++)
            next[i] += point[i];
        pc_derivatives there;
        const double next_height = isfinite(promise) ? evaluate_within_bounds(search, next, &there) : -INFINITY;
        if (isfinite(promise) && next_height > height) {
            memcpy(point, next, search->size * sizeof *point);
            height = next_height;
            *top = there;
            damping = damping > 1e-6 ? damping / 8 : 0;
        } else {
            damping = damping ? damping * 6 : 0.01;
        }
    }
    return height;
}

/* Gaussian elimination of each free parameter leaves the Schur complement. */
void pc_newton_profile(const pc_summit_search *search, const double *point, pc_derivatives *top) {
    for (int pivot = 0; pivot < search->size; pivot++) {
        const bool follows = search->low[pivot] < point[pivot] && point[pivot] < search->high[pivot];
        if (!follows || !(top->hessian[pivot][pivot] < -1e-12))
            continue;
        for (int i = 0; i < search->size; i++) {
            const double factor = i == pivot ? 0 : top->hessian[i][pivot] / top->hessian[pivot][pivot];
            top->gradient[i] -= factor * top->gradient[pivot];
            for (int j = 0; j < search->size; j++)
                top->hessian[i][j] -= factor * top->hessian[pivot][j];
        }
    }
}

typedef struct {
    const pc_profile *profile;
    double goal, side;
    double known[2][2]; /* the distances that bracket the limit, with their excesses */
} limit_search;

/* The root of twice the fall is nearly linear in the distance. This is how far it is past the goal. */
static double excess(double distance, void *context) {
    const limit_search *s = context;
    for (int i = 0; i < 2; i++)
        if (distance == s->known[i][0])
            return s->known[i][1];
    const double height = s->profile->height(s->profile->best + s->side * distance, s->profile->context);
    return sqrt(2 * fmax(0, fmin(s->profile->top - height, 1e100))) - s->goal;
}

static double close_in(limit_search *s) {
    gsl_function function = {.function = excess, .params = s};
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    if (!solver)
        return NAN;
    int failed = gsl_root_fsolver_set(solver, &function, s->known[0][0], s->known[1][0]);
    for (int steps = 0; !failed && steps < 60; steps++) {
        const double low = gsl_root_fsolver_x_lower(solver), high = gsl_root_fsolver_x_upper(solver);
        failed = high - low < 1e-5 * high || gsl_root_fsolver_iterate(solver);
    }
    const double distance = gsl_root_fsolver_root(solver);
    gsl_root_fsolver_free(solver);
    return distance;
}

double pc_profile_limit(const pc_profile *profile, double confidence, int side) {
    const double goal = gsl_cdf_ugaussian_Qinv((1 - confidence) / 2);
    const double farthest = side < 0 ? profile->best - profile->low : profile->high - profile->best;
    limit_search s = {.profile = profile, .goal = goal, .side = side, .known = {{0, -goal}, {0, -goal}}};
    for (double distance = profile->first_step; s.known[0][0] < farthest;) {
        distance = fmin(distance, farthest);
        const double past = excess(distance, &s);
        s.known[past > 0][0] = distance;
        s.known[past > 0][1] = past;
        if (past > 0)
            return profile->best + side * close_in(&s);
        distance *= fmax(1.3, fmin(3, 1.1 * goal / (goal + past)));
    }
    return side < 0 ? -INFINITY : INFINITY;
}
