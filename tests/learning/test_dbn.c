/* Mean updates of tiny networks against sums over all their states. */
#include "tests/support/check.h"

#include <math.h>
#include <string.h>

#include "learning/dbn/actor_critic.h"

enum { INPUTS = 3, UNITS = 2, BITS = 2, PITCH = PC_UNITS_PADDING, TRIALS = 60000 };
/* Parameters lie in one list: W by unit, b, a, then A by unit and c. */
enum {
    W = 0,
    B = W + UNITS * INPUTS,
    A = B + UNITS,
    ACTOR = A + INPUTS,
    C = ACTOR + UNITS * BITS,
    PARAMETERS = C + BITS
};

static const float chances[PITCH] = {0.8f, 0.3f, 0.6f};
static const double start[PARAMETERS] = {0.9,  -1.2, 0.4, -0.5, 0.7, 1.1, 0.2, -0.6, 0.1,
                                         -0.3, 0.5,  1.5, -2,   -1,  0.8, 0.3, 0.4};

static float *parameter(const pc_actor_critic *net, int i) {
    if (i < B)
        return net->top.weights.values + i / INPUTS * PITCH + i % INPUTS;
    if (i < ACTOR)
        return i < A ? net->top.hidden_biases + i - B : net->top.visible_biases + i - A;
    return i < C ? net->actor.values + (i - ACTOR) / BITS * PITCH + (i - ACTOR) % BITS : net->actor_biases + i - C;
}

static double logistic(double z) {
    return 1 / (1 + exp(-z));
}

static double chance_of(int bit, double p) {
    return bit ? p : 1 - p;
}

static void up(const double *theta, const double *visible, double *hidden) {
    for (int j = 0; j < UNITS; j++) {
        double sum = theta[B + j];
        for (int i = 0; i < INPUTS; i++)
            sum += theta[W + j * INPUTS + i] * visible[i];
        hidden[j] = logistic(sum);
    }
}

static void down(const double *theta, int h, double *visible) {
    for (int i = 0; i < INPUTS; i++)
        visible[i] = logistic(theta[A + i] + theta[W + i] * (h & 1) + theta[W + INPUTS + i] * (h >> 1));
}

/* State s holds x in its low bits and h above them. */
static double state_chance(const double *theta, int s, double *x) {
    double chance = 1, p[UNITS];
    for (int i = 0; i < INPUTS; i++)
        chance *= chance_of((int)(x[i] = s >> i & 1), chances[i]);
    up(theta, x, p);
    return chance * chance_of(s >> INPUTS & 1, p[0]) * chance_of(s >> (INPUTS + 1) & 1, p[1]);
}

/* Adds the CD update for a chain that has reached hidden state `reached` and has `steps` to go. */
static void add_contrastive(const double *theta, const double *x, int h, int reached, int steps, double chance,
                            double *update) {
    double v[INPUTS], q[UNITS];
    down(theta, reached, v);
    up(theta, v, q);
    for (int next = 0; steps > 1 && next < 1 << UNITS; next++)
        add_contrastive(theta, x, h, next, steps - 1, chance * chance_of(next & 1, q[0]) * chance_of(next >> 1, q[1]),
                        update);
    for (int i = 0; steps == 1 && i < ACTOR; i++)
        update[i] += chance * (i < B   ? x[i % INPUTS] * (h >> i / INPUTS & 1) - v[i % INPUTS] * q[i / INPUTS]
                               : i < A ? (h >> (i - B) & 1) - q[i - B]
                                       : x[i - A] - v[i - A]);
}

static double expected_reward(const double *theta, const float *target) {
    double reward = 0, x[INPUTS];
    for (int s = 0; s < 1 << (INPUTS + UNITS); s++)
        for (int bit = 0; bit < BITS; bit++) {
            const double pi = logistic(theta[C + bit] + theta[ACTOR + bit] * (s >> INPUTS & 1) +
                                       theta[ACTOR + BITS + bit] * (s >> (INPUTS + 1)));
            reward += state_chance(theta, s, x) * chance_of((int)target[bit], pi) / BITS;
        }
    return reward;
}

static pc_actor_critic make_net(const pc_actor_critic_settings *settings, pc_rng *rng, pc_arena *arena) {
    pc_actor_critic net;
    assert_true(pc_actor_critic_make(settings, INPUTS, 2, rng, arena, &net));
    return net;
}

