/* Profile-likelihood limits of one curve: one quantity is held still, and the likelihood maximised over the rest. */
#include <gsl/gsl_cdf.h>
#include <math.h>

#include "analysis/fits/profile.h"

#include "analysis/fits/search.h"

double pc_hold_value(const pc_model *model, pc_hold hold, const pc_curve *curve) {
    return hold.kind == PC_HOLD_GAIN ? log(curve->v[PC_GAIN]) : pc_curve_u(model, curve, hold.criterion);
}

/* Climbs from a curve that obeyed a nearby hold. */
static double climb_near(const pc_model *model, pc_hold hold, pc_curve *curve) {
    if (hold.kind == PC_HOLD_GAIN)
        pc_curve_turn(curve, exp(hold.value));
    return pc_curve_climb(model, model->points, hold, curve);
}

/* The limit on one side: where the root of twice the fall in log-likelihood, which is nearly linear in the distance,
 * reaches `goal`. Newton's steps follow one ridge within a bracket. Where they end, a search looks for a higher ridge,
 * and the walk goes on along that, searching at every step: such a ridge steepens towards a step at a tested level, too
 * fast for a climb to follow. */
static double find_limit(const pc_model *model, const pc_curve *best, pc_hold hold, double goal, double side) {
    const bool gain = hold.kind == PC_HOLD_GAIN;
    const double origin = pc_hold_value(model, hold, best), farthest = gain ? 25 : 1e4 * (1 + fabs(origin));
    double inside = 0, outside = INFINITY, distance = 2 * goal / sqrt(model->trials) / (gain ? 1 : best->v[PC_GAIN]);
    pc_curve ridge = *best, curve = *best;
    bool ragged = false;
    for (int steps = 0; steps < 300 && inside < farthest; steps++) {
        hold.value = origin + side * distance;
        double slope = side * climb_near(model, hold, &curve);
        if (ragged) {
            pc_curve_search(model, hold, &curve);
            slope = side * pc_curve_climb(model, model->points, hold, &curve);
        }
        const double root = sqrt(2 * fmax(0, best->log_likelihood - curve.log_likelihood));
        if (root < goal) {
            inside = distance;
            ridge = curve;
            if (distance >= outside) { /* that was judged on a lower ridge */
                outside = INFINITY;
                ragged = true;
            }
        } else {
            outside = distance;
        }
        double next = distance - (goal - root) * root / slope;
        const bool narrow = outside - inside < 1e-7 * inside;
        if (narrow && root < goal) {
            next = outside;
        } else if (narrow || fabs(root - goal) < 1e-3) {
            const double height = curve.log_likelihood;
            pc_curve_search(model, hold, &curve);
            if (curve.log_likelihood < (narrow ? best->log_likelihood - goal * goal / 2 : height) + 1e-4)
                return origin + side * (fabs(next - distance) < 0.01 * distance && !narrow ? next : distance);
            outside = INFINITY;
            ragged = true;
            continue;
        } else if (!(next > inside && next < fmin(outside, 4 * distance))) {
            next = isinf(outside) ? (gain ? 2 : 4) * distance : (inside + outside) / 2;
        }
        if (root > 1.5 * goal)
            curve = ridge;
        distance = fmin(next, farthest);
    }
    return side * INFINITY;
}

void pc_profile_limits(const pc_model *model, const pc_curve *best, double confidence, pc_limits *limits) {
    const double goal = gsl_cdf_ugaussian_Qinv((1 - confidence) / 2);
    for (int i = 0; i < limits->count; i++) {
        if (limits->holds[i].kind == PC_HOLD_GAIN && pc_model_has_fixed_gain(model))
            continue;
        limits->low[i] = find_limit(model, best, limits->holds[i], goal, -1);
        limits->high[i] = find_limit(model, best, limits->holds[i], goal, 1);
    }
}
