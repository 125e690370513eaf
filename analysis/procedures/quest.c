/* The level with the least expected posterior entropy is the one whose answer says most about the parameters:
 * H(answer) - E[H(answer | parameters)]. The second term is linear in the posterior, so choosing a level takes two
 * dot products and no logarithm per grid point. */
#include <cblas.h>
#include <math.h>
#include <stdlib.h>

#include "analysis/adaptive.h"
#include "analysis/procedures/posterior.h"
#include "core/numerics.h"

enum { MOST_POINTS = 1024, MOST_COMBINATIONS = 1 << 22, Z_STEPS = 1024 };

static const double z_reach = 6;

struct percept_quest {
    pc_arena arena;
    pc_posterior_model model;
    pc_posterior_level *levels;
    int level_count, mu_count, sigma_count, points;
    double *posterior, *thresholds; /* by point; on a fixed grid, by mu and then sigma */
    double *p_correct, *entropy;    /* by level, then point */
    /* For a continuous prior, whose points are laid anew so often that a table of the curve pays. */
    pc_posterior_cell *cells;
    double p_by_z[Z_STEPS + 1], entropy_by_z[Z_STEPS + 1];
};

static double binary_entropy(double p) {
    return -p * log(p) - (1 - p) * log1p(-p);
}

static double grid_point(double min, double max, int count, int index) {
    return count > 1 ? min + (max - min) * index / (count - 1) : (min + max) / 2;
}

static percept_status check_design(const percept_quest_design *d, bool continuous, percept_error *err) {
    const double points = continuous ? MOST_POINTS : (double)d->mu_count * d->sigma_count;
    if (!d->levels || d->level_count < 1 || (!continuous && (d->mu_count < 2 || d->sigma_count < 1)) ||
        d->level_count * points > MOST_COMBINATIONS)
        return pc_refuse(err, "QUEST+ needs a level, two values of mu and one of sigma, and at most 2^22 combinations");
    for (int i = 0; i < d->level_count; i++)
        if (!isfinite(d->levels[i]))
            return pc_refuse(err, "QUEST+ needs finite levels");
    const bool sigma_is_positive = d->sigma_min > 0 || (continuous && d->sigma_min == 0 && d->sigma_max > 0);
    if (!(d->mu_min < d->mu_max && sigma_is_positive && d->sigma_min <= d->sigma_max) ||
        !isfinite(d->mu_max - d->mu_min + d->sigma_max))
        return pc_refuse(err, "QUEST+ needs rising, finite ranges of mu and sigma, with sigma above 0");
    if (!(d->guess >= 0 && d->lapse >= 0 && d->guess < d->criterion && d->criterion < 1 - d->lapse))
        return pc_refuse(err, "the criterion (%g) must lie between the guess rate (%g) and 1 - lapse (%g)",
                         d->criterion, d->guess, 1 - d->lapse);
    return PERCEPT_OK;
}

static void lay_fixed_grid(percept_quest *quest) {
    const pc_posterior_prior *prior = &quest->model.prior;
    for (int point = 0; point < quest->points; point++) {
        const double mu = grid_point(prior->mu_min, prior->mu_max, quest->mu_count, point / quest->sigma_count);
        const double sigma =
            grid_point(prior->sigma_min, prior->sigma_max, quest->sigma_count, point % quest->sigma_count);
        quest->thresholds[point] = mu + quest->model.criterion_z * sigma;
        for (int level = 0; level < quest->level_count; level++) {
            const double p = pc_posterior_accuracy(prior, (quest->levels[level].level - mu) / sigma);
            quest->p_correct[level * quest->points + point] = p;
            quest->entropy[level * quest->points + point] = binary_entropy(p);
        }
    }
}

static void tabulate_curve(percept_quest *quest) {
    for (int i = 0; i <= Z_STEPS; i++) {
        quest->p_by_z[i] = pc_posterior_accuracy(&quest->model.prior, grid_point(-z_reach, z_reach, Z_STEPS + 1, i));
        quest->entropy_by_z[i] = binary_entropy(quest->p_by_z[i]);
    }
}

static void follow_posterior(percept_quest *quest) {
    pc_posterior sample = {.cells = quest->cells, .room = MOST_POINTS};
    pc_posterior_refine(&quest->model, quest->levels, quest->level_count, PC_FOR_A_SAMPLE, &sample);
    quest->points = sample.count;
    for (int point = 0; point < quest->points; point++) {
        const pc_posterior_cell *cell = &quest->cells[point];
        const double steps_per_level = Z_STEPS / (2 * z_reach * cell->sigma);
        quest->posterior[point] = cell->weight;
        for (int level = 0; level < quest->level_count; level++) {
            const double place = (quest->levels[level].level - cell->mu) * steps_per_level + (Z_STEPS + 1) / 2.0;
            const int step = place < 0 ? 0 : place > Z_STEPS ? Z_STEPS : (int)place;
            quest->p_correct[level * quest->points + point] = quest->p_by_z[step];
            quest->entropy[level * quest->points + point] = quest->entropy_by_z[step];
        }
    }
}

percept_status percept_quest_new(const percept_quest_design *design, percept_quest **quest, percept_error *err) {
    return pc_quest_new(design, false, quest, err);
}

