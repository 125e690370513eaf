#include "tests/support/learner.h"

#include <math.h>

#include "learning/cnn/adam.h"
#include "learning/cnn/convnet.h"
#include "learning/cnn/gain.h"
#include "learning/learner.h"

extern const pc_learner_type pc_cnn_learner;

static const pc_convnet nets[] = {
    {40, 18, {1, 6, 10, 1}}, {9, 12, {3, 4, 7, 4}}, {13, 9, {1, 3, 23, 2}}, {7, 7, {2, 5, 1, 1}}};

static float *random_floats(size_t count, double scale, const char *purpose, pc_arena *arena) {
    float *values = PC_NEW(arena, float, count);
    pc_rng rng = pc_rng_stream(1, 0, 0, purpose);
    for (size_t i = 0; i < count; i++)
        values[i] = scale * pc_rng_normal(&rng);
    return values;
}

/* The plain forward pass of one lane, in double precision. */
static void reference_logits(const pc_convnet *net, const double *parameters, const float *input, int lane,
                             double *logits) {
    enum { ROOM = 40 * 18 * 10 };
    static double maps[2][ROOM];
    int rows = net->rows, columns = net->columns;
    for (int i = 0; i < rows * columns * net->channels[0]; i++)
        maps[0][i] = input[i * PC_LANES + lane];
    for (int layer = 0; layer < PC_CONV_LAYERS; layer++, rows -= 2, columns -= 2) {
        const int ins = net->channels[layer], outs = net->channels[layer + 1];
        const double *weights = parameters + pc_convnet_start(net, layer), *in = maps[layer % 2];
        for (int i = 0; i < (rows - 2) * (columns - 2) * outs; i++) {
            const int o = i % outs, x = i / outs % (columns - 2), y = i / outs / (columns - 2);
            double sum = weights[9 * ins * outs + o];
            for (int tap = 0; tap < 9 * ins; tap++)
                sum +=
                    weights[tap * outs + o] * in[((y + tap / ins / 3) * columns + x + tap / ins % 3) * ins + tap % ins];
            maps[(layer + 1) % 2][i] = layer < 2 ? fmax(0, sum) : sum;
        }
    }
    for (int o = 0; o < net->channels[3]; o++) {
        logits[o] = -INFINITY;
        for (int i = 0; i < rows * columns; i++)
            logits[o] = fmax(logits[o], maps[1][i * net->channels[3] + o]);
    }
}

typedef struct {
    const pc_convnet *net;
    int count, outputs;
    float *parameters, *input, *scratch, *derivatives;
    double *exact;
} problem;

static problem make_problem(const pc_convnet *net, pc_arena *arena) {
    problem p = {net, pc_convnet_start(net, PC_CONV_LAYERS), net->channels[3]};
    p.parameters = random_floats(p.count, 0.2, "parameters", arena);
    p.input = random_floats((size_t)net->rows * net->columns * net->channels[0] * PC_LANES, 1, "input", arena);
    p.derivatives = random_floats((size_t)p.outputs * PC_LANES, 1, "derivatives", arena);
    p.scratch = PC_NEW(arena, float, pc_convnet_scratch_size(net));
    p.exact = PC_NEW(arena, double, p.count);
    for (int i = 0; i < p.count; i++)
        p.exact[i] = p.parameters[i];
    return p;
}

static void the_forward_pass_matches_the_plain_one(void **state) {
    assert_int_equal(pc_convnet_start(&nets[0], PC_CONV_LAYERS), 701);
    for (int n = 0; n < PC_COUNT(nets); n++) {
        const problem p = make_problem(&nets[n], *state);
        for (pc_isa isa = PC_ISA_BASELINE; isa <= pc_cpu_isa(); isa++) {
            float logits[4 * PC_LANES];
            int cells[4 * PC_LANES];
            PC_KERNEL_FOR(pc_forward, isa)->forward(p.net, p.parameters, p.input, false, p.scratch, logits, cells);
            for (int lane = 0; lane < PC_LANES; lane++) {
                double expected[4] = {0};
                reference_logits(p.net, p.exact, p.input, lane, expected);
                for (int o = 0; o < p.outputs; o++)
                    assert_near(logits[o * PC_LANES + lane], expected[o], 2e-5);
            }
        }
    }
}

