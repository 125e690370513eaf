/* Likelihood-ratio tests of whether groups have the same curve, threshold or width. */
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

#include "analysis/fits/climb.h"
#include "analysis/fits/joint.h"
#include "analysis/fits/profile.h"

static percept_status fit_pooled(const percept_fit_settings *settings, double beta, const percept_trials *groups,
                                 int count, pc_arena *arena, double *log_likelihood, percept_error *err) {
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
    pc_joint pooled;
    if (pc_joint_fit(settings, (pc_constraints){.beta = beta}, &(percept_trials){blocks, total}, 1, arena, &pooled,
                     err))
        return pc_failed(err);
    *log_likelihood = pooled.log_likelihood;
    return PERCEPT_OK;
}

/* The best common value lies between the groups' own. A grid closes in on it, since the sum may have several peaks. */
static double fit_with_common_value(const pc_joint *joint, pc_hold hold) {
    double low = INFINITY, high = -INFINITY, best = -INFINITY;
    for (const pc_member *member = joint->members; member < joint->members + joint->count; member++) {
        const double own = pc_hold_value(&member->model, hold, &member->best);
        if (member->reason || !isfinite(own))
            return NAN;
        low = fmin(low, pc_joint_value(&member->model, hold, own));
        high = fmax(high, pc_joint_value(&member->model, hold, own));
    }
    double peak = (low + high) / 2, spacing = (high - low) / 16;
    for (int round = 0, reach = 8; round < 16; round++, reach = 1, spacing /= 2) {
        const double centre = peak;
        for (int i = -reach; i <= reach; i += round ? 2 : 1) {
            hold.value = centre + i * spacing;
            const double height = pc_joint_height(joint, hold, PC_ALL_MEMBERS);
            peak = height > best ? hold.value : peak;
            best = fmax(best, height);
        }
    }
    return best;
}

static percept_status compare(const percept_fit_settings *settings, pc_constraints constraints,
                              const percept_trials *groups, int count, percept_hypothesis hypothesis, pc_arena *arena,
                              percept_ratio_test *test, percept_error *err) {
    pc_joint apart;
    if (pc_joint_fit(settings, constraints, groups, count, arena, &apart, err))
        return pc_failed(err);
    const bool widths_are_equal = constraints.beta || constraints.shares[PC_SHARED_BETA];
    double together = NAN;
    if (hypothesis == PERCEPT_SAME_CURVE &&
        fit_pooled(settings, constraints.beta, groups, count, arena, &together, err))
        return pc_failed(err);
    if (hypothesis == PERCEPT_SAME_THRESHOLD)
        together = fit_with_common_value(&apart, (pc_hold){.kind = PC_HOLD_LEVEL, .criterion = settings->criterion});
    if (hypothesis == PERCEPT_SAME_WIDTH && !widths_are_equal)
        together = fit_with_common_value(&apart, (pc_hold){.kind = PC_HOLD_GAIN});
    const int shared = constraints.shares[PC_SHARED_BETA] + constraints.shares[PC_SHARED_LAPSE];
    const double gain = apart.log_likelihood - together;
    test->df =
        (count - 1) * (hypothesis == PERCEPT_SAME_CURVE ? pc_model_free_count(&apart.members->model) - shared : 1);
    test->chi_square = gain < 1e-7 ? 0 : 2 * gain;
    test->p = isnan(test->chi_square) ? NAN : gsl_cdf_chisq_Q(test->chi_square, test->df);
    return PERCEPT_OK;
}

percept_status pc_fit_compare(const percept_fit_settings *settings, pc_constraints constraints,
                              const percept_trials *groups, int count, percept_hypothesis hypothesis,
                              percept_ratio_test *test, percept_error *err) {
    if (percept_fit_check(settings, err))
        return pc_failed(err);
    if (!groups || count < 2 || !test || (unsigned)hypothesis > PERCEPT_SAME_WIDTH)
        return pc_refuse(err, "a comparison needs two or more groups, a hypothesis and a place for its result");
    pc_arena arena = {0};
    const percept_status status = compare(settings, constraints, groups, count, hypothesis, &arena, test, err);
    pc_arena_free(&arena);
    return status;
}

percept_status percept_fit_compare(const percept_fit_settings *settings, const percept_trials *groups, int count,
                                   percept_hypothesis hypothesis, percept_ratio_test *test, percept_error *err) {
    return pc_fit_compare(settings, (pc_constraints){0}, groups, count, hypothesis, test, err);
}
