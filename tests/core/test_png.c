#include <math.h>

#include "core/npy.h"
#include "core/png.h"
#include "core/random.h"
#include "tests/support/check.h"

static void png_keeps_values_to_half_a_step_and_clips_the_rest(void **state) {
    percept_error err;
    const char *path = pc_arena_printf(*state, "%s/a.png", scratch_folder(*state));
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    for (int trial = 0; trial < 40; trial++) {
        const pc_shape shape = {1 + pc_rng_below(&rng, 60), 1 + pc_rng_below(&rng, 60), trial % 2 ? 3 : 1};
        const int bits = trial & 2 ? 16 : 8;
        float *values = PC_NEW(*state, float, pc_shape_size(shape)), *read;
        for (size_t i = 0; i < pc_shape_size(shape); i++)
            values[i] = trial & 4 ? pc_rng_normal(&rng) : 3.0 * i / pc_shape_size(shape) - 1.5;
        pc_shape found;
        assert_ok(pc_png_write(path, shape, values, -1, 1, bits, &err));
        assert_ok(pc_png_read(path, 0, *state, &found, &read, &err));
        assert_memory_equal(&found, &shape, sizeof shape);
        for (size_t i = 0; i < pc_shape_size(shape); i++)
            assert_near(read[i], fmin(1, fmax(0, (values[i] + 1) / 2)), 0.51 / ((1 << bits) - 1));
    }
}

static void npy_images_are_read_back(void **state) {
    percept_error err;
    const char *path = pc_arena_printf(*state, "%s/a.npy", scratch_folder(*state));
    const double values[] = {1, -2, 3.5, 4, 5, 6, NAN};
    pc_shape shape;
    float *read;
    assert_ok(pc_npy_write(path, PC_FLOAT64, 3, (size_t[]){2, 1, 3}, values, &err));
    assert_ok(pc_npy_read_image(path, *state, &shape, &read, &err));
    assert_memory_equal(&shape, (&(pc_shape){2, 1, 3}), sizeof shape);
    for (int i = 0; i < 6; i++)
        assert_near(read[i], values[i], 0);
    assert_ok(pc_npy_write(path, PC_FLOAT64, 1, (size_t[]){6}, values, &err));
    assert_refused(pc_npy_read_image(path, *state, &shape, &read, &err), "must have the shape");
    assert_ok(pc_npy_write(path, PC_FLOAT64, 2, (size_t[]){3, 2}, values + 1, &err));
    assert_refused(pc_npy_read_image(path, *state, &shape, &read, &err), "not finite, in row 3");
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(png_keeps_values_to_half_a_step_and_clips_the_rest),
                                       arena_test(npy_images_are_read_back)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
