#include "tests/support/check.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "analysis/adaptive.h"
#include "analysis/procedures/threshold.h"
#include "core/random.h"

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

static double posterior(const pc_threshold_grid *grid, const int *correct, const int *trials) {
    percept_error err;
    double threshold;
    assert_ok(pc_threshold_posterior(grid, correct, trials, &threshold, &err));
    return threshold;
}

static void the_posterior_mean_matches_a_plain_integral(void **state) {
    percept_error err;
    pc_threshold_grid grid;
    assert_ok(pc_threshold_grid_make(bounds, levels, *state, &grid, &err));
    const double expected[] = {reference_posterior(trained), reference_posterior(naive)};
    for (grid.isa = PC_ISA_BASELINE; grid.isa <= pc_cpu_isa(); grid.isa++) {
        assert_near(posterior(&grid, trained, total), expected[0], 0.002);
        assert_near(posterior(&grid, naive, total), expected[1], 0.002);
        assert_near(posterior(&grid, (int[10]){0}, (int[10]){0}), 15 + 0.2533471 * 6.5, 0.001);
    }
}

enum { LOG_LEVELS = 12 };

typedef struct {
    pc_posterior_prior prior;
    double levels[LOG_LEVELS], mu, sigma;
    int correct[LOG_LEVELS], total[LOG_LEVELS];
} experiment;

/* Levels over up to three decades, or evenly spaced, and a curve from shallow to nearly a step. */
static experiment random_experiment(pc_rng *rng) {
    experiment e = {.prior = {.mu_max = 3.3, .sigma_max = 1.44, .guess = 0.5, .margin = 0.001, .criterion = 0.8}};
    const double decades = pc_rng_below(rng, 4);
    for (int i = 0; i < LOG_LEVELS; i++)
        e.levels[i] = decades ? pow(10, decades * (i / (LOG_LEVELS - 1.0) - 1)) : (i + 1.0) / LOG_LEVELS;
    e.mu = e.levels[1 + pc_rng_below(rng, LOG_LEVELS - 3)] * (1 + 0.2 * pc_rng_uniform(rng));
    e.sigma = e.mu * pow(10, -1.5 * pc_rng_uniform(rng));
    return e;
}

static bool run_trial(experiment *e, int level, pc_rng *rng) {
    const bool right = pc_rng_uniform(rng) < pc_posterior_accuracy(&e->prior, (e->levels[level] - e->mu) / e->sigma);
    e->correct[level] += right;
    e->total[level]++;
    return right;
}

/* The midpoint rule in the fourth roots of mu and sigma, which is fine where they are small. */
static double fine_integral(const experiment *e) {
    enum { MUS = 900, SIGMAS = 100 };
    const pc_posterior_prior *prior = &e->prior;
    const double z = gsl_cdf_ugaussian_Pinv((prior->criterion - 0.5) / (0.5 - prior->lapse));
    long double weight = 0, moment = 0;
    for (int i = 0; i < MUS; i++)
        for (int j = 0; j < SIGMAS; j++) {
            const double u = (i + 0.5) / MUS, v = (j + 0.5) / SIGMAS;
            const double mu = prior->mu_max * u * u * u * u, sigma = prior->sigma_max * v * v * v * v;
            double sum = 3 * log(u * v);
            for (int k = 0; k < LOG_LEVELS; k++) {
                const double curve = 0.5 + (0.5 - prior->lapse) * erfc((mu - e->levels[k]) / sigma / M_SQRT2) / 2;
                const double p = fmin(1 - prior->margin, curve);
                sum += e->correct[k] * log(p) + (e->total[k] - e->correct[k]) * log(1 - p);
            }
            const long double mass = expl(sum);
            weight += mass;
            moment += mass * (mu + z * sigma);
        }
    return (double)(moment / weight);
}

static void log_spaced_levels_and_steep_curves_are_integrated_well(void **state) {
    percept_error err;
    pc_rng rng = pc_rng_stream(1, 0, 0, "posterior");
    for (int round = 0; round < 60; round++) {
        experiment e = random_experiment(&rng);
        for (int t = 0; t < LOG_LEVELS * (4 << 2 * (round % 4)); t++)
            run_trial(&e, t % LOG_LEVELS, &rng);
        pc_threshold_grid grid;
        assert_ok(pc_threshold_grid_make((pc_threshold_bounds){.mu_max = 3.3, .sigma_max = 1.44, .criterion = 0.8},
                                         (pc_reals){e.levels, LOG_LEVELS}, *state, &grid, &err));
        assert_near(posterior(&grid, e.correct, e.total) / fine_integral(&e), 1, 0.005);
    }
}

static void quest_finds_them_too(void **state) {
    (void)state;
    percept_error err;
    pc_rng rng = pc_rng_stream(1, 0, 0, "quest");
    for (int round = 0; round < 30; round++) {
        experiment e = random_experiment(&rng);
        e.prior.lapse = 0.01;
        e.prior.margin = 1e-9;
        const percept_quest_design design = {.levels = e.levels,
                                             .level_count = LOG_LEVELS,
                                             .mu_max = 3.3,
                                             .sigma_max = 1.44,
                                             .guess = 0.5,
                                             .lapse = 0.01,
                                             .criterion = 0.8};
        percept_quest *quest;
        assert_ok(percept_quest_new(&design, &quest, &err));
        for (int t = 0; t < (round % 2 ? 64 : 400); t++) {
            const int level = percept_quest_next(quest);
            assert_ok(percept_quest_answer(quest, level, run_trial(&e, level, &rng), &err));
        }
        const percept_quest_estimate estimate = percept_quest_threshold(quest);
        percept_quest_free(quest);
        assert_near(estimate.threshold / fine_integral(&e), 1, 0.005);
        if (round % 2 == 0)
            assert_near(log(estimate.threshold / (e.mu + 0.285 * e.sigma)), 0, 0.4);
    }
}

static void least_squares_recovers_exact_proportions(void **state) {
    (void)state;
    percept_error err;
    pc_rng rng = pc_rng_stream(1, 0, 0, "squares");
    for (int round = 0; round < 200; round++) {
        experiment e = random_experiment(&rng);
        e.sigma = fmax(e.sigma, 0.25 * e.mu); /* two levels must lie on the slope */
        for (int i = 0; i < LOG_LEVELS; i++) {
            e.total[i] = 100000000;
            e.correct[i] = (int)lround(e.total[i] * (0.5 + 0.5 * gsl_cdf_ugaussian_P((e.levels[i] - e.mu) / e.sigma)));
        }
        double threshold;
        assert_ok(pc_threshold_least_squares((pc_threshold_bounds){.mu_max = 3.3, .sigma_max = 1.44, .criterion = 0.8},
                                             (pc_reals){e.levels, LOG_LEVELS}, e.correct, e.total, &threshold, &err));
        assert_near(threshold / (e.mu + 0.2533471 * e.sigma), 1, 0.001);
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
        arena_test(log_spaced_levels_and_steep_curves_are_integrated_well),
        cmocka_unit_test(quest_finds_them_too),
        cmocka_unit_test(least_squares_recovers_exact_proportions),
        cmocka_unit_test(least_squares_matches_scipy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
