#include "tests/support/learner.h"

#include <math.h>

#include "learning/learner.h"
#include "learning/linear/linear_kernel.h"

extern const pc_learner_type pc_linear_learner;

#define ON(rule) rule ".rate", "0.1", rule ".decay", "0.5"
#define OFF(rule) rule ".rate", "0"

/* The class is 1, unless it is a passive exposure. */
static percept_status show(const test_learner *learner, float first, float second, bool passive, percept_error *err) {
    const pc_batch batch = {.count = 1, .rows = (const float *[]){(float[]){first, second}}};
    const int told = passive ? PC_NOT_TOLD : 1;
    return learner->type->learn(learner->state, &batch, (pc_lesson){.told = &told, .passive = passive}, NULL, err);
}

/* One active trial and one exposure from set weights; the expected w = W' M^-1 v follow the authors' program. */
static void check_model(const char *const *pairs, double first, double second, pc_isa isa, pc_arena *arena) {
    const test_learner net = make_learner(&pc_linear_learner, (pc_shape){1, 2, 1}, 2, isa, pairs, arena);
    const bool hidden = net.arrays.count > 1;
    double *v = array_named(&net, "readout")->data, *w = hidden ? array_named(&net, "hidden")->data : NULL;
    v[0] = 0.6;
    v[1] = -0.8;
    for (int i = 0; hidden && i < 4; i++)
        w[i / 2 * PC_LINEAR_PADDING + i % 2] = i == 1 ? -0.5 : 0.5;
    percept_error err;
    assert_ok(show(&net, 1, 2, false, &err));
    assert_ok(show(&net, -1, 0.5f, true, &err));
    const double *p = hidden ? array_named(&net, "lateral_inverse")->data : NULL;
    for (int input = 0; input < 2; input++) {
        double effective = hidden ? 0 : v[input];
        for (int i = 0; hidden && i < 4; i++)
            effective += w[input * PC_LINEAR_PADDING + i / 2] * p[i / 2 * PC_LINEAR_PADDING + i % 2] * v[i % 2];
        assert_near(effective, input ? second : first, 1e-8);
    }
}

static void the_five_models_match_exact_arithmetic(void **state) {
    for (pc_isa isa = PC_ISA_BASELINE; isa <= pc_cpu_isa(); isa++) {
        check_model(PAIRS(ON("readout.supervised"), ON("readout.unsupervised")), 0.62180091, -0.63955437, isa, *state);
        check_model(
            PAIRS("hidden.units", "2", OFF("readout.supervised"), ON("hidden.supervised"), ON("readout.unsupervised")),
            0.47412014, -0.01557949, isa, *state);
        check_model(PAIRS("hidden.units", "2", ON("readout.supervised"), ON("hidden.unsupervised")), 0.46712964,
                    0.01456514, isa, *state);
        check_model(PAIRS("hidden.units", "2", ON("readout.supervised"), ON("hidden.unsupervised"),
                          "hidden.unsupervised.rule", "matching"),
                    0.51309731, 0.01453136, isa, *state);
        check_model(PAIRS("hidden.units", "2", ON("readout.supervised"), ON("hidden.supervised"),
                          ON("readout.unsupervised"), ON("hidden.unsupervised"), "hidden.unsupervised.rule",
                          "matching"),
                    0.49781330, 0.07625641, isa, *state);
    }
}

static void the_kernels_match_plain_loops(void **state) {
    enum { ROWS = 13, PITCH = 24 };
    double *matrix = PC_NEW(*state, double, ROWS *PITCH), *along = PC_NEW(*state, double, PITCH), weights[ROWS];
    double *out = PC_NEW(*state, double, PITCH);
    for (pc_isa isa = PC_ISA_BASELINE; isa <= pc_cpu_isa(); isa++) {
        const pc_linear_kernels *k = PC_KERNEL_FOR(pc_linear, isa);
        for (int i = 0; i < ROWS * PITCH; i++) {
            matrix[i] = sin(i);
            along[i % PITCH] = cos(i % PITCH);
            weights[i % ROWS] = i % ROWS - 4;
        }
        k->update((pc_linear_matrix){matrix, ROWS, PITCH}, 0.9, 2, weights, along);
        k->combine((pc_linear_matrix){matrix, ROWS, PITCH}, weights, out);
        double dot = 0;
        for (int column = 0; column < PITCH; column++) {
            double sum = 0;
            for (int row = 0; row < ROWS; row++)
                sum += weights[row] * (0.9 * sin(row * PITCH + column) + 2 * weights[row] * along[column]);
            assert_near(out[column], sum, 1e-11);
            dot += sum * along[column];
        }
        assert_near(k->dot(out, along, PITCH), dot, 1e-9);
    }
}

static void divergence_names_the_rate_at_fault(void **state) {
    static const char *const rates[] = {"readout.supervised.rate", "hidden.supervised.rate",
                                        "readout.unsupervised.rate", "hidden.unsupervised.rate"};
    for (int i = 0; i < PC_COUNT(rates); i++) {
        const test_learner net =
            make_learner(&pc_linear_learner, (pc_shape){1, 2, 1}, 2, pc_cpu_isa(),
                         PAIRS("hidden.units", "3", "hidden.supervised.decay", "1", rates[i], "500"), *state);
        percept_error err = {0};
        for (int trial = 0; trial < 200 && !show(&net, 1, 2, false, &err); trial++)
            continue;
        assert_int_equal(err.status, PERCEPT_FAILED);
        assert_non_null(strstr(err.message, rates[i]));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(the_five_models_match_exact_arithmetic),
                                       arena_test(the_kernels_match_plain_loops),
                                       arena_test(divergence_names_the_rate_at_fault)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
