#include "tests/support/check.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

#include "analysis/fits/model.h"
#include "core/random.h"

#define TRIALS(blocks) ((percept_trials){blocks, PC_COUNT(blocks)})

static percept_error err;
static const percept_block usual[] = {{1, 21, 40}, {2, 23, 40}, {3, 27, 40}, {4, 34, 40}, {6, 37, 40}, {8, 39, 40}};

static percept_fit fitted(percept_fit_settings settings, percept_trials trials) {
    percept_fit fit;
    assert_ok(percept_fit_curve(&settings, trials, &fit, &err));
    return fit;
}

static percept_fit_settings with(percept_sigmoid sigmoid, double guess, double lapse, double criterion) {
    percept_fit_settings settings = percept_fit_defaults();
    settings.sigmoid = sigmoid;
    settings.guess = guess;
    settings.lapse = lapse;
    settings.criterion = criterion;
    return settings;
}

static void derivatives_match_finite_differences(void **state) {
    for (percept_sigmoid sigmoid = 0; sigmoid <= PERCEPT_GUMBEL; sigmoid++) {
        const percept_fit_settings settings = with(sigmoid, PERCEPT_FREE, PERCEPT_FREE, 0.8);
        pc_model model;
        assert_ok(pc_model_make(&settings, TRIALS(usual), *state, &model, &err));
        const pc_curve curve = {{0.2, 1.5, 0.4, 0.03}};
        pc_derivatives exact, up, down;
        pc_log_likelihood(&model, model.points, &curve, &exact);
        for (int i = 0; i < PC_CURVE_SIZE; i++) {
            pc_curve above = curve, below = curve;
            above.v[i] += 1e-6;
            below.v[i] -= 1e-6;
            const double rise = pc_log_likelihood(&model, model.points, &above, &up) -
                                pc_log_likelihood(&model, model.points, &below, &down);
            assert_near(exact.gradient[i], rise / 2e-6, 1e-5);
            for (int j = 0; j < PC_CURVE_SIZE; j++)
                assert_near(exact.hessian[i][j], (up.gradient[j] - down.gradient[j]) / 2e-6, 1e-4);
        }
    }
}

/* A curve through two levels passes through both proportions. */
static void two_levels_have_a_closed_form(void **state) {
    (void)state;
    const percept_block blocks[] = {{-1, 10, 40}, {3, 30, 40}};
    const percept_fit logistic = fitted(with(PERCEPT_LOGISTIC, 0, 0, 0.75), TRIALS(blocks));
    assert_near(logistic.threshold.value, 3, 1e-6);
    assert_near(logistic.beta, log(3) / 2, 1e-6);
    assert_near(logistic.pse.value, 1, 1e-6);
    assert_near(logistic.jnd.value, 2, 1e-6);
    assert_near(logistic.slope, 0.75 * 0.25 * log(3) / 2, 1e-6);
    assert_near(logistic.deviance, 0, 1e-9);
    const percept_fit normal = fitted(with(PERCEPT_NORMAL, 0, 0, 0.5), TRIALS(blocks));
    assert_near(normal.width.value, 4 * 1.6448536 / 0.6744898, 1e-5);
    assert_near(normal.threshold.high - 1, 1 - normal.threshold.low, 1e-4);
}

static void a_weibull_is_a_gumbel_of_the_log_level(void **state) {
    (void)state;
    percept_block logs[PC_COUNT(usual)];
    for (int i = 0; i < PC_COUNT(usual); i++)
        logs[i] = (percept_block){log(usual[i].level), usual[i].yes, usual[i].total};
    const percept_fit weibull = fitted(with(PERCEPT_WEIBULL, 0.5, 0.01, 0.8), TRIALS(usual));
    const percept_fit gumbel = fitted(with(PERCEPT_GUMBEL, 0.5, 0.01, 0.8), TRIALS(logs));
    assert_near(log(weibull.threshold.low), gumbel.threshold.low, 1e-9);
    assert_near(0.5 + 0.49 * (1 - exp(-pow(weibull.threshold.value / weibull.alpha, weibull.beta))), 0.8, 1e-9);
}

