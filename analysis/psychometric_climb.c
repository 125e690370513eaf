/* Newton's method with Levenberg-Marquardt damping and an active set for the bounds, which GSL's minimisers lack. */
#include <math.h>
#include <string.h>

#include "analysis/psychometric_model.h"

enum { SIZE = PC_CURVE_SIZE, MOST_STEPS = 150 };

typedef struct {
    double low[SIZE], high[SIZE];
} box;

/* A held level needs asymptotes on either side of its criterion. */
static box bounds_of(const pc_model *model, pc_hold hold) {
    box bounds;
    memcpy(bounds.low, model->low, sizeof bounds.low);
    memcpy(bounds.high, model->high, sizeof bounds.high);
    if (hold.kind == PC_HOLD_GAIN)
        bounds.low[PC_GAIN] = bounds.high[PC_GAIN] = exp(hold.value);
    if (hold.kind == PC_HOLD_LEVEL)
        bounds.low[PC_OFFSET] = bounds.high[PC_OFFSET] = 0;
    if (hold.kind == PC_HOLD_LEVEL && hold.criterion != PERCEPT_MIDPOINT) {
        const double below = hold.criterion * (1 - 1e-9), above = (1 - hold.criterion) * (1 - 1e-9);
        bounds.high[PC_GUESS] = fmin(bounds.high[PC_GUESS], below);
        bounds.high[PC_LAPSE] = fmin(bounds.high[PC_LAPSE], model->tied ? fmin(above, below) : above);
    }
    return bounds;
}

void pc_curve_constrain(const pc_model *model, pc_hold hold, pc_curve *curve) {
    const box bounds = bounds_of(model, hold);
    double *v = curve->v;
    for (int i = 0; i < SIZE; i++)
        v[i] = v[i] < bounds.low[i] ? bounds.low[i] : v[i] > bounds.high[i] ? bounds.high[i] : v[i];
    if (model->tied)
        v[PC_GUESS] = v[PC_LAPSE];
    if (hold.kind == PC_HOLD_LEVEL)
        v[PC_OFFSET] =
            pc_sigmoid_quantile(model->sigmoid, pc_curve_share(curve, hold.criterion)) - v[PC_GAIN] * hold.value;
}

/* The chain rule for parameter `follower` changing by `rate` for each unit of `leader`. */
static void follow(pc_derivatives *d, int follower, int leader, double rate) {
    d->gradient[leader] += rate * d->gradient[follower];
    for (int i = 0; i < SIZE; i++)
        d->hessian[leader][i] += rate * d->hessian[follower][i];
    for (int i = 0; i < SIZE; i++)
        d->hessian[i][leader] += rate * d->hessian[i][follower];
}

/* A held level makes a = Q(r) - b u, with Q the sigmoid's quantile and r = (criterion - guess) / span. */
static void follow_held_level(const pc_model *model, pc_hold hold, const pc_curve *curve, pc_derivatives *d) {
    follow(d, PC_OFFSET, PC_GAIN, -hold.value);
    if (hold.criterion == PERCEPT_MIDPOINT)
        return;
    const double r = pc_curve_share(curve, hold.criterion), span = 1 - curve->v[PC_GUESS] - curve->v[PC_LAPSE];
    const pc_sigmoid_value f = pc_sigmoid(model->sigmoid, curve->v[PC_OFFSET] + curve->v[PC_GAIN] * hold.value);
    const double rates[SIZE] = {0, 0, (r - 1) / (span * f.density), r / (span * f.density)};
    for (int i = PC_GUESS; i <= PC_LAPSE; i++)
        follow(d, PC_OFFSET, i, rates[i]);
    for (int i = PC_GUESS; i <= PC_LAPSE; i++)
        for (int j = PC_GUESS; j <= PC_LAPSE; j++)
            d->hessian[i][j] += d->gradient[PC_OFFSET] * ((rates[i] + rates[j]) / span - f.bend * rates[i] * rates[j]);
}