percept_status pc_quest_new(const percept_quest_design *design, bool gumbel, percept_quest **quest,
                            percept_error *err) {
    const bool continuous = design->mu_count == 0 && design->sigma_count == 0;
    if (check_design(design, continuous, err))
        return pc_failed(err);
    percept_quest *made = calloc(1, sizeof *made);
    if (!made)
        return pc_no_memory(err);
    made->level_count = design->level_count;
    made->mu_count = design->mu_count;
    made->sigma_count = design->sigma_count;
    made->points = continuous ? MOST_POINTS : design->mu_count * design->sigma_count;
    made->levels = PC_NEW(&made->arena, pc_posterior_level, made->level_count);
    made->posterior = PC_NEW(&made->arena, double, made->points);
    made->thresholds = PC_NEW(&made->arena, double, made->points);
    made->p_correct = PC_NEW(&made->arena, double, made->points * made->level_count);
    made->entropy = PC_NEW(&made->arena, double, made->points * made->level_count);
    made->cells = continuous ? PC_NEW(&made->arena, pc_posterior_cell, PC_POSTERIOR_CELLS) : NULL;
    if (made->arena.failed) {
        percept_quest_free(made);
        return pc_no_memory(err);
    }
    for (int i = 0; i < made->level_count; i++)
        made->levels[i].level = design->levels[i];
    const pc_posterior_prior prior = {.mu_min = design->mu_min,
                                      .mu_max = design->mu_max,
                                      .sigma_min = design->sigma_min,
                                      .sigma_max = design->sigma_max,
                                      .guess = design->guess,
                                      .lapse = design->lapse,
                                      .margin = 1e-9,
                                      .criterion = design->criterion,
                                      .gumbel = gumbel};
    pc_numerics_prepare();
    pc_posterior_model_make(&prior, &made->model);
    if (continuous)
        tabulate_curve(made);
    else
        lay_fixed_grid(made);
    percept_quest_restart(made);
    *quest = made;
    return PERCEPT_OK;
}

static double expected(const percept_quest *quest, const double *values) {
    return cblas_ddot(quest->points, quest->posterior, 1, values, 1);
}

int percept_quest_next(const percept_quest *quest) {
    int best = 0;
    double most = -INFINITY;
    for (int level = 0; level < quest->level_count; level++) {
        const double information = binary_entropy(expected(quest, quest->p_correct + level * quest->points)) -
                                   expected(quest, quest->entropy + level * quest->points);
        if (information > most) {
            most = information;
            best = level;
        }
    }
    return best;
}

percept_status percept_quest_answer(percept_quest *quest, int level, bool correct, percept_error *err) {
    const double heaviest_point = 0.04;
    if (level < 0 || level >= quest->level_count)
        return pc_refuse(err, "QUEST+ has levels 0 to %d, not %d", quest->level_count - 1, level);
    quest->levels[level].right += correct;
    quest->levels[level].wrong += !correct;
    const double *p = quest->p_correct + level * quest->points, p_right = expected(quest, p);
    const double scale = 1 / (correct ? p_right : 1 - p_right);
    for (int point = 0; point < quest->points; point++) {
        const double mass = quest->posterior[point] * scale * (correct ? p[point] : 1 - p[point]);
        quest->posterior[point] = mass > 1e-200 ? mass : 1e-200; /* subnormal numbers are slow */
    }
    cblas_dscal(quest->points, 1 / cblas_dasum(quest->points, quest->posterior, 1), quest->posterior, 1);
    if (quest->cells && quest->posterior[cblas_idamax(quest->points, quest->posterior, 1)] > heaviest_point)
        follow_posterior(quest);
    return PERCEPT_OK;
}

static percept_quest_estimate estimate_on_fixed_grid(const percept_quest *quest) {
    const double mean = expected(quest, quest->thresholds);
    double variance = 0, peak = 0;
    for (int point = 0; point < quest->points; point++)
        variance += quest->posterior[point] * pow(quest->thresholds[point] - mean, 2);
    int mode = 0;
    for (int mu = 0; mu < quest->mu_count; mu++) {
        const double mass = cblas_dasum(quest->sigma_count, quest->posterior + mu * quest->sigma_count, 1);
        if (mass > peak) {
            peak = mass;
            mode = mu;
        }
    }
    return (percept_quest_estimate){
        .threshold = mean, .sd = sqrt(variance), .at_edge = mode == 0 || mode == quest->mu_count - 1};
}

/* The cells are scratch space here: the points were copied out of them. */
percept_quest_estimate percept_quest_threshold(const percept_quest *quest) {
    if (!quest->cells)
        return estimate_on_fixed_grid(quest);
    pc_posterior fine = {.cells = quest->cells, .room = PC_POSTERIOR_CELLS};
    pc_posterior_refine(&quest->model, quest->levels, quest->level_count, PC_FOR_THE_MEAN, &fine);
    bool some_below = false, some_above = false;
    for (int i = 0; i < quest->level_count; i++) {
        some_below |= quest->levels[i].level <= fine.mean;
        some_above |= quest->levels[i].level >= fine.mean;
    }
    return (percept_quest_estimate){.threshold = fine.mean, .sd = fine.sd, .at_edge = !some_below || !some_above};
}

void percept_quest_restart(percept_quest *quest) {
    for (int i = 0; i < quest->level_count; i++)
        quest->levels[i].right = quest->levels[i].wrong = 0;
    if (quest->cells) {
        follow_posterior(quest);
        return;
    }
    for (int point = 0; point < quest->points; point++)
        quest->posterior[point] = 1.0 / quest->points;
}

void percept_quest_free(percept_quest *quest) {
    if (quest)
        pc_arena_free(&quest->arena);
    free(quest);
}