static void falling_asymmetric_curves_meet_their_criterion(void **state) {
    (void)state;
    percept_block mirrored[PC_COUNT(usual)];
    for (int i = 0; i < PC_COUNT(usual); i++)
        mirrored[i] = (percept_block){-usual[i].level, usual[i].yes, usual[i].total};
    for (percept_fit_method method = 0; method <= PERCEPT_BAYES; method++) {
        percept_fit_settings settings = with(PERCEPT_GUMBEL, 0.5, 0.01, 0.9);
        settings.method = method;
        settings.resamples = 200;
        const percept_fit rising = fitted(settings, TRIALS(usual)), falling = fitted(settings, TRIALS(mirrored));
        assert_true(falling.beta < 0 && falling.slope < 0);
        assert_near(percept_fit_predict(&settings, &falling, falling.threshold.value), 0.9, 1e-9);
        assert_near(falling.threshold.value, -rising.threshold.value, 1e-5);
        assert_near(falling.threshold.low, -rising.threshold.high, 1e-5);
    }
}

static void blank_trials_on_a_log_axis_inform_the_guess(void **state) {
    (void)state;
    const percept_block blocks[] = {{0, 2000, 10000}, {1, 12, 40}, {2, 20, 40}, {4, 33, 40}, {8, 39, 40}};
    const percept_fit_settings fixed = with(PERCEPT_WEIBULL, 0.2, 0, 0.8);
    const percept_fit all = fitted(fixed, TRIALS(blocks)), rest = fitted(fixed, (percept_trials){blocks + 1, 4});
    assert_near(all.threshold.value, rest.threshold.value, 1e-5);
    assert_near(all.threshold.high, rest.threshold.high, 1e-4);
    assert_near(fitted(with(PERCEPT_WEIBULL, PERCEPT_FREE, 0, 0.8), TRIALS(blocks)).guess, 0.2, 1e-3);
}

static void expect_no_estimate(percept_fit_settings settings, percept_trials trials, const char *reason) {
    for (settings.method = 0; settings.method <= PERCEPT_NO_LIMITS; settings.method++) {
        const percept_fit fit = fitted(settings, trials);
        if (settings.method == PERCEPT_BAYES && trials.count > 1) {
            assert_true(fit.status != PERCEPT_FIT_OK && fit.threshold.low < fit.threshold.high &&
                        isfinite(fit.threshold.value));
            assert_non_null(strstr(fit.reason, "the prior decides"));
            continue;
        }
        assert_int_equal(fit.status, PERCEPT_FIT_NOT_IDENTIFIABLE);
        assert_non_null(strstr(fit.reason, reason));
        assert_true(isnan(fit.threshold.value) && isnan(fit.threshold.low) && isnan(fit.beta) && isnan(fit.pse.value));
    }
}

static void data_that_fix_no_curve_get_a_number_only_from_a_prior(void **state) {
    (void)state;
    const percept_block step[] = {{1, 0, 9}, {2, 0, 9}, {3, 4, 9}, {4, 9, 9}}, perfect[] = {{1, 9, 9}, {2, 9, 9}};
    const percept_block flat[] = {{1, 7, 9}, {2, 7, 9}, {3, 7, 9}}, chance[] = {{1, 4, 9}, {2, 4, 9}, {3, 3, 9}};
    expect_no_estimate(with(PERCEPT_NORMAL, 0, 0, 0.5), TRIALS(step), "a step fits best");
    expect_no_estimate(with(PERCEPT_WEIBULL, PERCEPT_EQUAL, PERCEPT_FREE, 0.5), TRIALS(step), "a step fits best");
    expect_no_estimate(percept_fit_defaults(), TRIALS(perfect), "asymptote");
    expect_no_estimate(percept_fit_defaults(), TRIALS(chance), "asymptote");
    expect_no_estimate(percept_fit_defaults(), TRIALS(flat), "flat");
    expect_no_estimate(percept_fit_defaults(), (percept_trials){flat, 1}, "one level");
    expect_no_estimate(percept_fit_defaults(), (percept_trials){NULL, 0}, "no trials");
}

