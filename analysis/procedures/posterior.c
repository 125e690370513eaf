#include "analysis/procedures/posterior.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* Beyond this the normal curve is within 1e-9 of its asymptote, and the Gumbel within 1e-4. */
static const double z_reach = 6, gumbel_scale = 1.5;

typedef struct {
    const pc_posterior_model *model;
    const pc_posterior_level *levels;
    int level_count;
    pc_posterior_purpose purpose;
    pc_posterior *posterior;
    double log_total, scale; /* as last summed; the scale is what errors in the mean are small against */
} refinement;

static double clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}

double pc_posterior_accuracy(const pc_posterior_prior *prior, double z) {
    const double share = prior->gumbel ? 1 - exp2(-exp(gumbel_scale * z)) : 0.5 * erfc(-z / M_SQRT2);
    const double p = prior->guess + (1 - prior->guess - prior->lapse) * share;
    return clamp(p, prior->margin, 1 - prior->margin);
}

static double z_for(const pc_posterior_prior *prior, double accuracy) {
    const double share = clamp((accuracy - prior->guess) / (1 - prior->guess - prior->lapse), 1e-12, 1 - 1e-12);
    return prior->gumbel ? log(-log2(1 - share)) / gumbel_scale : gsl_cdf_ugaussian_Pinv(share);
}

void pc_posterior_model_make(const pc_posterior_prior *prior, pc_posterior_model *model) {
    model->prior = *prior;
    model->criterion_z = z_for(prior, prior->criterion);
    for (int i = 0; i < PC_COUNT(model->terms); i++) {
        const double p = pc_posterior_accuracy(prior, z_reach * (2.0 * i / PC_POSTERIOR_STEPS - 1));
        model->terms[i].log_right = log(p);
        model->terms[i].log_wrong = log1p(-p);
    }
}

static double log_likelihood(const pc_posterior_model *model, const pc_posterior_level *level, double z) {
    const double place = (clamp(z, -z_reach, z_reach) + z_reach) * (PC_POSTERIOR_STEPS / (2 * z_reach));
    const int i = (int)place;
    const double below = level->right * model->terms[i].log_right + level->wrong * model->terms[i].log_wrong;
    const double above = level->right * model->terms[i + 1].log_right + level->wrong * model->terms[i + 1].log_wrong;
    return below + (place - i) * (above - below);
}

static double threshold_at(const pc_posterior_model *model, const pc_posterior_cell *cell) {
    return cell->mu + model->criterion_z * cell->sigma;
}

/* Gives the cell its mass by the midpoint rule, and a bound on how wrong that may be. */
static void weigh(const refinement *r, pc_posterior_cell *cell) {
    const double slope = 1 / cell->sigma;
    const double steepest = 1 / fmax(cell->sigma - cell->sigma_reach, 1e-9 * cell->sigma);
    const double flattest = 1 / (cell->sigma + cell->sigma_reach);
    double centre = 0, most = 0, least = 0;
    for (const pc_posterior_level *level = r->levels; level < r->levels + r->level_count; level++) {
        if (level->right + level->wrong == 0)
            continue;
        const double gap = level->level - cell->mu;
        const double low_gap = gap - cell->mu_reach, high_gap = gap + cell->mu_reach;
        const double low_z = low_gap * (low_gap < 0 ? steepest : flattest);
        const double high_z = high_gap * (high_gap > 0 ? steepest : flattest);
        const double at_low = log_likelihood(r->model, level, low_z);
        const double at_high = log_likelihood(r->model, level, high_z);
        centre += log_likelihood(r->model, level, gap * slope);
        least += at_low < at_high ? at_low : at_high;
        if (level->best_z > low_z && level->best_z < high_z)
            most += log_likelihood(r->model, level, level->best_z);
        else
            most += at_low < at_high ? at_high : at_low;
    }
    const double log_area = log(cell->mu_reach * (cell->sigma_reach > 0 ? cell->sigma_reach : 1));
    cell->log_mass = log_area + centre;
    cell->log_doubt = log_area + most;
    if (r->purpose == PC_FOR_THE_MEAN)
        cell->log_doubt += log(fmax(1e-300, -expm1(least - most)));
}

/* Mass far from the mean moves it more. */
static void prioritise(const refinement *r, pc_posterior_cell *cell) {
    const double distance = fabs(threshold_at(r->model, cell) - r->posterior->mean);
    cell->priority = cell->log_doubt + (r->purpose == PC_FOR_THE_MEAN ? log1p(distance / r->scale) : 0);
}

