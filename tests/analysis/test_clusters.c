#include "tests/support/check.h"

#include <math.h>

#include "analysis/statistics/clusters.h"

/* A 6 x 2 rectangle, tilted in three dimensions and off the origin. */
static const float corners[] = {1, 1, 1, 1, 1, 3, 4.6f, 5.8f, 1, 4.6f, 5.8f, 3};
static const pc_points rectangle = {corners, 4, 3};

static void components_and_clusters_of_a_rectangle(void **state) {
    percept_error err;
    double x[4], y[4], radius;
    int clusters[4];
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    assert_ok(pc_principal_scores(rectangle, *state, x, y, &err));
    for (int i = 0; i < 4; i++) {
        assert_near(fabs(x[i]), 3, 1e-6);
        assert_near(fabs(y[i]), 1, 1e-6);
    }
    assert_ok(pc_k_means(x, y, 4, 2, 10, &rng, *state, clusters, &radius, &err));
    assert_near(pc_adjusted_rand(clusters, (int[]){0, 0, 1, 1}, 4), 1, 1e-12);
    assert_near(radius, 1, 1e-6);
}

static void indices_match_known_values(void **state) {
    (void)state;
    /* From scikit-learn's adjusted_rand_score. */
    assert_near(pc_adjusted_rand((int[]){0, 0, 1, 2}, (int[]){0, 0, 1, 1}, 4), 0.5714285714, 1e-9);
    assert_near(pc_adjusted_rand((int[]){0, 0, 1, 1}, (int[]){0, 1, 0, 1}, 4), -0.5, 1e-12);
    const double between = (6 + sqrt(40)) / 2;
    assert_near(pc_categorical_index(rectangle, (int[]){0, 0, 1, 1}), (between - 2) / (between + 2), 1e-6);
    assert_near(pc_row_correlation((float[]){1, 2, 3}, (float[]){1, 3, 2}, 3), 0.5, 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(components_and_clusters_of_a_rectangle),
                                       cmocka_unit_test(indices_match_known_values)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
