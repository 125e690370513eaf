#include <math.h>

#include "stimuli/render.h"
#include "tests/stimuli/open.h"

/* The formulas of Liu et al., a pixel at a time. */
static double plain_patch(double x, double y) {
    return 0.6 * exp(-(x * x + y * y) / (2 * 25 * 25)) * cos(2 * M_PI * 0.02 * x + M_PI / 8);
}

static double plain_window(double x, double y) {
    return x >= -50.5 && x < 49.5 && y >= -50.5 && y < 49.5 ? plain_patch(x, y) : 0;
}

static void vernier_follows_the_formula(void **state) {
    percept_error err;
    pc_source source;
    assert_ok(open_with(pc_source_vernier, &source, "angle", "135", "location", "2", "reversed", "true"));
    assert_int_equal(source.item_count, 60);
    assert_int_equal(source.shape.rows, 400);
    assert_near(source.conditions[0].noise.sd, 1.2, 1e-12);
    const double a = 135 * M_PI / 180;
    for (int item = 0; item < 60; item += 7) {
        const int level = item / 6, sign = item % 6 < 3 ? -1 : 1, j = sign * (2 * (level + 1) + item % 3 - 1);
        assert_near(source.items[item].level, level, 0);
        assert_int_equal(source.items[item].label, sign < 0);
        const float *image = pattern_of(&source, item, *state);
        for (int i = 0; i < 400 * 200; i++) {
            const int r = i / 200 - 300, c = i % 200 - 100;
            const double u = c * cos(a) - r * sin(a), w = c * sin(a) + r * cos(a);
            assert_near(image[i], r < -100 ? 1 : 1 + plain_window(u + j, w + 50) + plain_window(u - j, w - 50), 1e-6);
        }
    }
}

static void vernier_jitter_is_a_truncated_normal(void **state) {
    percept_error err;
    pc_source source;
    assert_ok(open_with(pc_source_vernier, &source, "levels", "9"));
    assert_near(source.items[1].training_weight, 0.682689 / 0.954500, 1e-5);
    assert_near(source.items[1].test_weight, 0.382925 / 0.682689, 1e-5);
    assert_near(source.items[0].test_weight + source.items[1].test_weight + source.items[2].test_weight, 1, 1e-12);
    assert_ok(open_with(pc_source_vernier, &source, "levels", "9", "jitter", "0"));
    assert_int_equal(source.item_count, 2);
}

static void gabor_tilts_either_side_of_its_angle(void **state) {
    percept_error err;
    pc_source source;
    assert_ok(open_with(pc_source_gabor, &source, "levels", "2.5", "locations", "1", "tile", "600"));
    for (int label = 0; label < 2; label++) {
        assert_int_equal(source.items[label].label, label);
        const double a = (label ? 47.5 : 42.5) * M_PI / 180;
        const float *image = pattern_of(&source, label, *state);
        for (int i = 0; i < 600 * 600; i++) {
            const int r = i / 600 - 300, c = i % 600 - 300;
            assert_near(image[i], 1 + plain_patch(c * cos(a) - r * sin(a), c * sin(a) + r * cos(a)), 1e-6);
        }
    }
}

static void shapes_have_the_study_s_sums(void **state) {
    percept_error err;
    pc_source source;
    assert_ok(open_with(pc_source_shapes, &source, "rule", "shape"));
    double sums[64] = {0}, total = 0;
    for (int item = 0; item < 64; total += sums[item++]) {
        assert_int_equal(source.items[item].label, item / 4 % 4);
        const float *image = pattern_of(&source, item, *state);
        for (int i = 0; i < 2352; i++)
            sums[item] += image[i];
    }
    assert_near(sums[0], 488.23, 0.006);
    assert_near(sums[63], 342.87, 0.006);
    assert_near(total, 26781.2, 0.06);
}

static void gaussian_classes_have_the_best_accuracy_of_the_study(void **state) {
    percept_error err;
    pc_source source;
    assert_ok(
        open_with(pc_source_gaussian, &source, "dimensions", "100", "signal_dimensions", "30", "variances", "2x19, 2"));
    const float *mean = pattern_of(&source, 5, *state), *other = pattern_of(&source, 0, *state);
    assert_int_equal(source.items[5].label, 1);
    double squares = 0;
    for (int i = 0; i < 100; i++) {
        squares += pow(mean[i] / (source.conditions[0].noise.sd * source.noise_scale[i]), 2);
        assert_near(other[i], -0.2 * mean[i], 1e-7);
    }
    assert_near(0.5 * erfc(-sqrt(squares / 2)), 0.890, 5e-4);
}

static void bad_settings_are_refused(void **state) {
    percept_error err;
    pc_source source;
    assert_refused(open_with(pc_source_vernier, &source, "location", "3"), "'only' has location 3");
    assert_refused(open_with(pc_source_vernier, &source, "tile", "5000"), "more than 8192 rows");
    assert_refused(open_with(pc_source_gabor, &source, "levels", "1,2,1"), "holds 1 twice");
    assert_refused(open_with(pc_source_gabor, &source, "levels", ""), "1 to 1000 values");
    assert_refused(open_with(pc_source_gaussian, &source, "variances", "2x51"), "more values than the 50");
    assert_refused(open_with(pc_source_gaussian, &source, "variances", "-1"), "holds '-1'");
    assert_refused(open_with(pc_source_gaussian, &source, "signal_dimensions", "51"), "only 50");
}

static void renderers_check_their_arguments(void **state) {
    (void)state;
    percept_error err;
    float image[12];
    assert_refused(percept_gabor_add(NULL, image, 2, 2, &err), "NULL");
    assert_refused(percept_gabor_add(&(percept_gabor){.sigma = 1}, image, 0, 2, &err), "1 to 8192");
    assert_refused(percept_gabor_add(&(percept_gabor){0}, image, 2, 2, &err), "positive sigma");
    assert_refused(percept_vernier_add(&(percept_gabor){.sigma = 1}, NAN, 1, image, 2, 2, &err), "finite");
    assert_refused(percept_shape_draw(&(percept_shape){.width = 1}, image, 2, 2, &err), "positive width");
    assert_refused(percept_sweep_draw(&(percept_sweep){1, 2, .ramp = 1}, 12, image, 12, &err), "do not fit");
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(vernier_follows_the_formula),
                                       arena_test(vernier_jitter_is_a_truncated_normal),
                                       arena_test(gabor_tilts_either_side_of_its_angle),
                                       arena_test(shapes_have_the_study_s_sums),
                                       arena_test(gaussian_classes_have_the_best_accuracy_of_the_study),
                                       arena_test(bad_settings_are_refused),
                                       cmocka_unit_test(renderers_check_their_arguments)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
