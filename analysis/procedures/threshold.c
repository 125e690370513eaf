#include "analysis/procedures/threshold.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <math.h>
#include <stdlib.h>

#include "analysis/procedures/threshold_kernel.h"
#include "core/numerics.h"

static double accuracy(double level, double mu, double sigma) {
    return 0.5 + 0.25 * erfc((mu - level) / (sigma * M_SQRT2));
}

static double threshold_of(pc_threshold_bounds bounds, double mu, double sigma) {
    return mu + sigma * gsl_cdf_ugaussian_Pinv(2 * bounds.criterion - 1);
}

static percept_status check(pc_threshold_bounds bounds, pc_reals levels, percept_error *err) {
    if (!(bounds.criterion > 0.5 && bounds.criterion < 1))
        return pc_refuse(err, "the criterion must lie between 0.5 and 1");
    if (!(bounds.mu_min < bounds.mu_max && bounds.sigma_max > 0))
        return pc_refuse(err, "mu's lower bound must be below its upper bound, and sigma's bound above 0");
    if (levels.count < 1 || levels.count > PC_MAX_THRESHOLD_LEVELS)
        return pc_refuse(err, "a bounded threshold needs 1 to %d levels, not %d", PC_MAX_THRESHOLD_LEVELS,
                         levels.count);
    return PERCEPT_OK;
}

/* The grid's cells must be small beside the gaps between the levels. */
static bool grid_can_serve(pc_threshold_bounds bounds, pc_reals levels) {
    const double cell =
        fmax((bounds.mu_max - bounds.mu_min) / PC_THRESHOLD_MUS, bounds.sigma_max / PC_THRESHOLD_SIGMAS);
    for (int i = 1; i < levels.count; i++)
        if (levels.values[i] - levels.values[i - 1] < cell)
            return false;
    return true;
}

/* The midpoint rule. */
static void tabulate(pc_threshold_bounds bounds, pc_arena *arena, pc_threshold_grid *grid) {
    enum { CELLS = PC_THRESHOLD_MUS * PC_THRESHOLD_SIGMAS, BLOCKS_ACROSS = PC_THRESHOLD_SIGMAS / 4 };
    const pc_reals levels = grid->levels;
    float *log_right = PC_NEW(arena, float, CELLS *levels.count);
    float *log_wrong = PC_NEW(arena, float, CELLS *levels.count);
    float *thresholds = PC_NEW(arena, float, CELLS);
    if (!log_right || !log_wrong || !thresholds)
        return;
    for (int cell = 0; cell < CELLS; cell++) {
        const int block = cell / PC_THRESHOLD_BLOCK, place = cell % PC_THRESHOLD_BLOCK;
        const int mu_index = 4 * (block / BLOCKS_ACROSS) + place % 4;
        const int sigma_index = 4 * (block % BLOCKS_ACROSS) + place / 4;
        const double mu = bounds.mu_min + (bounds.mu_max - bounds.mu_min) * (mu_index + 0.5) / PC_THRESHOLD_MUS;
        const double sigma = bounds.sigma_max * (sigma_index + 0.5) / PC_THRESHOLD_SIGMAS;
        thresholds[cell] = mu + grid->model->criterion_z * sigma;
        for (int level = 0; level < levels.count; level++) {
            const double p = pc_posterior_accuracy(&grid->model->prior, (levels.values[level] - mu) / sigma);
            const int at = (block * levels.count + level) * PC_THRESHOLD_BLOCK + place;
            log_right[at] = log(p);
            log_wrong[at] = log(1 - p);
        }
    }
    grid->log_right = log_right;
    grid->log_wrong = log_wrong;
    grid->thresholds = thresholds;
}

