/* The level with the least expected posterior entropy is the one whose answer says most about the parameters:
 * H(answer) - E[H(answer | parameters)]. The second term is linear in the posterior, so choosing a level takes two
 * dot products and no logarithm per grid point. */
#include <cblas.h>
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>

#include "analysis/adaptive.h"
#include "core/error.h"
#include "core/numerics.h"

struct percept_quest {
    int level_count, mu_count, sigma_count, cells;
    double *posterior, *thresholds; /* by mu, then sigma */
    double *p_correct, *entropy;    /* by level, then cell */
    double storage[];
};

static double binary_entropy(double p) {
    return -p * log(p) - (1 - p) * log1p(-p);
}

static double grid_point(double min, double max, int count, int index) {
    return count > 1 ? min + (max - min) * index / (count - 1) : (min + max) / 2;
}

static percept_status check_design(const percept_quest_design *d, percept_error *err) {
    if (!d->levels || d->level_count < 1 || d->mu_count < 2 || d->sigma_count < 1 ||
        (double)d->level_count * d->mu_count * d->sigma_count > 1 << 22)
        return pc_refuse(err, "QUEST+ needs a level, two values of mu and one of sigma, and at most 2^22 combinations");
    for (int i = 0; i < d->level_count; i++)
        if (!isfinite(d->levels[i]))
            return pc_refuse(err, "QUEST+ needs finite levels");
    if (!(d->mu_min < d->mu_max && d->sigma_min > 0 && d->sigma_min <= d->sigma_max) ||
        !isfinite(d->mu_max - d->mu_min + d->sigma_max))
        return pc_refuse(err, "QUEST+ needs rising, finite ranges of mu and sigma, with sigma above 0");
    if (!(d->guess >= 0 && d->lapse >= 0 && d->guess < d->criterion && d->criterion < 1 - d->lapse))
        return pc_refuse(err, "the criterion (%g) must lie between the guess rate (%g) and 1 - lapse (%g)",
                         d->criterion, d->guess, 1 - d->lapse);
    return PERCEPT_OK;
}

static void tabulate(const percept_quest_design *d, percept_quest *quest) {
    const double span = 1 - d->guess - d->lapse, z = gsl_cdf_ugaussian_Pinv((d->criterion - d->guess) / span);
    for (int cell = 0; cell < quest->cells; cell++) {
        const double mu = grid_point(d->mu_min, d->mu_max, d->mu_count, cell / d->sigma_count);
        const double sigma = grid_point(d->sigma_min, d->sigma_max, d->sigma_count, cell % d->sigma_count);
        quest->thresholds[cell] = mu + z * sigma;
        for (int level = 0; level < d->level_count; level++) {
            const double curve = d->guess + span * gsl_cdf_ugaussian_P((d->levels[level] - mu) / sigma);
            const double p = fmin(1 - 1e-9, fmax(1e-9, curve)); /* no answer may rule out the whole grid */
            quest->p_correct[level * quest->cells + cell] = p;
            quest->entropy[level * quest->cells + cell] = binary_entropy(p);
        }
    }
}

percept_status percept_quest_new(const percept_quest_design *design, percept_quest **quest, percept_error *err) {
    if (check_design(design, err))
        return pc_failed(err);
    const int cells = design->mu_count * design->sigma_count, table = cells * design->level_count;
    percept_quest *made = malloc(sizeof *made + 2 * sizeof(double) * (cells + table));
    if (!made)
        return pc_no_memory(err);
    *made = (percept_quest){design->level_count, design->mu_count, design->sigma_count, cells};
    made->posterior = made->storage;
    made->thresholds = made->posterior + cells;
    made->p_correct = made->thresholds + cells;
    made->entropy = made->p_correct + table;
    pc_numerics_prepare();
    tabulate(design, made);
    percept_quest_restart(made);
    *quest = made;
    return PERCEPT_OK;
}

static double expected(const percept_quest *quest, const double *values) {
    return cblas_ddot(quest->cells, quest->posterior, 1, values, 1);
}

int percept_quest_next(const percept_quest *quest) {
    int best = 0;
    double most = -INFINITY;
    for (int level = 0; level < quest->level_count; level++) {
        const double information = binary_entropy(expected(quest, quest->p_correct + level * quest->cells)) -
                                   expected(quest, quest->entropy + level * quest->cells);
        if (information > most) {
            most = information;
            best = level;
        }
    }
    return best;
}

percept_status percept_quest_answer(percept_quest *quest, int level, bool correct, percept_error *err) {
    if (level < 0 || level >= quest->level_count)
        return pc_refuse(err, "QUEST+ has levels 0 to %d, not %d", quest->level_count - 1, level);
    const double *p = quest->p_correct + level * quest->cells, p_right = expected(quest, p);
    const double scale = 1 / (correct ? p_right : 1 - p_right);
    for (int cell = 0; cell < quest->cells; cell++) {
        const double mass = quest->posterior[cell] * scale * (correct ? p[cell] : 1 - p[cell]);
        quest->posterior[cell] = mass > 1e-200 ? mass : 1e-200; /* subnormal numbers are slow */
    }
    cblas_dscal(quest->cells, 1 / cblas_dasum(quest->cells, quest->posterior, 1), quest->posterior, 1);
    return PERCEPT_OK;
}

percept_quest_estimate percept_quest_threshold(const percept_quest *quest) {
    const double mean = expected(quest, quest->thresholds);
    double variance = 0, peak = 0;
    for (int cell = 0; cell < quest->cells; cell++)
        variance += quest->posterior[cell] * pow(quest->thresholds[cell] - mean, 2);
    int mode = 0;
    for (int mu = 0; mu < quest->mu_count; mu++) {
        const double mass = cblas_dasum(quest->sigma_count, quest->posterior + mu * quest->sigma_count, 1);
        if (mass > peak) {
            peak = mass;
            mode = mu;
        }
    }
    return (percept_quest_estimate){mean, sqrt(variance), mode == 0 || mode == quest->mu_count - 1};
}

void percept_quest_restart(percept_quest *quest) {
    for (int cell = 0; cell < quest->cells; cell++)
        quest->posterior[cell] = 1.0 / quest->cells;
}

void percept_quest_free(percept_quest *quest) {
    free(quest);
}