/* The answers are symmetrical about level 4.5. */
static void proportions_of_only_zero_and_one_are_fitted(void **state) {
    (void)state;
    const percept_block blocks[] = {{1, 0, 1}, {2, 0, 1}, {3, 1, 1}, {4, 0, 1},
                                    {5, 1, 1}, {6, 0, 1}, {7, 1, 1}, {8, 1, 1}};
    assert_near(fitted(with(PERCEPT_LOGISTIC, 0, 0, 0.5), TRIALS(blocks)).threshold.value, 4.5, 1e-6);
}

static void doubtful_estimates_say_so(void **state) {
    (void)state;
    const percept_block weak[] = {{1, 6, 10}, {2, 9, 10}, {3, 7, 10}, {4, 9, 10}};
    const percept_block clean[] = {{1, 22, 40}, {2, 28, 40}, {3, 36, 40}, {4, 39, 40}, {9, 400, 400}};
    assert_int_equal(fitted(percept_fit_defaults(), TRIALS(usual)).status, PERCEPT_FIT_OK);
    assert_int_equal(fitted(percept_fit_defaults(), (percept_trials){usual, 3}).status, PERCEPT_FIT_EXTRAPOLATED);
    assert_int_equal(fitted(with(PERCEPT_NORMAL, 0.5, PERCEPT_FREE, 0.8), TRIALS(clean)).status, PERCEPT_FIT_AT_BOUND);
    const percept_fit open = fitted(percept_fit_defaults(), TRIALS(weak));
    assert_true(open.status == PERCEPT_FIT_AT_BOUND && isinf(open.threshold.low) && isinf(open.width.high));
}

static void bad_arguments_are_refused(void **state) {
    (void)state;
    percept_fit fit;
    const percept_block negative[] = {{-1, 1, 2}, {1, 1, 2}}, excess[] = {{1, 3, 2}};
    percept_fit_settings settings = with(PERCEPT_WEIBULL, 0.5, 0, 0.8);
    assert_refused(percept_fit_curve(&settings, TRIALS(negative), &fit, &err), "cannot take the level -1");
    assert_refused(percept_fit_curve(&settings, TRIALS(excess), &fit, &err), "3 of 2");
    settings.criterion = 0.5;
    assert_refused(percept_fit_curve(&settings, TRIALS(usual), &fit, &err), "between the curve's asymptotes");
    assert_refused(percept_fit_curve(NULL, TRIALS(usual), &fit, &err), "settings");
}

enum { LEVELS = 8 };

/* An observer with mu 4, sigma 2 and a lapse of 0.02. */
static percept_trials simulate(pc_rng *rng, percept_block *blocks) {
    for (int i = 0; i < LEVELS; i++) {
        const double p = 0.5 + 0.48 * gsl_cdf_ugaussian_P((i + 1 - 4) / 2.0);
        blocks[i] = (percept_block){i + 1, 0, 100};
        for (int trial = 0; trial < 100; trial++)
            blocks[i].yes += pc_rng_uniform(rng) < p;
    }
    return (percept_trials){blocks, LEVELS};
}

