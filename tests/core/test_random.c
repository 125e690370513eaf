#include "tests/support/check.h"

#include <Random123/philox.h>
#include <gsl/gsl_cdf.h>
#include <math.h>

#include "core/random.h"

enum { DRAWS = 6400 };

/* Word `index` of a stream's bulk output, from the library's own Philox. */
static uint32_t reference_word(const pc_rng *rng, int index) {
    const uint32_t position = (uint32_t)(index / 64 * 16 + index % 32 / 2);
    const philox4x32_ctr_t counter = {{position, 0, (uint32_t)rng->stream, (uint32_t)(rng->stream >> 32)}};
    return philox4x32(counter, ((philox4x32_key_t){{rng->key[0], rng->key[1]}})).v[index % 64 / 32 * 2 + index % 2];
}

static double reference_normal(const pc_rng *rng, int index) {
    const int first = index / 64 * 64 + index % 32;
    const uint32_t turn = reference_word(rng, first + 32);
    const double radius = sqrt(-2 * log(((reference_word(rng, first) >> 1) + 0.5) * 0x1p-31));
    const double angle = (int32_t)turn * 0x1p-32 * M_PI;
    return radius * (index == first ? cos(angle) * (turn & 1 ? -1 : 1) : sin(angle));
}

static void bulk_draws_match_random123_on_every_instruction_set(void **state) {
    (void)state;
    float baseline[DRAWS - 5];
    for (pc_isa isa = PC_ISA_BASELINE; isa <= pc_cpu_isa(); isa++) {
        pc_rng start = pc_rng_stream(7, 3, 11, "test");
        start.isa = isa;
        pc_rng for_words = start, for_normals = start;
        uint32_t words[DRAWS - 5];
        float normals[DRAWS - 5];
        pc_rng_words(&for_words, words, DRAWS - 5);
        pc_rng_normals(&for_normals, normals, DRAWS - 5);
        for (int i = 0; i < DRAWS - 5; i++) {
            assert_int_equal(words[i], reference_word(&start, i));
            assert_near(normals[i], reference_normal(&start, i), 1e-5);
            if (isa == PC_ISA_BASELINE)
                baseline[i] = normals[i];
        }
        assert_memory_equal(normals, baseline, sizeof baseline);
    }
}

static void normals_follow_the_normal_distribution(void **state) {
    enum { COUNT = 1000000 };
    float *values = PC_NEW(*state, float, COUNT);
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    pc_rng_normals(&rng, values, COUNT);
    for (int cut = -4; cut <= 4; cut++) {
        int below = 0;
        for (int i = 0; i < COUNT; i++)
            below += values[i] < cut;
        const double p = gsl_cdf_ugaussian_P(cut);
        assert_near(below, COUNT * p, 4 * sqrt(COUNT * p * (1 - p)));
    }
}

static void every_part_of_the_key_changes_the_stream(void **state) {
    (void)state;
    pc_rng streams[] = {pc_rng_stream(1, 1, 1, "a"), pc_rng_stream(2, 1, 1, "a"), pc_rng_stream(1, 2, 1, "a"),
                        pc_rng_stream(1, 1, 2, "a"), pc_rng_stream(1, 1, 1, "b")};
    const uint32_t first = pc_rng_next(&streams[0]);
    for (int i = 1; i < PC_COUNT(streams); i++)
        assert_int_not_equal(pc_rng_next(&streams[i]), first);
}

static void a_shuffle_puts_a_value_anywhere_equally_often(void **state) {
    (void)state;
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    int first[3] = {0};
    for (int i = 0; i < 30000; i++) {
        int values[] = {0, 1, 2};
        pc_rng_shuffle(&rng, values, 3);
        first[values[0]]++;
    }
    for (int i = 0; i < 3; i++)
        assert_near(first[i], 10000, 350);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bulk_draws_match_random123_on_every_instruction_set),
        arena_test(normals_follow_the_normal_distribution),
        cmocka_unit_test(every_part_of_the_key_changes_the_stream),
        cmocka_unit_test(a_shuffle_puts_a_value_anywhere_equally_often),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
