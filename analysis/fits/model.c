/* The sigmoids, the pooled data and the binomial likelihood. */
#include "analysis/fits/model.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>

/* Keeps logarithms, and the squared ratios of the Hessian, finite. */
static const double least_chance = 1e-100;

pc_sigmoid_value pc_sigmoid(percept_sigmoid sigmoid, double z) {
    if (sigmoid == PERCEPT_WEIBULL || sigmoid == PERCEPT_GUMBEL) {
        const double e = exp(z < 7 ? z : 7), tail = exp(-e);
        return (pc_sigmoid_value){
            .cdf = e < 1e-3 ? -expm1(-e) : 1 - tail, .tail = tail, .density = e * tail, .bend = 1 - e};
    }
    const bool normal = sigmoid == PERCEPT_NORMAL;
    const double far = fabs(z) < (normal ? 30 : 500) ? fabs(z) : normal ? 30 : 500;
    const double small = normal ? 0.5 * erfc(far * M_SQRT1_2) : 1 / (1 + exp(far));
    const double cdf = z < 0 ? small : 1 - small, tail = z < 0 ? 1 - small : small;
    if (normal)
        return (pc_sigmoid_value){.cdf = cdf,
                                  .tail = tail,
                                  .density = exp(-0.5 * far * far) * (M_2_SQRTPI * M_SQRT1_2 / 2),
                                  .bend = copysign(far, -z)};
    return (pc_sigmoid_value){.cdf = cdf, .tail = tail, .density = cdf * tail, .bend = tail - cdf};
}

double pc_sigmoid_quantile(percept_sigmoid sigmoid, double share) {
    if (share <= 0 || share >= 1)
        return share <= 0 ? -INFINITY : INFINITY;
    return sigmoid == PERCEPT_NORMAL     ? gsl_cdf_ugaussian_Pinv(share)
           : sigmoid == PERCEPT_LOGISTIC ? log(share / (1 - share))
                                         : log(-log1p(-share));
}

static int by_u(const void *first, const void *second) {
    const double a = ((const pc_point *)first)->u, b = ((const pc_point *)second)->u;
    return (a > b) - (a < b);
}

static percept_status gather(percept_trials trials, pc_model *model, percept_error *err) {
    pc_points *points = &model->points;
    for (const percept_block *block = trials.blocks; block < trials.blocks + trials.count; block++) {
        if (!(fabs(block->level) <= 1e100))
            return pc_refuse(err, "a level of %g is beyond the limit of 1e100", block->level);
        if (block->yes < 0 || block->yes > block->total)
            return pc_refuse(err, "%d of %d trials is not a possible count", block->yes, block->total);
        if (model->log_axis && block->level < 0)
            return pc_refuse(err,
                             "a log axis or a Weibull cannot take the level %g; for levels that are logarithms, the "
                             "Gumbel on a linear axis is the Weibull",
                             block->level);
        if (block->total)
            points->at[points->count++] =
                (pc_point){model->log_axis ? log(block->level) : block->level, block->yes, block->total - block->yes};
        model->trials += block->total;
    }
    return PERCEPT_OK;
}

/* Levels that differ only by rounding, as a staircase's sums do, are one level. */
static void pool(pc_points *points) {
    qsort(points->at, points->count, sizeof *points->at, by_u);
    int kept = 0;
    for (int i = 0; i < points->count; i++) {
        const pc_point next = points->at[i];
        pc_point *last = &points->at[kept ? kept - 1 : 0];
        const double typical = fmax(fabs(next.u), fabs(points->at[points->count - 1].u));
        if (kept && (next.u == last->u || next.u - last->u < 1e-13 * typical))
            *last = (pc_point){last->u, last->yes + next.yes, last->no + next.no};
        else
            points->at[kept++] = next;
    }
    points->count = kept;
}

static void set_bounds(const percept_fit_settings *settings, pc_model *model) {
    model->low[PC_OFFSET] = -INFINITY;
    model->high[PC_OFFSET] = model->high[PC_GAIN] = INFINITY;
    model->low[PC_LAPSE] = fmax(0, settings->lapse);
    model->high[PC_LAPSE] = settings->lapse == PERCEPT_FREE ? settings->max_lapse : settings->lapse;
    model->low[PC_GUESS] = fmax(0, settings->guess);
    model->high[PC_GUESS] = settings->guess == PERCEPT_FREE ? settings->max_guess : model->low[PC_GUESS];
}

