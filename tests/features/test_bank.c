#include "tests/support/check.h"

#include <math.h>

#include "core/lanes.h"
#include "features/sampler.h"

static const pc_bank_settings published = {18, 100, 10, 0.01, 30, 90}, odd = {7, 21, 5, 0.07, 6, 30};

/* The weight of one pixel in one feature, straight from the formula. */
static double kernel(const pc_bank *bank, int feature, int pixel) {
    const pc_bank_settings *s = &bank->settings;
    const int rows = bank->image.rows, columns = bank->image.columns, position = feature / s->orientations;
    const int top = (position + 1) * s->stride - s->height / 2, r = (pixel / columns - top + 2 * rows) % rows;
    const int x = pixel % columns - columns / 2, y = r - s->height / 2;
    const double theta = M_PI * (feature % s->orientations) / s->orientations;
    return r >= s->height
               ? 0
               : 0.5 * exp(-(x * x + y * y) / (2 * s->sigma * s->sigma)) *
                     cos(2 * M_PI * s->frequency * (x * cos(theta) + y * sin(theta)) + s->phase * M_PI / 180);
}

static void check_direct_sum(const pc_bank_settings *settings, pc_shape shape, pc_arena *arena) {
    percept_error err;
    pc_bank bank;
    assert_ok(pc_bank_make(settings, shape, arena, &bank, &err));
    const int pixels = (int)pc_shape_size(shape), features = (int)pc_shape_size(bank.map);
    float *image = PC_NEW(arena, float, pixels), *map = PC_NEW(arena, float, features);
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    pc_rng_normals(&rng, image, pixels);
    pc_bank_apply(&bank, image, pc_bank_scratch(&bank, arena), map);
    for (int feature = 0; feature < features; feature += 5) {
        double sum = 0;
        for (int pixel = 0; pixel < pixels; pixel++)
            sum += kernel(&bank, feature, pixel) * image[pixel];
        assert_near(map[feature], sum, 1e-4);
    }
}

static void the_bank_matches_a_direct_sum(void **state) {
    check_direct_sum(&published, (pc_shape){400, 200, 1}, *state);
    check_direct_sum(&odd, (pc_shape){47, 33, 1}, *state);
}

static void sampled_noise_has_the_covariance_of_filtered_pixel_noise(void **state) {
    enum { BLOCKS = 2500, DRAWS = BLOCKS * PC_LANES, FEATURES = 7 * 7, PIXELS = 35 * 33 };
    percept_error err;
    pc_bank bank;
    pc_sampler sampler;
    assert_ok(pc_bank_make(&odd, (pc_shape){35, 33, 1}, *state, &bank, &err));
    assert_ok(pc_sampler_make(&bank, *state, &sampler, &err));
    float *scratch = pc_sampler_scratch(&sampler, *state), *lanes = PC_NEW(*state, float, FEATURES *PC_LANES);
    double *weights = PC_NEW(*state, double, FEATURES *PIXELS), exact[FEATURES][FEATURES] = {0};
    for (int i = 0; i < FEATURES * PIXELS; i++)
        weights[i] = kernel(&bank, i / PIXELS, i % PIXELS);
    for (int a = 0; a < FEATURES; a++)
        for (int i = 0; i < FEATURES * PIXELS; i++)
            exact[a][i / PIXELS] += weights[a * PIXELS + i % PIXELS] * weights[i];
    double sums[FEATURES] = {0}, products[FEATURES][FEATURES] = {0}, between_trials[FEATURES] = {0};
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    for (int block = 0; block < BLOCKS; block++) {
        pc_sampler_draw(&sampler, &rng, scratch, lanes);
        for (int i = 0; i < FEATURES * PC_LANES; i++) {
            sums[i / PC_LANES] += lanes[i];
            between_trials[i / PC_LANES] += lanes[i] * lanes[9 * PC_LANES + (i + 1) % PC_LANES];
            for (int b = 0; b < 14; b++)
                products[i / PC_LANES][b] += lanes[i] * lanes[b * PC_LANES + i % PC_LANES];
        }
    }
    for (int a = 0; a < FEATURES; a++) {
        assert_near(sums[a] / DRAWS, 0, 4.5 * sqrt(exact[a][a] / DRAWS));
        assert_near(between_trials[a] / DRAWS, 0, 4.5 * sqrt(exact[a][a] * exact[9][9] / DRAWS));
        for (int b = 0; b < 14; b++)
            assert_near(products[a][b] / DRAWS, exact[a][b], 4.5 * sqrt(2 * exact[a][a] * exact[b][b] / DRAWS));
    }
}

static void the_published_bank_has_noise_sd_18_4_on_every_instruction_set(void **state) {
    enum { VALUES = 720 * PC_LANES, BLOCKS = 200 };
    percept_error err;
    pc_bank bank;
    pc_sampler sampler;
    assert_ok(pc_bank_make(&published, (pc_shape){400, 200, 1}, *state, &bank, &err));
    assert_ok(pc_sampler_make(&bank, *state, &sampler, &err));
    float *scratch = pc_sampler_scratch(&sampler, *state);
    float *lanes = PC_NEW(*state, float, VALUES), *baseline = PC_NEW(*state, float, VALUES);
    for (pc_isa isa = PC_ISA_BASELINE; isa <= pc_cpu_isa(); isa++) {
        pc_rng rng = pc_rng_stream(1, 0, 0, "test");
        rng.isa = isa;
        double squares = 0;
        float *out = isa == PC_ISA_BASELINE ? baseline : lanes;
        for (int block = 0; block < BLOCKS; block++) {
            pc_sampler_draw(&sampler, &rng, scratch, out);
            for (int i = 0; i < VALUES; i++)
                squares += out[i] * out[i];
        }
        assert_near(sqrt(squares / VALUES / BLOCKS), 18.4, 0.25);
        for (int i = 0; i < VALUES; i++)
            assert_near(out[i], baseline[i], 1e-4);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        arena_test(the_bank_matches_a_direct_sum),
        arena_test(sampled_noise_has_the_covariance_of_filtered_pixel_noise),
        arena_test(the_published_bank_has_noise_sd_18_4_on_every_instruction_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
