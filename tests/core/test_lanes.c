#include "tests/support/check.h"

#include "core/lanes.h"
#include "core/random.h"

enum { ROWS = 5, ROW = 7, SIZE = ROWS * ROW };

static void lane_kernels_match_plain_rows(void **state) {
    (void)state;
    const float gains[ROWS] = {2, 0, 1, 0.5f, 3};
    float rows[PC_LANES][SIZE], keep[PC_LANES], lanes[SIZE * PC_LANES], back[PC_LANES][SIZE];
    const float *pointers[PC_LANES];
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    for (int t = 0; t < PC_LANES; t++) {
        for (int i = 0; i < SIZE; i++)
            rows[t][i] = t ? 10 + pc_rng_normal(&rng) : 0; /* a flat trial must come out as zeros */
        pointers[t] = rows[t];
        keep[t] = t;
    }
    for (pc_isa isa = PC_ISA_BASELINE; isa <= pc_cpu_isa(); isa++) {
        const pc_lane_kernels *kernels = PC_KERNEL_FOR(pc_lanes, isa);
        kernels->from_rows(pointers, NULL, SIZE, lanes);
        kernels->from_rows(pointers, keep, SIZE, lanes);
        for (int i = 0; i < SIZE * PC_LANES; i++)
            assert_near(lanes[i], rows[i % PC_LANES][i / PC_LANES] * (1 + i % PC_LANES), 1e-4);
        kernels->normalise(lanes, (pc_shape){ROWS, ROW, 1}, gains, lanes);
        kernels->to_rows(lanes, SIZE, (float *)back);
        for (int t = 0; t < PC_LANES; t++) {
            float expected[SIZE];
            for (int i = 0; i < SIZE; i++)
                expected[i] = rows[t][i] * gains[i / ROW];
            pc_normalise(expected, SIZE);
            for (int i = 0; i < SIZE; i++)
                assert_near(back[t][i], expected[i], 1e-5);
        }
    }
}

static void normalising_uses_the_population_sd(void **state) {
    (void)state;
    float values[] = {1, 5};
    pc_normalise(values, 2);
    assert_near(values[0], -1, 1e-7);
    assert_near(values[1], 1, 1e-7);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(lane_kernels_match_plain_rows),
                                       cmocka_unit_test(normalising_uses_the_population_sd)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