static void evaluate(const pc_model *model, pc_points points, pc_hold hold, pc_curve *curve, pc_derivatives *d) {
    pc_curve_constrain(model, hold, curve);
    curve->log_likelihood = pc_log_likelihood(model, points, curve, d);
    if (hold.kind == PC_HOLD_LEVEL)
        follow_held_level(model, hold, curve, d);
    if (model->tied)
        follow(d, PC_GUESS, PC_LAPSE, 1);
}

/* Solves (damping |diag H| - H) step = gradient for the moving parameters. False unless that is positive definite. */
static bool solve(const pc_derivatives *d, const bool *moving, double damping, double *step) {
    double m[SIZE][SIZE];
    for (int i = 0; i < SIZE; i++) {
        for (int j = 0; j < SIZE; j++)
            m[i][j] = moving[i] && moving[j] ? -d->hessian[i][j] : i == j;
        m[i][i] += damping * (fabs(m[i][i]) + 1e-12);
        step[i] = moving[i] ? d->gradient[i] : 0;
    }
    for (int pivot = 0; pivot < SIZE; pivot++) {
        if (!(m[pivot][pivot] > 0))
            return false;
        for (int i = pivot + 1; i < SIZE; i++) {
            const double factor = m[i][pivot] / m[pivot][pivot];
            for (int j = pivot; j < SIZE; j++)
                m[i][j] -= factor * m[pivot][j];
            step[i] -= factor * step[pivot];
        }
    }
    for (int i = SIZE - 1; i >= 0; i--) {
        for (int j = i + 1; j < SIZE; j++)
            step[i] -= m[i][j] * step[j];
        step[i] /= m[i][i];
    }
    return true;
}

/* Stops the parameters that would leave the box in this direction; true if there were any. */
static bool stop_at_bounds(const box *bounds, const double *v, const double *direction, bool *moving) {
    bool stopped = false;
    for (int i = 0; i < SIZE; i++)
        if (moving[i] && (direction[i] > 0 ? v[i] >= bounds->high[i] : v[i] <= bounds->low[i])) {
            moving[i] = false;
            stopped = true;
        }
    return stopped;
}

/* Gives twice the gain that the step promises, or NaN if it needs more damping. */
static double propose(const box *bounds, const pc_curve *curve, const pc_derivatives *d, double damping, double *step) {
    bool moving[SIZE];
    for (int i = 0; i < SIZE; i++)
        moving[i] = bounds->low[i] < bounds->high[i];
    stop_at_bounds(bounds, curve->v, d->gradient, moving);
    do
        if (!solve(d, moving, damping, step))
            return NAN;
    while (stop_at_bounds(bounds, curve->v, step, moving));
    double promise = 0;
    for (int i = 0; i < SIZE; i++)
        promise += moving[i] ? step[i] * d->gradient[i] : 0;
    return promise;
}

double pc_curve_climb(const pc_model *model, pc_points points, pc_hold hold, pc_curve *curve) {
    const box bounds = bounds_of(model, hold);
    /* An estimate needs to be closer than a point on a profile, whose height alone is used. */
    const double enough = hold.kind == PC_HOLD_NOTHING ? 1e-12 : 1e-7;
    pc_derivatives here, there;
    evaluate(model, points, hold, curve, &here);
    double damping = 0, step[SIZE];
    for (int steps = 0; steps < MOST_STEPS && damping < 1e12; steps++) {
        const double promise = propose(&bounds, curve, &here, damping, step);
        if (promise < enough + 1e-15 * fabs(curve->log_likelihood))
            break;
        pc_curve next = {.log_likelihood = -INFINITY};
        if (isfinite(promise)) {
            for (int i = 0; i < SIZE; i++)
                next.v[i] = curve->v[i] + step[i];
            evaluate(model, points, hold, &next, &there);
        }
        if (next.log_likelihood > curve->log_likelihood) {
            *curve = next;
            here = there;
            damping = damping > 1e-6 ? damping / 8 : 0;
        } else {
            damping = damping ? damping * 6 : 0.01;
        }
    }
    return curve->v[PC_GAIN] * (hold.kind == PC_HOLD_GAIN ? here.gradient[PC_GAIN] : -here.gradient[PC_OFFSET]);
}