static double weighted_logits(const problem *p) {
    double sum = 0, logits[4] = {0};
    for (int lane = 0; lane < PC_LANES; lane++) {
        reference_logits(p->net, p->exact, p->input, lane, logits);
        for (int o = 0; o < p->outputs; o++)
            sum += p->derivatives[o * PC_LANES + lane] * logits[o];
    }
    return sum;
}

/* The last bias is raised step by step, so that blocks stop in every strip, and not at all. */
static void stopping_early_keeps_every_sign(void **state) {
    const problem p = make_problem(&nets[0], *state);
    int stopped = 0, negative = 0;
    for (pc_isa isa = PC_ISA_BASELINE; isa <= pc_cpu_isa(); isa++)
        for (int step = -100; step < 100; step++) {
            float whole[PC_LANES], early[PC_LANES];
            int cells[PC_LANES];
            p.parameters[p.count - 1] = 0.2f * (float)step;
            PC_KERNEL_FOR(pc_forward, isa)->forward(p.net, p.parameters, p.input, false, p.scratch, whole, cells);
            PC_KERNEL_FOR(pc_forward, isa)->forward(p.net, p.parameters, p.input, true, p.scratch, early, cells);
            for (int lane = 0; lane < PC_LANES; lane++) {
                assert_true(whole[lane] > 0 ? early[lane] > 0 : early[lane] == whole[lane]);
                stopped += early[lane] < whole[lane];
                negative += whole[lane] < 0;
            }
        }
    assert_true(stopped > 0 && negative > 0);
}

static void gradients_match_finite_differences(void **state) {
    const pc_convnet published_but_short = {9, 9, {1, 6, 10, 1}}, *tried[] = {&published_but_short, &nets[1], &nets[2]};
    for (int n = 0; n < PC_COUNT(tried); n++) {
        const problem p = make_problem(tried[n], *state);
        float *gradients = PC_NEW(*state, float, 3 * p.count);
        for (pc_isa isa = PC_ISA_BASELINE; isa <= pc_cpu_isa(); isa++) {
            float logits[4 * PC_LANES];
            int cells[4 * PC_LANES];
            PC_KERNEL_FOR(pc_forward, isa)->forward(p.net, p.parameters, p.input, false, p.scratch, logits, cells);
            PC_KERNEL_FOR(pc_backward, isa)
                ->backward(p.net, p.parameters, p.input, cells, p.derivatives, p.scratch, gradients + isa * p.count);
        }
        const double at_rest = weighted_logits(&p), step = 1e-8;
        for (int i = 0; i < p.count; i++) {
            p.exact[i] += step;
            const double slope = (weighted_logits(&p) - at_rest) / step;
            p.exact[i] = p.parameters[i];
            for (pc_isa isa = PC_ISA_BASELINE; isa <= pc_cpu_isa(); isa++)
                assert_near(gradients[isa * p.count + i], slope, 1e-4);
        }
    }
}

/* The block's kernels are checked above, and the plain forward pass again here. */
static void one_trial_alone_matches_its_lane_of_a_block(void **state) {
    enum { LANE = 5 };
    const pc_convnet wide = {11, 9, {1, 20, 17, 2}}, *tried[] = {&nets[0], &nets[1], &nets[2], &wide};
    for (int n = 0; n < PC_COUNT(tried) * (int)(pc_cpu_isa() + 1); n++) {
        const pc_isa isa = (pc_isa)(n / PC_COUNT(tried));
        const problem p = make_problem(tried[n % PC_COUNT(tried)], *state);
        const int size = p.net->rows * p.net->columns * p.net->channels[0];
        float *input = PC_NEW(*state, float, size), *planes = PC_NEW(*state, float, pc_convnet_planes_size(p.net));
        float *alone = PC_NEW(*state, float, p.count + PC_LANES), *in_block = PC_NEW(*state, float, p.count);
        float logits[4 * PC_LANES], derivatives[4] = {0};
        int cells[4 * PC_LANES];
        double expected[4] = {0};
        for (int i = 0; i < size; i++)
            input[i] = p.input[i * PC_LANES + LANE];
        for (int i = 0; i < p.outputs * PC_LANES; i++)
            derivatives[i / PC_LANES] += p.derivatives[i] *= i % PC_LANES == LANE;
        PC_KERNEL_FOR(pc_forward, isa)->forward(p.net, p.parameters, p.input, false, p.scratch, logits, cells);
        PC_KERNEL_FOR(pc_backward, isa)
            ->backward(p.net, p.parameters, p.input, cells, p.derivatives, p.scratch, in_block);
        PC_KERNEL_FOR(pc_convnet_single, isa)->forward(p.net, p.parameters, input, planes, logits, cells);
        PC_KERNEL_FOR(pc_convnet_single, isa)->backward(p.net, p.parameters, planes, cells, derivatives, alone);
        reference_logits(p.net, p.exact, p.input, LANE, expected);
        for (int o = 0; o < p.outputs; o++)
            assert_near(logits[o], expected[o], 2e-5);
        for (int i = 0; i < p.count; i++)
            assert_near(alone[i], in_block[i], 1e-4);
    }
}