/* Checks each parameter's mean change, from the same start every trial, within 4.5 standard errors. */
static void check_mean_update(pc_actor_critic *net, const double *expected, pc_rng *rng) {
    double sums[PARAMETERS] = {0}, squares[PARAMETERS] = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        for (int i = 0; i < PARAMETERS; i++)
            *parameter(net, i) = start[i];
        pc_actor_critic_act(net, chances, rng);
        pc_actor_critic_learn(net, 0, (pc_actor_critic_updates){true, true, true, false}, rng);
        for (int i = 0; i < PARAMETERS; i++) {
            const double change = *parameter(net, i) - (float)start[i];
            sums[i] += change;
            squares[i] += change * change;
        }
    }
    for (int i = 0; i < PARAMETERS; i++)
        assert_near(sums[i] / TRIALS, expected[i], 4.5 * sqrt(squares[i]) / TRIALS);
}

static void contrastive_divergence_matches_enumeration(void **state) {
    for (int run = 0; run <= (int)pc_cpu_isa() + 1; run++) {
        const pc_actor_critic_settings settings = {UNITS,        run ? 1 : 3,        BITS, 4, .mix = 1,
                                                   .cd_rate = 1, .reinforce_rate = 1};
        pc_rng rng = pc_rng_stream(1, 0, run, "test");
        rng.isa = run ? (pc_isa)(run - 1) : rng.isa;
        pc_actor_critic net = make_net(&settings, &rng, *state);
        double expected[PARAMETERS] = {0}, x[INPUTS];
        for (int s = 0; s < 1 << (INPUTS + UNITS); s++)
            add_contrastive(start, x, s >> INPUTS, s >> INPUTS, settings.gibbs_steps, state_chance(start, s, x),
                            expected);
        check_mean_update(&net, expected, &rng);
    }
}

/* The critic starts near 0 whatever h is, so it is a constant baseline and biases nothing. */
static void reinforce_follows_the_gradient_of_the_reward(void **state) {
    for (int corrected = 0; corrected <= 1; corrected++) {
        const pc_actor_critic_settings settings = {
            UNITS, 1, BITS, 4, .reinforce_rate = 1, .actor_rate = 1, .delta_in_biases = corrected};
        pc_rng rng = pc_rng_stream(1, 0, corrected, "test");
        pc_actor_critic net = make_net(&settings, &rng, *state);
        double gradient[PARAMETERS] = {0}, theta[PARAMETERS];
        for (int i = 0; i < PARAMETERS; i++) {
            memcpy(theta, start, sizeof theta);
            theta[i] += 1e-6;
            const bool drifts = !corrected && ((i >= B && i < A) || i >= C);
            gradient[i] =
                drifts
                    ? 0
                    : (expected_reward(theta, net.targets.values) - expected_reward(start, net.targets.values)) / 1e-6;
        }
        assert_true(fabs(gradient[W]) > 0.015);
        check_mean_update(&net, gradient, &rng);
    }
}

static void the_critic_steps_with_and_without_the_logistic_slope(void **state) {
    for (int corrected = 0; corrected <= 1; corrected++) {
        const pc_actor_critic_settings settings = {
            UNITS, 1, BITS, 1, .critic_rate = 0.1, .true_critic_gradient = corrected};
        pc_rng rng = pc_rng_stream(1, 0, 0, "test");
        pc_actor_critic net = make_net(&settings, &rng, *state);
        net.top.hidden_biases[0] = 50;
        net.top.hidden_biases[1] = -50;
        net.critic.values[0] = 0.4f;
        net.critic_weights[0] = 0.3f;
        pc_actor_critic_act(&net, chances, &rng);
        const double reward = pc_actor_critic_reward(&net, 0);
        assert_true(pc_actor_critic_learn(&net, 0, (pc_actor_critic_updates){.critic = true}, &rng));
        const double g = logistic(0.4), delta = reward - 0.3 * g;
        assert_near(net.critic.values[0], 0.4 + 0.1 * delta * 0.3 * (corrected ? g * (1 - g) : 1), 1e-6);
        assert_near(net.critic_weights[0], 0.3 + 0.1 * delta * g, 1e-6);
    }
}

