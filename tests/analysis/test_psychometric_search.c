/* Small, noisy experiments have ragged likelihoods. A brute-force grid must not beat the fit or its limits. */
#include "tests/support/check.h"

#include <math.h>

#include "analysis/fits/climb.h"
#include "analysis/fits/model.h"
#include "core/random.h"
#include "tests/support/fuzz.h"

enum { MOST_BLOCKS = 80 };
static percept_error err;

static percept_fit_settings draw_settings(pc_rng *rng) {
    percept_fit_settings settings = percept_fit_defaults();
    settings.sigmoid = pc_rng_below(rng, 4);
    settings.guess = (double[]){0.5, 0.25, PERCEPT_EQUAL, 0}[pc_rng_below(rng, 4)];
    settings.lapse = (double[]){0, 0.02, PERCEPT_FREE}[pc_rng_below(rng, 3)];
    settings.direction = PERCEPT_RISING;
    return settings;
}

/* A few blocks at even levels, or single trials at scattered ones. */
static percept_trials draw_trials(pc_rng *rng, const percept_fit_settings *settings, percept_block *blocks) {
    const bool singles = pc_rng_below(rng, 3) == 0;
    const int count = singles ? 30 + pc_rng_below(rng, 50) : 4 + pc_rng_below(rng, 6), size = 5 << pc_rng_below(rng, 4);
    const double middle = 2 + 6 * pc_rng_uniform(rng), spread = 0.3 + 2 * pc_rng_uniform(rng);
    const double guess = fmax(0.02, settings->guess);
    for (int i = 0; i < count; i++) {
        blocks[i] = (percept_block){1 + 9 * (singles ? pc_rng_uniform(rng) : i / (count - 1.0)), 0, singles ? 1 : size};
        for (int trial = 0; trial < blocks[i].total; trial++)
            blocks[i].yes +=
                pc_rng_uniform(rng) < guess + (0.97 - guess) / (1 + exp((middle - blocks[i].level) / spread));
    }
    return (percept_trials){blocks, count};
}

static double grid_profile(const pc_model *model, double u, int gains) {
    const int lapses = model->high[PC_LAPSE] > model->low[PC_LAPSE] ? 11 : 1;
    double best = -INFINITY;
    for (int i = 0; i < gains; i++)
        for (int j = 0; j < lapses; j++) {
            pc_curve curve = {{0, exp(-8 + 20.0 * i / gains), 0, 0.01 * j}};
            pc_curve_constrain(model, (pc_hold){PC_HOLD_LEVEL, 0.8, u}, &curve);
            best = fmax(best, pc_log_likelihood(model, model->points, &curve, NULL));
        }
    return best;
}

static void no_grid_point_beats_the_fit_or_its_limits(void **state) {
    int limits_checked = 0;
    for (int round = 0; round < 100; round++) {
        pc_rng rng = pc_rng_stream(1, 0, round, "ragged");
        percept_block blocks[MOST_BLOCKS];
        const percept_fit_settings settings = draw_settings(&rng);
        const percept_trials trials = draw_trials(&rng, &settings, blocks);
        percept_fit fit;
        pc_model model;
        assert_ok(percept_fit_curve(&settings, trials, &fit, &err));
        assert_ok(pc_model_make(&settings, trials, *state, &model, &err));
        for (int i = -40; i <= 40; i++)
            assert_true(grid_profile(&model, i / 30.0, 36) < fit.log_likelihood + 1e-6);
        const double cut = fit.log_likelihood - 3.841459 / 2;
        for (int side = -1; side <= 1; side += 2) {
            const double u = pc_model_u(&model, side < 0 ? fit.threshold.low : fit.threshold.high);
            for (int far = 2; isinf(u) && far <= 8; far *= 2) /* an open limit is a claim too */
                assert_true(side * pc_model_u(&model, fit.threshold.value) > far ||
                            grid_profile(&model, side * far, 500) > cut - 0.1);
            if (!(fabs(u) < 5))
                continue;
            assert_true(grid_profile(&model, u + side * 1e-4, 500) < cut + 0.01);
            assert_true(grid_profile(&model, u - side * 1e-4, 500) > cut - 0.1);
            limits_checked++;
        }
    }
    assert_true(limits_checked > 100);
}

/* Ever steeper curves fit well until the threshold passes the level 4, where the profile drops at once. */
static void a_limit_can_lie_on_a_tested_level(void **state) {
    (void)state;
    const percept_block blocks[] = {{1, 10, 20}, {2, 12, 20}, {4, 19, 20}, {6, 20, 20}, {9, 20, 20}, {14, 20, 20}};
    const percept_fit_settings settings = percept_fit_defaults();
    percept_fit fit;
    assert_ok(percept_fit_curve(&settings, (percept_trials){blocks, PC_COUNT(blocks)}, &fit, &err));
    assert_true(fabs(fit.threshold.high - 4) < 1e-4);
    assert_int_equal(fit.status, PERCEPT_FIT_OK);
}

static void ragged_posteriors_are_integrated(void **state) {
    (void)state;
    for (int round = 0; round < fuzz_rounds(20); round++) {
        pc_rng rng = pc_rng_stream(2, 0, round, "ragged");
        percept_block blocks[MOST_BLOCKS];
        percept_fit_settings settings = draw_settings(&rng);
        settings.method = PERCEPT_BAYES;
        settings.max_lapse = 0.499;
        percept_fit fit;
        assert_ok(percept_fit_curve(&settings, draw_trials(&rng, &settings, blocks), &fit, &err));
        assert_true(fit.status == PERCEPT_FIT_NOT_IDENTIFIABLE || fit.threshold.low < fit.threshold.high);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(no_grid_point_beats_the_fit_or_its_limits),
                                       cmocka_unit_test(a_limit_can_lie_on_a_tested_level),
                                       cmocka_unit_test(ragged_posteriors_are_integrated)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