enum { ROWS = 8, ROW = 9, SIZE = ROWS * ROW };

static double value_at(const float *lanes, int trial, int index) {
    return lanes[(trial / PC_LANES * SIZE + index) * PC_LANES + trial % PC_LANES];
}

static double sign(double value) {
    return (value > 0) - (value < 0);
}

static void both_hebbian_rules_match_their_formulas(void **state) {
    const float *raw = random_floats(2 * SIZE * PC_LANES, 1, "raw", *state);
    const float *gained = random_floats(2 * SIZE * PC_LANES, 1, "gained", *state);
    const int sizes[] = {2, 9, 16, 17, 32};
    for (int n = 0; n < PC_COUNT(sizes) * (int)(pc_cpu_isa() + 1); n++) {
        const int trials = sizes[n % PC_COUNT(sizes)];
        const pc_gain_kernels *rules = PC_KERNEL_FOR(pc_gain, (pc_isa)(n / PC_COUNT(sizes)));
        float competitive[ROWS] = {0}, printed[ROWS] = {0};
        rules->competitive(&(pc_gain_batch){{ROWS, ROW, 1}, trials, raw, gained, 3, 0.5f}, competitive);
        rules->printed(&(pc_gain_batch){{ROWS, ROW, 1}, trials, raw, gained, 3, 0.6f}, printed);
        for (int row = 0; row < ROWS; row++) {
            double agreement = 0, product = 0;
            for (int t = 1; t < trials; t++) {
                double before = 0, after = 0;
                for (int i = row * ROW; i < (row + 1) * ROW; i++) {
                    const double a = value_at(gained, t - 1, i), b = value_at(gained, t, i);
                    agreement += fabs(a) < 0.5 || fabs(b) < 0.5 ? 0 : sign(a) * sign(b);
                    before += sign(a - 0.6) / ROW;
                    after += sign(value_at(raw, t, i) - 0.6) / ROW;
                }
                product += before * after;
            }
            assert_near(competitive[row], fmax(0, 3 * agreement / ROW / (trials - 1)), 1e-6);
            assert_near(printed[row], 3 * product / (trials - 1), 1e-6);
        }
    }
}

static void the_rules_for_one_pair_match_those_for_a_batch_of_two(void **state) {
    const float *raw = random_floats(SIZE * PC_LANES, 1, "raw", *state),
                *gained = random_floats(SIZE * PC_LANES, 1, "gained", *state);
    float raw_rows[2 * SIZE + PC_LANES] = {0}, gained_rows[2 * SIZE + PC_LANES] = {0};
    for (int i = 0; i < 2 * SIZE; i++) {
        raw_rows[i] = (float)value_at(raw, i / SIZE, i % SIZE);
        gained_rows[i] = (float)value_at(gained, i / SIZE, i % SIZE);
    }
    const pc_gain_batch batch = {{ROWS, ROW, 1}, 2, raw, gained, 3, 0.5f},
                        pair = {{ROWS, ROW, 1}, 2, raw_rows + SIZE, gained_rows, 3, 0.5f};
    for (pc_isa isa = PC_ISA_BASELINE; isa <= pc_cpu_isa(); isa++) {
        const pc_gain_kernels *rules = PC_KERNEL_FOR(pc_gain, isa);
        float gains[4][ROWS] = {0};
        rules->competitive(&batch, gains[0]);
        rules->competitive_pair(&pair, gains[1]);
        rules->printed(&batch, gains[2]);
        rules->printed_pair(&pair, gains[3]);
        for (int row = 0; row < ROWS; row++) {
            assert_near(gains[1][row], gains[0][row], 1e-6);
            assert_near(gains[3][row], gains[2][row], 1e-6);
        }
    }
}

