/* The expected values are SciPy 1.10's. */
#include "tests/support/check.h"

#include <math.h>

#include "analysis/statistics/ranks.h"

#define SAMPLE(array) ((pc_reals){array, PC_COUNT(array)})

static const double a[] = {4.1, 5.3, 6.0, 5.5, 7.2, 4.8, 6.0, 5.9}, b[] = {6.4, 7.7, 6.0, 9.1, 7.0, 8.3, 5.0, 9.9},
                    c[] = {3.0, 8.5, 4.4, 6.1, 5.2};

static void expect(pc_test test, double statistic, double p) {
    assert_near(test.statistic, statistic, 1e-9);
    assert_near(test.p, p, 1e-9);
}

static void parametric_tests_match_scipy(void **state) {
    (void)state;
    double differences[PC_COUNT(a)];
    for (int i = 0; i < PC_COUNT(a); i++)
        differences[i] = a[i] - b[i];
    expect(pc_t_test_one(SAMPLE(differences)), -2.6452549690076834, 0.03316939515907572);
    expect(pc_t_test(SAMPLE(a), SAMPLE(c), false), 0.16406774173464653, 0.8760718521138883);
    expect(pc_t_test(SAMPLE(a), SAMPLE(c), true), 0.19472088603426804, 0.8491611959927218);
    expect(pc_anova((pc_reals[]){SAMPLE(a), SAMPLE(b), SAMPLE(c)}, 3), 3.8149701233714928, 0.041564657178317296);
    expect(pc_correlation(SAMPLE(a), SAMPLE(b)), -0.08382309726054914, 0.8435663497906889);
}

static void rank_tests_match_scipy(void **state) {
    expect(pc_rank_sum_z(SAMPLE(a), SAMPLE(b), *state), -2.310462138646216, 0.02086258233276551);
    const double few[] = {1.5, -0.2, 2.2, 0, 3.1, -0.9, 0.4, 1.1, 2.8, 1.9};
    expect(pc_signed_rank(SAMPLE(few), *state), 4, 0.02734375);
    double many[300];
    for (int i = 0; i < PC_COUNT(many); i++)
        many[i] = i * 37 % 101 - 45;
    expect(pc_signed_rank(SAMPLE(many), *state), 18025.5, 0.005628679514084809);
}

static void small_rank_sums_are_exact(void **state) {
    const double low[] = {1, 2, 3}, high[] = {4, 5, 6};
    expect(pc_rank_sum(SAMPLE(low), SAMPLE(high), *state), 0, 2.0 / 20);
    expect(pc_rank_sum(SAMPLE(high), SAMPLE(low), *state), 9, 2.0 / 20);
    /* Of the 10 ways to take two of the ranks 1.5, 1.5, 3.5, 3.5 and 5, five sum to 5 or less. */
    const double tied[] = {1, 2}, others[] = {1, 2, 3};
    expect(pc_rank_sum(SAMPLE(tied), SAMPLE(others), *state), 2, 1);
    const double lowest[] = {1, 1}, rest[] = {2, 2, 3};
    expect(pc_rank_sum(SAMPLE(lowest), SAMPLE(rest), *state), 0, 2.0 / 10);
}

static void rounding_breaks_no_tie(void **state) {
    double gaps[] = {0.85 - 0.8, 0.7 - 0.75, 0.3 - 0.1 - 0.2, 0.1};
    expect(pc_signed_rank(SAMPLE(gaps), *state), 1.5, 6.0 / 8);
    const double rounded[] = {0.1 + 0.2, 0.1}, exact[] = {0.3, INFINITY};
    expect(pc_rank_sum(SAMPLE(rounded), SAMPLE(exact), *state), 0.5, 4.0 / 6);
    pc_settle_ties(gaps, PC_COUNT(gaps), *state);
    assert_true(gaps[0] == -gaps[1] && gaps[2] == 0 && gaps[3] == 0.1);
}

static void holm_steps_down(void **state) {
    double p[] = {0.04, NAN, 0.01, 0.03, 0.5};
    pc_holm_adjust(p, PC_COUNT(p), *state);
    assert_near(p[2], 0.04, 1e-12);
    assert_near(p[3], 0.09, 1e-12);
    assert_near(p[0], 0.09, 1e-12);
    assert_near(p[4], 0.5, 1e-12);
    assert_true(isnan(p[1]));
}

static void two_repeated_levels_give_the_paired_test(void **state) {
    double corrected;
    const pc_test test = pc_repeated_anova((pc_reals[]){SAMPLE(a), SAMPLE(b)}, 2, &corrected, *state);
    expect(test, pow(2.6452549690076834, 2), 0.03316939515907572);
    assert_near(corrected, test.p, 1e-12);
}

static void effect_sizes_match_their_closed_forms(void **state) {
    const double low[] = {1, 2, 3}, high[] = {4, 5, 6};
    assert_near(pc_t_test(SAMPLE(high), SAMPLE(low), false).effect, 3, 1e-12);
    assert_near(pc_t_test_one(SAMPLE(low)).effect, 2, 1e-12);
    assert_near(pc_anova((pc_reals[]){SAMPLE(low), SAMPLE(high)}, 2).effect, 13.5 / 17.5, 1e-12);
    assert_near(pc_rank_sum_z(SAMPLE(low), SAMPLE(high), *state).effect, -1, 1e-12);
    assert_near(pc_signed_rank(SAMPLE(low), *state).effect, 1, 1e-12);
}

static void quantiles_and_the_bootstrap_match_scipy(void **state) {
    assert_near(pc_quantile(SAMPLE(a), 0.3, *state), 5.32, 1e-12);
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    const pc_interval interval = pc_bootstrap_interval(SAMPLE(a), false, 20000, &rng, *state);
    assert_near(interval.low, 5.0, 0.03);
    assert_near(interval.high, 6.2, 0.03);
}

static void too_little_data_gives_no_p(void **state) {
    const double one[] = {1}, same[] = {2, 2, 2};
    assert_true(isnan(pc_t_test(SAMPLE(one), SAMPLE(a), false).p));
    assert_true(isnan(pc_t_test_one(SAMPLE(same)).p));
    assert_true(isnan(pc_anova((pc_reals[]){SAMPLE(same), SAMPLE(same)}, 2).p));
    assert_true(isnan(pc_rank_sum_z((pc_reals){NULL, 0}, SAMPLE(a), *state).p));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parametric_tests_match_scipy),
        arena_test(rank_tests_match_scipy),
        arena_test(small_rank_sums_are_exact),
        arena_test(rounding_breaks_no_tie),
        arena_test(holm_steps_down),
        arena_test(two_repeated_levels_give_the_paired_test),
        arena_test(effect_sizes_match_their_closed_forms),
        arena_test(quantiles_and_the_bootstrap_match_scipy),
        arena_test(too_little_data_gives_no_p),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
