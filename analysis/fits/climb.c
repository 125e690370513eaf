/* Climbing the likelihood of one curve, perhaps with its level at a criterion or its gain held still. */
#include <math.h>
#include <string.h>

#include "analysis/fits/climb.h"

enum { SIZE = PC_CURVE_SIZE };

/* A held level needs asymptotes on either side of its criterion. */
static pc_summit_search bounds_of(const pc_model *model, pc_hold hold) {
    pc_summit_search bounds = {.size = SIZE};
    memcpy(bounds.low, model->low, sizeof model->low);
    memcpy(bounds.high, model->high, sizeof model->high);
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

static void set_followers(const pc_model *model, pc_hold hold, pc_curve *curve) {
    double *v = curve->v;
    if (model->tied)
        v[PC_GUESS] = v[PC_LAPSE];
    if (hold.kind == PC_HOLD_LEVEL)
        v[PC_OFFSET] =
            pc_sigmoid_quantile(model->sigmoid, pc_curve_share(curve, hold.criterion)) - v[PC_GAIN] * hold.value;
}

void pc_curve_constrain(const pc_model *model, pc_hold hold, pc_curve *curve) {
    const pc_summit_search bounds = bounds_of(model, hold);
    double *v = curve->v;
    for (int i = 0; i < SIZE; i++)
        v[i] = v[i] < bounds.low[i] ? bounds.low[i] : v[i] > bounds.high[i] ? bounds.high[i] : v[i];
    set_followers(model, hold, curve);
}

void pc_curve_turn(pc_curve *curve, double gain) {
    const double middle = curve->v[PC_GAIN] > 0 ? -curve->v[PC_OFFSET] / curve->v[PC_GAIN] : 0;
    curve->v[PC_OFFSET] += (curve->v[PC_GAIN] - gain) * fmax(-1, fmin(1, middle));
    curve->v[PC_GAIN] = gain;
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

typedef struct {
    const pc_model *model;
    pc_points points;
    pc_hold hold;
} landscape;

static double evaluate(const void *context, double *point, pc_derivatives *d) {
    const landscape *l = context;
    pc_curve curve;
    memcpy(curve.v, point, sizeof curve.v);
    set_followers(l->model, l->hold, &curve);
    memcpy(point, curve.v, sizeof curve.v);
    const double height = pc_log_likelihood(l->model, l->points, &curve, d);
    if (l->hold.kind == PC_HOLD_LEVEL)
        follow_held_level(l->model, l->hold, &curve, d);
    if (l->model->tied)
        follow(d, PC_GUESS, PC_LAPSE, 1);
    return height;
}

static pc_summit_search search_of(const landscape *l) {
    pc_summit_search search = bounds_of(l->model, l->hold);
    /* An estimate needs to be closer than a point on a profile, whose height alone is used. */
    search.enough = l->hold.kind == PC_HOLD_NOTHING ? 1e-12 : 1e-7;
    search.evaluate = evaluate;
    search.context = l;
    return search;
}

double pc_curve_climb(const pc_model *model, pc_points points, pc_hold hold, pc_curve *curve) {
    const landscape l = {.model = model, .points = points, .hold = hold};
    const pc_summit_search search = search_of(&l);
    pc_derivatives top;
    curve->log_likelihood = pc_newton_climb(&search, curve->v, &top);
    return curve->v[PC_GAIN] * (hold.kind == PC_HOLD_GAIN ? top.gradient[PC_GAIN] : -top.gradient[PC_OFFSET]);
}

void pc_curve_climb_for_profile(const pc_model *model, pc_hold hold, pc_curve *curve, pc_derivatives *profile) {
    const landscape l = {.model = model, .points = model->points, .hold = hold};
    const pc_summit_search search = search_of(&l);
    curve->log_likelihood = pc_newton_climb(&search, curve->v, profile);
    pc_newton_profile(&search, curve->v, profile);
}