percept_status pc_model_make(const percept_fit_settings *settings, percept_trials trials, pc_arena *arena,
                             pc_model *model, percept_error *err) {
    if (trials.count < 0 || (trials.count && !trials.blocks))
        return pc_refuse(err, "the trials are missing");
    *model = (pc_model){.sigmoid = settings->sigmoid,
                        .log_axis = settings->log_axis || settings->sigmoid == PERCEPT_WEIBULL,
                        .tied = settings->guess == PERCEPT_EQUAL,
                        .scale = 1,
                        .points.at = PC_NEW(arena, pc_point, trials.count + 1)};
    pc_point *at = model->points.at;
    if (!at)
        return pc_no_memory(err);
    if (gather(trials, model, err))
        return pc_failed(err);
    pool(&model->points);
    set_bounds(settings, model);
    model->first = isinf(at[0].u) != 0;
    model->last = model->points.count - 1;
    if (model->last >= model->first)
        model->centre = (at[model->first].u + at[model->last].u) / 2;
    if (model->last > model->first)
        model->scale = (at[model->last].u - at[model->first].u) / 2;
    if (model->scale < 1e-100)
        return pc_refuse(err, "the levels span less than the limit of 1e-100");
    for (int i = 0; i <= model->last; i++)
        at[i].u = (at[i].u - model->centre) / model->scale;
    return PERCEPT_OK;
}

void pc_model_reverse(pc_model *model) {
    pc_point *at = model->points.at;
    const int end = model->points.count - 1, first = model->first;
    for (int i = 0; i <= end - i; i++) {
        const pc_point left = at[i], right = at[end - i];
        at[i] = (pc_point){-right.u, right.yes, right.no};
        at[end - i] = (pc_point){-left.u, left.yes, left.no};
    }
    model->first = end - model->last;
    model->last = end - first;
    model->scale = -model->scale;
}

void pc_model_fix_beta(pc_model *model, double beta) {
    model->low[PC_GAIN] = model->high[PC_GAIN] = beta * fabs(model->scale);
}

int pc_model_free_count(const pc_model *model) {
    int count = 0;
    for (int i = 0; i < PC_CURVE_SIZE; i++)
        count += model->low[i] < model->high[i];
    return count;
}

double pc_model_u(const pc_model *model, double level) {
    return ((model->log_axis ? log(level) : level) - model->centre) / model->scale;
}

double pc_model_level(const pc_model *model, double u) {
    const double place = model->centre + model->scale * u;
    return model->log_axis ? exp(place) : place;
}

pc_points pc_points_merge(pc_points points, int most, pc_point *room) {
    if (points.count <= most)
        return points;
    double total = 0, done = 0;
    for (int i = 0; i < points.count; i++)
        total += points.at[i].yes + points.at[i].no;
    int count = 0;
    for (int i = 0, open = -1; i < points.count; i++) {
        const pc_point next = points.at[i];
        const double trials = next.yes + next.no;
        /* The two end points, which may be infinite, stay as they are. */
        const int bin = i == 0 ? 0 : i == points.count - 1 ? most - 1 : 1 + (int)((most - 2) * done / total);
        if (bin != open)
            room[count++] = (pc_point){next.u, 0, 0};
        pc_point *into = &room[count - 1];
        into->yes += next.yes;
        into->no += next.no;
        if (bin == open)
            into->u += (next.u - into->u) * trials / (into->yes + into->no);
        open = bin;
        done += trials;
    }
    return (pc_points){room, count};
}

static pc_sigmoid_value sigmoid_at(const pc_model *model, const pc_curve *curve, double u) {
    return isinf(u) ? (pc_sigmoid_value){.cdf = u > 0, .tail = u < 0, .density = 0, .bend = 0}
                    : pc_sigmoid(model->sigmoid, curve->v[PC_OFFSET] + curve->v[PC_GAIN] * u);
}

static pc_chances chances_of(const pc_curve *curve, pc_sigmoid_value f) {
    const double guess = curve->v[PC_GUESS], lapse = curve->v[PC_LAPSE], span = 1 - guess - lapse;
    return (pc_chances){guess + span * f.cdf + least_chance, lapse + span * f.tail + least_chance};
}