static void adam_matches_two_steps_worked_by_formula(void **state) {
    (void)state;
    for (pc_isa isa = PC_ISA_BASELINE; isa <= pc_cpu_isa(); isa++) {
        float mean = 0, square = 0, parameter = 1;
        pc_adam adam = {&mean, &square};
        PC_KERNEL_FOR(pc_adam, isa)->step(&adam, 0.1, (float[]){2}, 1, &parameter);
        assert_near(parameter, 0.9, 1e-6);
        PC_KERNEL_FOR(pc_adam, isa)->step(&adam, 0.1, (float[]){-1}, 1, &parameter);
        assert_near(parameter, 0.9 - 0.1 * (0.08 / 0.19) / sqrt((0.999 * 0.004 + 0.001) / 0.001999), 1e-6);
    }
}

/* After one step Adam's mean is a tenth of the gradient, and a last layer's bias has the mean error as its gradient. */
static void the_loss_is_the_mean_cross_entropy_of_each_networks_own_trials(void **state) {
    enum { TRIALS = 20 };
    float *lanes = random_floats(2 * SIZE * PC_LANES, 1, "input", *state);
    for (int block = 0; block < 2; block++)
        pc_lanes_baseline.normalise(lanes + block * SIZE * PC_LANES, (pc_shape){ROWS, ROW, 1}, NULL,
                                    lanes + block * SIZE * PC_LANES);
    for (int classes = 2; classes <= 3; classes++) {
        const test_learner cnn = make_learner(&pc_cnn_learner, (pc_shape){ROWS, ROW, 1}, classes, pc_cpu_isa(),
                                              PAIRS("cnn.networks", "2"), *state);
        const pc_convnet net = {ROWS, ROW, {1, 6, 10, classes == 2 ? 1 : 3}};
        const int count = pc_convnet_start(&net, PC_CONV_LAYERS);
        double *exact = PC_NEW(*state, double, count), error = 0;
        for (int i = 0; i < count; i++)
            exact[i] = ((const float *)array_named(&cnn, "cnn2_layer1_weights")->data)[i];
        int labels[TRIALS], networks[TRIALS];
        for (int t = 0; t < TRIALS; t++) {
            double z[3] = {0};
            labels[t] = t % classes;
            networks[t] = t % 4 == 1;
            reference_logits(&net, exact, lanes + t / PC_LANES * SIZE * PC_LANES, t % PC_LANES, z);
            const double p = classes == 2 ? 1 / (1 + exp(-z[0])) : exp(z[2]) / (exp(z[0]) + exp(z[1]) + exp(z[2]));
            error += networks[t] * (p - (labels[t] == classes - 1)) / 5;
        }
        percept_error err;
        const pc_batch batch = {.count = TRIALS, .lanes = lanes, .networks = networks};
        assert_ok(cnn.type->learn(cnn.state, &batch, (pc_lesson){.told = labels}, NULL, &err));
        assert_near(((const float *)array_named(&cnn, "cnn2_adam_mean")->data)[count - 1], 0.1 * error, 1e-6);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        arena_test(the_forward_pass_matches_the_plain_one),
        arena_test(stopping_early_keeps_every_sign),
        arena_test(gradients_match_finite_differences),
        arena_test(one_trial_alone_matches_its_lane_of_a_block),
        arena_test(both_hebbian_rules_match_their_formulas),
        arena_test(the_rules_for_one_pair_match_those_for_a_batch_of_two),
        cmocka_unit_test(adam_matches_two_steps_worked_by_formula),
        arena_test(the_loss_is_the_mean_cross_entropy_of_each_networks_own_trials),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
