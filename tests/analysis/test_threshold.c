#include "tests/support/check.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "analysis/threshold.h"

static const pc_threshold_bounds bounds = {0, 30, 13, 0.8};
static const double level_values[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9};
static const pc_reals levels = {level_values, 10};
static const int total[] = {40, 40, 40, 40, 40, 40, 40, 40, 40, 40};
static const int trained[] = {21, 22, 27, 26, 33, 35, 37, 40, 39, 40},
                 naive[] = {20, 22, 17, 19, 23, 20, 18, 21, 22, 19};

/* The same integral in double precision, on a grid three times as fine. */
static double reference_posterior(const int *correct) {
    double weight = 0, moment = 0;
    for (int i = 0; i < 360; i++)
        for (int j = 0; j < 156; j++) {
            const double mu = (i + 0.5) / 12, sigma = (j + 0.5) / 12;
            double likelihood = 1;
            for (int level = 0; level < 10; level++) {
                const double p = fmin(0.999, 0.5 + 0.5 * gsl_cdf_ugaussian_P((level - mu) / sigma));
                likelihood *= pow(p, correct[level]) * pow(1 - p, total[level] - correct[level]);
            }
            weight += likelihood;
            moment += likelihood * (mu + 0.2533471 * sigma);
        }
    return moment / weight;
}

static void the_posterior_mean_matches_a_plain_integral(void **state) {
    percept_error err;
    pc_threshold_grid grid;
    assert_ok(pc_threshold_grid_make(bounds, levels, *state, &grid, &err));
    const double expected[] = {reference_posterior(trained), reference_posterior(naive)};
    for (grid.isa = PC_ISA_BASELINE; grid.isa <= pc_cpu_isa(); grid.isa++) {
        assert_near(pc_threshold_posterior(&grid, trained, total), expected[0], 0.002);
        assert_near(pc_threshold_posterior(&grid, naive, total), expected[1], 0.002);
        assert_near(pc_threshold_posterior(&grid, (int[10]){0}, (int[10]){0}), 15 + 0.2533471 * 6.5, 0.001);
    }
}

static void least_squares_matches_scipy(void **state) {
    (void)state;
    percept_error err;
    double threshold;
    assert_ok(pc_threshold_least_squares(bounds, levels, trained, total, &threshold, &err));
    assert_near(threshold, 4.0325375, 1e-3);
    assert_ok(pc_threshold_least_squares(bounds, levels, naive, total, &threshold, &err));
    assert_true(threshold > 9 && threshold < 33.3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        arena_test(the_posterior_mean_matches_a_plain_integral),
        cmocka_unit_test(least_squares_matches_scipy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