static double coverage(percept_fit_method method, double lapse, int runs) {
    percept_fit_settings settings = with(PERCEPT_NORMAL, 0.5, lapse, 0.8);
    settings.method = method;
    settings.resamples = 199;
    const double truth = 4 + 2 * gsl_cdf_ugaussian_Pinv(0.3 / 0.48);
    int covered = 0;
    for (int run = 0; run < runs; run++) {
        percept_block blocks[LEVELS];
        pc_rng rng = pc_rng_stream(1, 0, run, "coverage");
        settings.seed = run;
        const percept_estimate threshold = fitted(settings, simulate(&rng, blocks)).threshold;
        covered += threshold.low <= truth && truth <= threshold.high;
    }
    print_message("method %d, lapse %g: %d of %d covered\n", method, lapse, covered, runs);
    return (double)covered / runs;
}

/* The tolerances are three standard errors. */
static void intervals_cover_95_percent(void **state) {
    (void)state;
    assert_near(coverage(PERCEPT_PROFILE, 0.02, 1000), 0.95, 0.021);
    assert_near(coverage(PERCEPT_PROFILE, PERCEPT_FREE, 500), 0.95, 0.03);
    assert_near(coverage(PERCEPT_BOOTSTRAP, 0.02, 200), 0.95, 0.046);
    /* The Bayesian fit allows for overdispersion, which this observer lacks, so it covers more. */
    assert_true(coverage(PERCEPT_BAYES, PERCEPT_FREE, 60) > 0.9);
}

static void overdispersion_widens_the_credible_interval(void **state) {
    (void)state;
    const percept_block erratic[] = {{1, 60, 100}, {2, 45, 100}, {3, 80, 100},  {4, 60, 100},
                                     {5, 97, 100}, {6, 80, 100}, {7, 100, 100}, {8, 97, 100}};
    percept_fit_settings settings = with(PERCEPT_NORMAL, 0.5, 0.01, 0.8);
    const percept_fit binomial = fitted(settings, TRIALS(erratic));
    settings.method = PERCEPT_BAYES;
    const percept_fit bayes = fitted(settings, TRIALS(erratic));
    assert_true(binomial.goodness_p < 1e-6 && bayes.overdispersion > 0.1);
    assert_true(bayes.threshold.high - bayes.threshold.low > 2 * (binomial.threshold.high - binomial.threshold.low));
}

static void ratio_tests_keep_their_error_rate(void **state) {
    (void)state;
    const percept_fit_settings settings = with(PERCEPT_NORMAL, 0.5, 0.02, 0.8);
    for (percept_hypothesis hypothesis = 0; hypothesis <= PERCEPT_SAME_WIDTH; hypothesis++) {
        double mean = 0;
        percept_ratio_test test;
        for (int run = 0; run < 100; run++) {
            percept_block a[LEVELS], b[LEVELS];
            pc_rng rng = pc_rng_stream(2, 0, run, "null");
            const percept_trials groups[] = {simulate(&rng, a), {b + 1, LEVELS - 1}};
            simulate(&rng, b);
            assert_ok(percept_fit_compare(&settings, groups, 2, hypothesis, &test, &err));
            mean += test.p / 100;
        }
        assert_int_equal(test.df, hypothesis == PERCEPT_SAME_CURVE ? 2 : 1);
        assert_near(mean, 0.5, 0.09);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(derivatives_match_finite_differences),
                                       cmocka_unit_test(two_levels_have_a_closed_form),
                                       cmocka_unit_test(a_weibull_is_a_gumbel_of_the_log_level),
                                       cmocka_unit_test(falling_asymmetric_curves_meet_their_criterion),
                                       cmocka_unit_test(blank_trials_on_a_log_axis_inform_the_guess),
                                       cmocka_unit_test(data_that_fix_no_curve_get_a_number_only_from_a_prior),
                                       cmocka_unit_test(proportions_of_only_zero_and_one_are_fitted),
                                       cmocka_unit_test(doubtful_estimates_say_so),
                                       cmocka_unit_test(bad_arguments_are_refused),
                                       cmocka_unit_test(intervals_cover_95_percent),
                                       cmocka_unit_test(overdispersion_widens_the_credible_interval),
                                       cmocka_unit_test(ratio_tests_keep_their_error_rate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
