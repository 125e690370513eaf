/* Profile-likelihood limits and likelihood-ratio tests. Both hold one quantity still and maximise over the rest. */
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

#include "analysis/psychometric_model.h"
#include "core/numerics.h"

double pc_hold_value(const pc_model *model, pc_hold hold, const pc_curve *curve) {
    return hold.kind == PC_HOLD_GAIN ? log(curve->v[PC_GAIN]) : pc_curve_u(model, curve, hold.criterion);
}

/* Climbs from a curve that obeyed a nearby hold. A change of gain turns it about the middle of its data. */
static double climb_near(const pc_model *model, pc_hold hold, pc_curve *curve) {
    if (hold.kind == PC_HOLD_GAIN) {
        const double pivot = fmax(-1, fmin(1, -curve->v[PC_OFFSET] / curve->v[PC_GAIN]));
        curve->v[PC_OFFSET] += (curve->v[PC_GAIN] - exp(hold.value)) * pivot;
    }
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
        limits->low[i] = find_limit(model, best, limits->holds[i], goal, -1);
        limits->high[i] = find_limit(model, best, limits->holds[i], goal, 1);
    }
}

typedef struct {
    pc_model model;
    pc_curve best;
    bool has_estimate;
} fitted;

static percept_status fit_group(const percept_fit_settings *settings, percept_trials trials, pc_arena *arena,
                                fitted *group, percept_error *err) {
    if (pc_model_make(settings, trials, arena, &group->model, err))
        return pc_failed(err);
    group->has_estimate = !pc_curve_fit(&group->model, settings->direction, &group->best);
    return PERCEPT_OK;
}

static percept_status fit_together(const percept_fit_settings *settings, const percept_trials *groups, int count,
                                   pc_arena *arena, double *log_likelihood, percept_error *err) {
    int total = 0;
    for (int i = 0; i < count; i++)
        if (__builtin_add_overflow(total, groups[i].count, &total))
            return pc_refuse(err, "the groups have too many blocks");
    percept_block *blocks = PC_NEW(arena, percept_block, total);
    if (!blocks)
        return pc_no_memory(err);
    for (int i = 0, at = 0; i < count; at += groups[i++].count)
        if (groups[i].count)
            memcpy(blocks + at, groups[i].blocks, groups[i].count * sizeof *blocks);
    fitted all;
    if (fit_group(settings, (percept_trials){blocks, total}, arena, &all, err))
        return pc_failed(err);
    *log_likelihood = all.best.log_likelihood;
    return PERCEPT_OK;
}

/* Groups map their axes differently, so a shared value is the place on the axis or the log of the gain per unit. */
static double to_shared(const pc_model *model, pc_hold hold, double value) {
    return hold.kind == PC_HOLD_GAIN ? value - log(fabs(model->scale)) : model->centre + model->scale * value;
}

static double profile_sum(const fitted *groups, int count, pc_hold hold, double shared) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
        const pc_model *model = &groups[i].model;
        hold.value = (shared - to_shared(model, hold, 0)) / (hold.kind == PC_HOLD_GAIN ? 1 : model->scale);
        pc_curve curve = groups[i].best;
        climb_near(model, hold, &curve);
        pc_curve_search(model, hold, &curve);
        sum += curve.log_likelihood;
    }
    return sum;
}

/* The best shared value lies between the groups' own. A grid closes in on it, since the sum may have several peaks. */
static double fit_sharing(const fitted *groups, int count, pc_hold hold) {
    double low = INFINITY, high = -INFINITY, best = -INFINITY;
    for (int i = 0; i < count; i++) {
        const double own = pc_hold_value(&groups[i].model, hold, &groups[i].best);
        if (!groups[i].has_estimate || !isfinite(own))
            return NAN;
        low = fmin(low, to_shared(&groups[i].model, hold, own));
        high = fmax(high, to_shared(&groups[i].model, hold, own));
    }
    double peak = (low + high) / 2, spacing = (high - low) / 16;
    for (int round = 0, reach = 8; round < 16; round++, reach = 1, spacing /= 2) {
        const double centre = peak;
        for (int i = -reach; i <= reach; i += round ? 2 : 1) {
            const double height = profile_sum(groups, count, hold, centre + i * spacing);
            peak = height > best ? centre + i * spacing : peak;
            best = fmax(best, height);
        }
    }
    return best;
}

static percept_status compare(const percept_fit_settings *settings, const percept_trials *groups, int count,
                              percept_hypothesis hypothesis, pc_arena *arena, percept_ratio_test *test,
                              percept_error *err) {
    fitted *fits = PC_NEW(arena, fitted, count);
    if (!fits)
        return pc_no_memory(err);
    double apart = 0, together;
    for (int i = 0; i < count; i++) {
        if (fit_group(settings, groups[i], arena, &fits[i], err))
            return pc_failed(err);
        apart += fits[i].best.log_likelihood;
    }
    const pc_hold hold = {hypothesis == PERCEPT_SAME_WIDTH ? PC_HOLD_GAIN : PC_HOLD_LEVEL, settings->criterion};
    if (hypothesis != PERCEPT_SAME_CURVE)
        together = fit_sharing(fits, count, hold);
    else if (fit_together(settings, groups, count, arena, &together, err))
        return pc_failed(err);
    test->df = (count - 1) * (hypothesis == PERCEPT_SAME_CURVE ? pc_model_free_count(&fits[0].model) : 1);
    test->chi_square = apart - together < 1e-7 ? 0 : 2 * (apart - together);
    test->p = isnan(test->chi_square) ? NAN : gsl_cdf_chisq_Q(test->chi_square, test->df);
    return PERCEPT_OK;
}

percept_status percept_fit_compare(const percept_fit_settings *settings, const percept_trials *groups, int count,
                                   percept_hypothesis hypothesis, percept_ratio_test *test, percept_error *err) {
    if (percept_fit_check(settings, err))
        return pc_failed(err);
    if (!groups || count < 2 || !test || (unsigned)hypothesis > PERCEPT_SAME_WIDTH)
        return pc_refuse(err, "a comparison needs two or more groups, a hypothesis and a place for its result");
    pc_numerics_prepare();
    pc_arena arena = {0};
    const percept_status status = compare(settings, groups, count, hypothesis, &arena, test, err);
    pc_arena_free(&arena);
    return status;
}