/* Each run makes one update of the same RBM from one example, whose real values are used as they are. */
static void the_first_rbm_matches_enumeration(void **state) {
    enum { RUNS = 8000 };
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    const pc_actor_critic net = make_net(&(pc_actor_critic_settings){UNITS, 1, BITS, 1}, &rng, *state);
    const double x[INPUTS] = {chances[0], chances[1], chances[2]};
    double expected[PARAMETERS] = {0}, sums[ACTOR] = {0}, p[UNITS];
    up(start, x, p);
    for (int h = 0; h < 1 << UNITS; h++)
        add_contrastive(start, x, h, h, 1, chance_of(h & 1, p[0]) * chance_of(h >> 1, p[1]), expected);
    for (int run = 0; run < RUNS; run++) {
        percept_error err;
        for (int i = 0; i < ACTOR; i++)
            *parameter(&net, i) = start[i];
        assert_ok(pc_rbm_train(&net.top, (pc_units_matrix){(float *)chances, 1, INPUTS, PITCH},
                               (pc_rbm_schedule){1, 1, 0.9}, &rng, NULL, &err));
        for (int i = 0; i < ACTOR; i++)
            sums[i] += *parameter(&net, i) - start[i];
    }
    for (int i = 0; i < ACTOR; i++)
        assert_near(sums[i] / RUNS, expected[i], 4.5 * 0.5 / sqrt(RUNS));
}

static void the_unit_kernels_match_plain_loops(void **state) {
    enum { ROWS = 7, COLUMNS = 37 };
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    const pc_units_matrix m = pc_units_matrix_new(ROWS, COLUMNS, *state),
                          vectors = pc_units_matrix_new(2, COLUMNS, *state);
    pc_units_draw(m, 2, &rng);
    pc_units_draw(vectors, 2, &rng);
    const float *a = vectors.values, *b = a + m.pitch;
    for (pc_isa isa = PC_ISA_BASELINE; isa <= pc_cpu_isa(); isa++) {
        const pc_units_kernels *k = PC_KERNEL_FOR(pc_units, isa);
        pc_units_matrix changed = m;
        changed.values = pc_arena_copy(*state, m.values, sizeof(float) * ROWS * m.pitch);
        float *projected = pc_units_new(ROWS, *state), *summed = pc_units_new(COLUMNS, *state);
        k->add_outer(changed, b, a, a, b);
        k->add_to_rows(changed, (int[]){2}, 1, 3, a);
        k->project(changed, a, projected);
        k->sum_rows(changed, (int[]){2, 6}, 2, summed);
        k->logistic(summed, b, COLUMNS);
        double dots[ROWS] = {0}, sums[COLUMNS] = {0};
        for (int i = 0; i < ROWS * COLUMNS; i++) {
            const int r = i / COLUMNS, c = i % COLUMNS;
            const double value = m.values[r * m.pitch + c] + b[r] * a[c] + a[r] * b[c] + (r == 2) * 3 * a[c];
            dots[r] += value * a[c];
            sums[c] += r == 2 || r == 6 ? value : 0;
        }
        for (int r = 0; r < ROWS; r++)
            assert_near(projected[r], dots[r], 1e-4);
        for (int c = 0; c < m.pitch; c++)
            assert_near(summed[c], c < COLUMNS ? logistic(sums[c] + b[c]) : 0, 2e-6);
    }
}

static void targets_are_balanced_and_far_apart(void **state) {
    for (int classes = 4; classes <= 20; classes += 16) {
        pc_rng rng = pc_rng_stream(1, 0, 0, "test");
        pc_actor_critic net;
        assert_true(
            pc_actor_critic_make(&(pc_actor_critic_settings){UNITS, 1, 10, 1}, INPUTS, classes, &rng, *state, &net));
        for (int pair = 0; pair < classes * classes; pair++) {
            const float *a = net.targets.values + pair / classes * PITCH,
                        *b = net.targets.values + pair % classes * PITCH;
            double shared = 0;
            for (int bit = 0; bit < 10; bit++)
                shared += a[bit] * b[bit];
            assert_true(a == b ? shared == 5 : 2 * (5 - shared) >= (classes == 4 ? 5 : 2));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        arena_test(contrastive_divergence_matches_enumeration),
        arena_test(reinforce_follows_the_gradient_of_the_reward),
        arena_test(the_critic_steps_with_and_without_the_logistic_slope),
        arena_test(the_first_rbm_matches_enumeration),
        arena_test(the_unit_kernels_match_plain_loops),
        arena_test(targets_are_balanced_and_far_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