percept_status pc_threshold_grid_make(pc_threshold_bounds bounds, pc_reals levels, pc_arena *arena,
                                      pc_threshold_grid *grid, percept_error *err) {
    if (check(bounds, levels, err))
        return pc_failed(err);
    pc_posterior_model *model = PC_NEW(arena, pc_posterior_model, 1);
    levels.values = pc_arena_copy(arena, levels.values, levels.count * sizeof *levels.values);
    if (!model || !levels.values)
        return pc_no_memory(err);
    const pc_posterior_prior prior = {.mu_min = bounds.mu_min,
                                      .mu_max = bounds.mu_max,
                                      .sigma_max = bounds.sigma_max,
                                      .guess = 0.5,
                                      .margin = 0.001,
                                      .criterion = bounds.criterion,
                                      .gumbel = bounds.gumbel};
    pc_posterior_model_make(&prior, model);
    *grid = (pc_threshold_grid){.levels = levels, .model = model, .isa = pc_cpu_isa()};
    if (grid_can_serve(bounds, levels))
        tabulate(bounds, arena, grid);
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

/* The mean on the grid, or NaN unless its four coarser grids agree well enough to vouch for it. */
static double mean_on_grid(const pc_threshold_grid *grid, const int *correct, const int *total) {
    float right[PC_MAX_THRESHOLD_LEVELS], wrong[PC_MAX_THRESHOLD_LEVELS];
    for (int level = 0; level < grid->levels.count; level++) {
        right[level] = correct[level];
        wrong[level] = total[level] - correct[level];
    }
    const pc_threshold_sums sums = PC_KERNEL_FOR(pc_threshold, grid->isa)->sum(grid, right, wrong);
    double weight = 0, moment = 0;
    for (int i = 0; i < PC_COUNT(sums.weights); i++) {
        weight += sums.weights[i];
        moment += sums.moments[i];
    }
    const double mean = moment / weight;
    for (int i = 0; i < PC_COUNT(sums.weights); i++) {
        const double share = sums.weights[i] / weight, own_mean = sums.moments[i] / sums.weights[i];
        if (!(fabs(share - 0.25) < 0.1 && fabs(own_mean - mean) < 0.01 * fabs(mean)))
            return NAN;
    }
    return mean;
}

percept_status pc_threshold_posterior(const pc_threshold_grid *grid, const int *correct, const int *total,
                                      double *threshold, percept_error *err) {
    *threshold = grid->thresholds ? mean_on_grid(grid, correct, total) : NAN;
    if (!isnan(*threshold))
        return PERCEPT_OK;
    pc_posterior posterior = {.cells = malloc(PC_POSTERIOR_CELLS * sizeof *posterior.cells),
                              .room = PC_POSTERIOR_CELLS};
    if (!posterior.cells)
        return pc_no_memory(err);
    pc_posterior_level levels[PC_MAX_THRESHOLD_LEVELS];
    for (int i = 0; i < grid->levels.count; i++)
        levels[i] =
            (pc_posterior_level){.level = grid->levels.values[i], .right = correct[i], .wrong = total[i] - correct[i]};
    pc_posterior_refine(grid->model, levels, grid->levels.count, PC_FOR_THE_MEAN, &posterior);
    *threshold = posterior.mean;
    free(posterior.cells);
    return PERCEPT_OK;
}

typedef struct {
    pc_threshold_bounds bounds;
    pc_reals levels;
    const int *correct, *total;
} fit_data;

/* GSL's solver knows no bounds, so it moves two angles whose sines span them. Zero is the centre. */
static void from_angles(pc_threshold_bounds bounds, const gsl_vector *angles, double *mu, double *sigma) {
    *mu = bounds.mu_min + (bounds.mu_max - bounds.mu_min) * (1 + sin(gsl_vector_get(angles, 0))) / 2;
    *sigma = bounds.sigma_max * fmax(1e-9, (1 + sin(gsl_vector_get(angles, 1))) / 2);
}

static double residual(const fit_data *data, int level, double mu, double sigma) {
    if (data->total[level] == 0)
        return 0;
    return accuracy(data->levels.values[level], mu, sigma) - (double)data->correct[level] / data->total[level];
}

static int residuals(const gsl_vector *angles, void *context, gsl_vector *out) {
    const fit_data *data = context;
    double mu, sigma;
    from_angles(data->bounds, angles, &mu, &sigma);
    gsl_vector_set_zero(out);
    for (int i = 0; i < data->levels.count; i++)
        gsl_vector_set(out, i, residual(data, i, mu, sigma));
    return GSL_SUCCESS;
}

typedef struct {
    double mu, sigma, squares;
} curve;

static curve curve_at(const fit_data *data, double mu, double sigma) {
    curve found = {.mu = mu, .sigma = sigma};
    for (int i = 0; i < data->levels.count; i++)
        found.squares += pow(residual(data, i, mu, sigma), 2);
    return found;
}

static curve descend(gsl_multifit_nlinear_workspace *solver, gsl_multifit_nlinear_fdf *problem, curve from) {
    const fit_data *data = problem->params;
    const pc_threshold_bounds b = data->bounds;
    double start[2] = {asin(fmin(1, 2 * (from.mu - b.mu_min) / (b.mu_max - b.mu_min) - 1)),
                       asin(fmin(1, 2 * from.sigma / b.sigma_max - 1))};
    const gsl_vector_view angles = gsl_vector_view_array(start, 2);
    int reason;
    /* A solver that stalls or runs out of steps on a flat surface still holds its best point, which is the estimate. */
    if (gsl_multifit_nlinear_init(&angles.vector, problem, solver) == GSL_SUCCESS)
        gsl_multifit_nlinear_driver(200, 1e-8, 1e-8, 1e-8, NULL, NULL, &reason, solver);
    double mu, sigma;
    from_angles(b, gsl_multifit_nlinear_position(solver), &mu, &sigma);
    return curve_at(data, mu, sigma);
}

/* The best of the curves that have their midpoint at a level or between two, and a sigma of so many gaps there. */
static curve best_start(const fit_data *data, double gaps) {
    enum { MOST_PLACES = 64 };
    const pc_threshold_bounds b = data->bounds;
    const double *levels = data->levels.values;
    const int places = 2 * (data->levels.count - 1);
    curve best = {.mu = (b.mu_min + b.mu_max) / 2, .sigma = b.sigma_max / 2, .squares = INFINITY};
    for (int place = 0; place < places; place += 1 + places / MOST_PLACES) {
        const double gap = levels[place / 2 + 1] - levels[place / 2];
        const double mu = levels[place / 2] + (place % 2) * gap / 2, inset = 1e-3 * fmin(gap, b.mu_max - b.mu_min);
        const curve tried =
            curve_at(data, fmax(b.mu_min + inset, fmin(b.mu_max - inset, mu)), fmin(0.99 * b.sigma_max, gaps * gap));
        best = tried.squares < best.squares ? tried : best;
    }
    return best;
}

percept_status pc_threshold_least_squares(pc_threshold_bounds bounds, pc_reals levels, const int *correct,
                                          const int *total, double *threshold, percept_error *err) {
    if (check(bounds, levels, err))
        return pc_failed(err);
    pc_numerics_prepare();
    fit_data data = {.bounds = bounds, .levels = levels, .correct = correct, .total = total};
    gsl_multifit_nlinear_fdf problem = {.f = residuals, .n = levels.count + 1, .p = 2, .params = &data};
    gsl_multifit_nlinear_parameters method = gsl_multifit_nlinear_default_parameters();
    method.trs = gsl_multifit_nlinear_trs_dogleg;
    method.scale = gsl_multifit_nlinear_scale_levenberg;
    gsl_multifit_nlinear_workspace *solver =
        gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &method, problem.n, problem.p);
    if (!solver)
        return pc_no_memory(err);
    const curve centre = {.mu = (bounds.mu_min + bounds.mu_max) / 2, .sigma = bounds.sigma_max / 2};
    curve best = descend(solver, &problem, centre);
    static const double widths[] = {0.25, 0.7, 2, 6, 20};
    for (int i = 0; i < PC_COUNT(widths); i++) {
        const curve other = descend(solver, &problem, best_start(&data, widths[i]));
        const double its = threshold_of(bounds, other.mu, other.sigma);
        const bool among_levels = its >= levels.values[0] && its <= levels.values[levels.count - 1];
        if (among_levels && other.squares < best.squares - 1e-9)
            best = other;
    }
    gsl_multifit_nlinear_free(solver);
    *threshold = threshold_of(bounds, best.mu, best.sigma);
    return PERCEPT_OK;
}