pc_chances pc_curve_chances(const pc_model *model, const pc_curve *curve, double u) {
    return chances_of(curve, sigmoid_at(model, curve, u));
}

double pc_curve_share(const pc_curve *curve, double criterion) {
    const double guess = curve->v[PC_GUESS];
    return criterion == PERCEPT_MIDPOINT ? 0.5 : (criterion - guess) / (1 - guess - curve->v[PC_LAPSE]);
}

double pc_curve_u(const pc_model *model, const pc_curve *curve, double criterion) {
    const double z = pc_sigmoid_quantile(model->sigmoid, pc_curve_share(curve, criterion)) - curve->v[PC_OFFSET];
    return z == 0 ? 0 : z / curve->v[PC_GAIN];
}

/* With w and -c the first and second derivatives of a point's log-likelihood by p, the gradient is w p' and the
 * Hessian w p'' - c p' p'. Only its lower triangle is summed. */
static void add_derivatives(const pc_point *point, double span, pc_sigmoid_value f, pc_chances p, pc_derivatives *sum) {
    const double per_yes = 1 / p.yes, per_no = 1 / p.no, u = isinf(point->u) ? 0 : point->u;
    const double w = point->yes * per_yes - point->no * per_no;
    const double c = point->yes * per_yes * per_yes + point->no * per_no * per_no;
    const double rise = span * f.density, by_z = w * rise, by_z_z = by_z * f.bend - c * rise * rise;
    const double by_z_guess = -w * f.density - c * rise * f.tail, by_z_lapse = -w * f.density + c * rise * f.cdf;
    sum->gradient[PC_OFFSET] += by_z;
    sum->gradient[PC_GAIN] += by_z * u;
    sum->gradient[PC_GUESS] += w * f.tail;
    sum->gradient[PC_LAPSE] -= w * f.cdf;
    sum->hessian[PC_OFFSET][PC_OFFSET] += by_z_z;
    sum->hessian[PC_GAIN][PC_OFFSET] += by_z_z * u;
    sum->hessian[PC_GAIN][PC_GAIN] += by_z_z * u * u;
    sum->hessian[PC_GUESS][PC_OFFSET] += by_z_guess;
    sum->hessian[PC_GUESS][PC_GAIN] += by_z_guess * u;
    sum->hessian[PC_GUESS][PC_GUESS] -= c * f.tail * f.tail;
    sum->hessian[PC_LAPSE][PC_OFFSET] += by_z_lapse;
    sum->hessian[PC_LAPSE][PC_GAIN] += by_z_lapse * u;
    sum->hessian[PC_LAPSE][PC_GUESS] += c * f.tail * f.cdf;
    sum->hessian[PC_LAPSE][PC_LAPSE] -= c * f.cdf * f.cdf;
}

double pc_log_likelihood(const pc_model *model, pc_points points, const pc_curve *curve, pc_derivatives *derivatives) {
    const double span = 1 - curve->v[PC_GUESS] - curve->v[PC_LAPSE];
    pc_derivatives sums = {0};
    double sum = 0, product = 1; /* single trials share one logarithm */
    for (const pc_point *point = points.at; point < points.at + points.count; point++) {
        const pc_sigmoid_value f = sigmoid_at(model, curve, point->u);
        const pc_chances p = chances_of(curve, f);
        if (point->yes + point->no == 1)
            product *= point->yes * p.yes + point->no * p.no;
        else
            sum += point->yes * log(p.yes) + point->no * log(p.no);
        if (product < 1e-200) {
            sum += log(product);
            product = 1;
        }
        if (derivatives)
            add_derivatives(point, span, f, p, &sums);
    }
    for (int i = 0; i < PC_CURVE_SIZE; i++)
        for (int j = 0; j < i; j++)
            sums.hessian[j][i] = sums.hessian[i][j];
    if (derivatives)
        *derivatives = sums;
    return sum + log(product);
}

double pc_deviance(pc_points points, double log_likelihood) {
    double saturated = 0;
    for (const pc_point *point = points.at; point < points.at + points.count; point++) {
        const double total = point->yes + point->no;
        if (point->yes && point->no)
            saturated += point->yes * log(point->yes / total) + point->no * log(point->no / total);
    }
    const double deviance = 2 * (saturated - log_likelihood);
    return deviance < 1e-9 ? 0 : deviance;
}
