#include "analysis/threshold.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <math.h>

#include "analysis/threshold_kernel.h"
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

/* The midpoint rule. */
percept_status pc_threshold_grid_make(pc_threshold_bounds bounds, pc_reals levels, pc_arena *arena,
                                      pc_threshold_grid *grid, percept_error *err) {
    if (check(bounds, levels, err))
        return pc_failed(err);
    const int cells = PC_THRESHOLD_MUS * PC_THRESHOLD_SIGMAS;
    float *log_right = PC_NEW(arena, float, cells *levels.count),
          *log_wrong = PC_NEW(arena, float, cells *levels.count);
    float *thresholds = PC_NEW(arena, float, cells);
    if (!log_right || !log_wrong || !thresholds)
        return pc_no_memory(err);
    for (int cell = 0; cell < cells; cell++) {
        const int row = cell / PC_THRESHOLD_SIGMAS, lane = cell % PC_THRESHOLD_BLOCK;
        const double mu = bounds.mu_min + (bounds.mu_max - bounds.mu_min) * (row + 0.5) / PC_THRESHOLD_MUS;
        const double sigma = bounds.sigma_max * (cell % PC_THRESHOLD_SIGMAS + 0.5) / PC_THRESHOLD_SIGMAS;
        thresholds[cell] = threshold_of(bounds, mu, sigma);
        for (int level = 0; level < levels.count; level++) {
            const double p = fmin(0.999, accuracy(levels.values[level], mu, sigma));
            const int at = (cell - lane) * levels.count + level * PC_THRESHOLD_BLOCK + lane;
            log_right[at] = log(p);
            log_wrong[at] = log(1 - p);
        }
    }
    *grid = (pc_threshold_grid){levels.count, log_right, log_wrong, thresholds, pc_cpu_isa()};
    return PERCEPT_OK;
}

double pc_threshold_posterior(const pc_threshold_grid *grid, const int *correct, const int *total) {
    float right[PC_MAX_THRESHOLD_LEVELS], wrong[PC_MAX_THRESHOLD_LEVELS];
    for (int level = 0; level < grid->level_count; level++) {
        right[level] = correct[level];
        wrong[level] = total[level] - correct[level];
    }
    return PC_KERNEL_FOR(pc_threshold, grid->isa)->posterior_mean(grid, right, wrong);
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

static int residuals(const gsl_vector *angles, void *context, gsl_vector *out) {
    const fit_data *data = context;
    double mu, sigma;
    from_angles(data->bounds, angles, &mu, &sigma);
    gsl_vector_set_zero(out);
    for (int i = 0; i < data->levels.count; i++)
        if (data->total[i] > 0)
            gsl_vector_set(out, i,
                           accuracy(data->levels.values[i], mu, sigma) - (double)data->correct[i] / data->total[i]);
    return GSL_SUCCESS;
}

percept_status pc_threshold_least_squares(pc_threshold_bounds bounds, pc_reals levels, const int *correct,
                                          const int *total, double *threshold, percept_error *err) {
    if (check(bounds, levels, err))
        return pc_failed(err);
    pc_numerics_prepare();
    fit_data data = {bounds, levels, correct, total};
    gsl_multifit_nlinear_fdf problem = {.f = residuals, .n = levels.count + 1, .p = 2, .params = &data};
    gsl_multifit_nlinear_parameters method = gsl_multifit_nlinear_default_parameters();
    method.trs = gsl_multifit_nlinear_trs_dogleg;
    method.scale = gsl_multifit_nlinear_scale_levenberg;
    gsl_multifit_nlinear_workspace *solver =
        gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &method, problem.n, problem.p);
    if (!solver)
        return pc_no_memory(err);
    double start[2] = {0, 0}, mu, sigma;
    const gsl_vector_view angles = gsl_vector_view_array(start, 2);
    int reason;
    /* A solver that stalls or runs out of steps on a flat surface still holds its best point, which is the estimate. */
    if (gsl_multifit_nlinear_init(&angles.vector, &problem, solver) == GSL_SUCCESS)
        gsl_multifit_nlinear_driver(200, 1e-8, 1e-8, 1e-8, NULL, NULL, &reason, solver);
    from_angles(bounds, gsl_multifit_nlinear_position(solver), &mu, &sigma);
    gsl_multifit_nlinear_free(solver);
    *threshold = threshold_of(bounds, mu, sigma);
    return PERCEPT_OK;
}
