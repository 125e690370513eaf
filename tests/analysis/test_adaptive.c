#include "tests/support/check.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "analysis/adaptive.h"
#include "core/random.h"

static const double true_mu = 10, true_sigma = 3;
static const percept_staircase_rule three_down = {20, 0, 30, 3, 1, 2, 0.5, 6, 80};

static bool observer_is_right(double level, pc_rng *rng) {
    return pc_rng_uniform(rng) < 0.5 + 0.5 * gsl_cdf_ugaussian_P((level - true_mu) / true_sigma);
}

static double level_for(double accuracy) {
    return true_mu + true_sigma * gsl_cdf_ugaussian_Pinv(2 * accuracy - 1);
}

static void a_staircase_follows_its_rule_trial_by_trial(void **state) {
    (void)state;
    percept_error err;
    percept_staircase *staircase;
    assert_ok(percept_staircase_new(&(percept_staircase_rule){10, 0, 10, 2, 1, 4, 1, 1, 3}, &staircase, &err));
    /* The first wrong answer is the early reversal, and its move already takes the small step. */
    const bool answers[] = {1, 1, 1, 0, 0, 1, 1, 1, 1, 0};
    const double levels[] = {10, 10, 6, 6, 7, 8, 8, 7, 7, 6};
    for (int i = 0; i < PC_COUNT(answers); i++) {
        assert_false(percept_staircase_finished(staircase));
        assert_near(percept_staircase_level(staircase), levels[i], 0);
        percept_staircase_answer(staircase, answers[i]);
    }
    assert_true(percept_staircase_finished(staircase));
    assert_near(percept_staircase_threshold(staircase), (8 + 6) / 2.0, 0);
    percept_staircase_free(staircase);
    assert_refused(percept_staircase_new(&(percept_staircase_rule){11, 0, 10}, &staircase, &err), "between its limits");
}

static void interleaved_staircases_each_converge_on_their_own_point(void **state) {
    (void)state;
    enum { REPEATS = 300 };
    percept_error err;
    pc_rng rng = pc_rng_stream(1, 0, 0, "staircase");
    double sums[2] = {0};
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        percept_staircase_rule rules[2] = {three_down, three_down};
        rules[1].down = 2;
        percept_staircase *tracks[2];
        for (int i = 0; i < 2; i++)
            assert_ok(percept_staircase_new(&rules[i], &tracks[i], &err));
        while (!percept_staircase_finished(tracks[0]) || !percept_staircase_finished(tracks[1])) {
            percept_staircase *track = tracks[pc_rng_below(&rng, 2)];
            percept_staircase_answer(track, observer_is_right(percept_staircase_level(track), &rng));
        }
        for (int i = 0; i < 2; i++) {
            sums[i] += percept_staircase_threshold(tracks[i]);
            percept_staircase_free(tracks[i]);
        }
    }
    assert_near(sums[0] / REPEATS, level_for(cbrt(0.5)), 0.3);
    assert_near(sums[1] / REPEATS, level_for(sqrt(0.5)), 0.3);
}

static percept_quest_estimate run_quest(double mu_max, pc_rng *rng) {
    double levels[21];
    for (int i = 0; i < PC_COUNT(levels); i++)
        levels[i] = i;
    percept_error err;
    percept_quest *quest;
    assert_ok(
        percept_quest_new(&(percept_quest_design){levels, 21, 0, mu_max, 0.5, 6, 41, 8, 0.5, 0, 0.8}, &quest, &err));
    for (int trial = 0; trial < 150; trial++) {
        const int level = percept_quest_next(quest);
        assert_ok(percept_quest_answer(quest, level, observer_is_right(levels[level], rng), &err));
    }
    assert_refused(percept_quest_answer(quest, 21, true, &err), "levels 0 to 20");
    const percept_quest_estimate estimate = percept_quest_threshold(quest);
    percept_quest_free(quest);
    return estimate;
}

static void quest_converges_and_knows_its_error(void **state) {
    (void)state;
    enum { REPEATS = 100 };
    pc_rng rng = pc_rng_stream(1, 0, 0, "quest");
    double sum = 0, covered = 0;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const percept_quest_estimate estimate = run_quest(20, &rng);
        assert_false(estimate.at_edge);
        assert_true(estimate.sd < 1.5);
        sum += estimate.threshold;
        covered += fabs(estimate.threshold - level_for(0.8)) < 2 * estimate.sd;
    }
    assert_near(sum / REPEATS, level_for(0.8), 0.25);
    assert_near(covered / REPEATS, 0.95, 0.07);
}

static void quest_says_when_its_grid_is_too_short(void **state) {
    (void)state;
    pc_rng rng = pc_rng_stream(1, 0, 0, "quest");
    assert_true(run_quest(4, &rng).at_edge);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_staircase_follows_its_rule_trial_by_trial),
        cmocka_unit_test(interleaved_staircases_each_converge_on_their_own_point),
        cmocka_unit_test(quest_converges_and_knows_its_error),
        cmocka_unit_test(quest_says_when_its_grid_is_too_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