static void summarise(refinement *r) {
    pc_posterior *p = r->posterior;
    pc_posterior_cell *const end = p->cells + p->count;
    double peak = -INFINITY, total = 0, variance = 0;
    for (const pc_posterior_cell *cell = p->cells; cell < end; cell++)
        peak = cell->log_mass > peak ? cell->log_mass : peak;
    for (pc_posterior_cell *cell = p->cells; cell < end; cell++) {
        cell->weight = exp(clamp(cell->log_mass - peak, -400, 0));
        total += cell->weight;
    }
    p->mean = 0;
    for (pc_posterior_cell *cell = p->cells; cell < end; cell++) {
        cell->weight /= total;
        p->mean += cell->weight * threshold_at(r->model, cell);
    }
    for (const pc_posterior_cell *cell = p->cells; cell < end; cell++) {
        const double gap = threshold_at(r->model, cell) - p->mean, along = r->model->criterion_z * cell->sigma_reach;
        variance += cell->weight * (gap * gap + (cell->mu_reach * cell->mu_reach + along * along) / 3);
    }
    p->sd = sqrt(variance);
    r->log_total = peak + log(total);
    r->scale = fmax(fabs(p->mean), 0.1 * p->sd);
}

/* The cells are a binary heap, with the highest priority first. */
static void sink(pc_posterior *p, int place) {
    const pc_posterior_cell cell = p->cells[place];
    for (int child; (child = 2 * place + 1) < p->count; place = child) {
        child += child + 1 < p->count && p->cells[child + 1].priority > p->cells[child].priority;
        if (!(p->cells[child].priority > cell.priority))
            break;
        p->cells[place] = p->cells[child];
    }
    p->cells[place] = cell;
}

static void push(pc_posterior *p, pc_posterior_cell cell) {
    int place = p->count++;
    for (; place > 0 && p->cells[(place - 1) / 2].priority < cell.priority; place = (place - 1) / 2)
        p->cells[place] = p->cells[(place - 1) / 2];
    p->cells[place] = cell;
}

/* Near the curve's slope, z changes about as fast with mu as with sigma, so cells are kept square. */
static void halve_first(const refinement *r) {
    pc_posterior *p = r->posterior;
    pc_posterior_cell halves[2] = {p->cells[0], p->cells[0]};
    for (int i = 0; i < 2; i++) {
        pc_posterior_cell *half = &halves[i];
        if (half->mu_reach >= half->sigma_reach) {
            half->mu_reach /= 2;
            half->mu += i ? half->mu_reach : -half->mu_reach;
        } else {
            half->sigma_reach /= 2;
            half->sigma += i ? half->sigma_reach : -half->sigma_reach;
        }
        weigh(r, half);
        prioritise(r, half);
    }
    p->cells[0] = halves[0];
    sink(p, 0);
    push(p, halves[1]);
}

void pc_posterior_refine(const pc_posterior_model *model, pc_posterior_level *levels, int level_count,
                         pc_posterior_purpose purpose, pc_posterior *posterior) {
    const pc_posterior_prior *prior = &model->prior;
    const double log_tolerance = log(purpose == PC_FOR_THE_MEAN ? 1.0 / 300 : 1.0 / 128);
    for (pc_posterior_level *level = levels; level < levels + level_count; level++)
        level->best_z = z_for(prior, level->right / fmax(1, level->right + level->wrong));
    refinement r = {
        .model = model, .levels = levels, .level_count = level_count, .purpose = purpose, .posterior = posterior};
    pc_posterior *p = posterior;
    p->count = 1;
    p->cells[0] = (pc_posterior_cell){.mu = (prior->mu_min + prior->mu_max) / 2,
                                      .sigma = (prior->sigma_min + prior->sigma_max) / 2,
                                      .mu_reach = (prior->mu_max - prior->mu_min) / 2,
                                      .sigma_reach = (prior->sigma_max - prior->sigma_min) / 2};
    weigh(&r, p->cells);
    /* The total, against which doubts are judged, is summed again each time the cells have grown by half. */
    for (int before = 0; before < p->count;) {
        before = p->count;
        summarise(&r);
        for (int i = p->count - 1; i >= 0; i--) {
            prioritise(&r, &p->cells[i]);
            sink(p, i);
        }
        const int limit = (int)fmin(p->room, 1.5 * before + 8);
        while (p->count < limit && p->cells[0].priority > r.log_total + log_tolerance)
            halve_first(&r);
    }
}
