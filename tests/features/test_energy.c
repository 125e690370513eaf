/* The energy channels and the reweighting learner, against worked values and a plain inverse transform. */
#include "tests/support/learner.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "features/energy.h"
#include "features/energy_kernel.h"
#include "learning/reweighting/decision.h"
#include "learning/reweighting/initial.h"
#include "stimuli/render.h"

enum { SIDE = 64 };

static const double pixels_per_degree = 1 / 0.045;

static pc_stage make_stage(pc_shape shape, const char *const *pairs, pc_arena *arena) {
    percept_error err;
    pc_energy_settings settings = {0};
    pc_stage stage;
    fill_settings(pc_energy_stage.params, pairs, &settings, arena);
    const pc_stage_display display = {.shape = shape, .black = -1, .white = 1, .pixels_per_degree = pixels_per_degree};
    assert_ok(pc_stage_make(&pc_energy_stage, &settings, &display, arena, &stage, &err));
    return stage;
}

static float *apply(const pc_stage *stage, pc_shape shape, const float *image, pc_arena *arena) {
    float *drives = PC_NEW(arena, float, pc_shape_size(stage->output));
    pc_stage_apply(stage, image, (pc_cue){.row = shape.rows / 2, .column = shape.columns / 2},
                   pc_stage_scratch(stage, arena), drives);
    return drives;
}

/* The worked values count angles clockwise. */
static float *drives_for(const pc_stage *stage, double clockwise, double contrast, pc_arena *arena) {
    percept_error err;
    float *image = PC_NEW(arena, float, SIDE *SIDE);
    const percept_gabor target = {.angle = -clockwise,
                                  .frequency = 2 / pixels_per_degree,
                                  .phase = -90,
                                  .sigma = 0.4 * pixels_per_degree,
                                  .amplitude = contrast};
    assert_ok(percept_gabor_add(&target, image, SIDE, SIDE, &err));
    if (clockwise == 10)
        assert_near(image[34 * SIDE + 35], 0.215820, 1e-6);
    return apply(stage, (pc_shape){SIDE, SIDE, 1}, image, arena);
}

static void one_set_gives_the_worked_activations(void **state) {
    static const double expected[5][7] = {{.0000, .0005, .0090, .0491, .0640, .0179, .0016},
                                          {.0001, .0044, .0996, .4192, .4605, .2031, .0143},
                                          {.0002, .0120, .2144, .4933, .4984, .3675, .0361},
                                          {.0008, .0199, .2160, .4774, .4903, .3424, .0498},
                                          {.0017, .0201, .1258, .3155, .3501, .1912, .0402}};
    const pc_stage stage = make_stage(
        (pc_shape){SIDE, SIDE, 1},
        PAIRS("angles", "45, 30, 15, 0, -15, -30, -45", "saturation", "0", "invariant.enabled", "no"), *state);
    const float *drives = drives_for(&stage, 10, 0.245, *state);
    assert_near(drives[2 * 7 + 4], 8.012676, 5e-5);
    float *examples = PC_NEW(*state, float, 2 * 35);
    memcpy(examples, drives_for(&stage, -10, 0.245, *state), 35 * sizeof *examples);
    memcpy(examples + 35, drives, 35 * sizeof *examples);
    const pc_learner_setup setup = {.input = stage.output,
                                    .layout = stage.layout,
                                    .instructions = &(pc_instruction){.question = "orientation", .inputs = examples},
                                    .instruction_count = 1};
    double weights[35] = {0}, sum = 0;
    pc_initial_weights(&setup, (pc_initial_settings){.weight = 0.17}, (bool[]){true}, 0, weights);
    for (int i = 0; i < 35; i++) {
        assert_near(pc_activation(0.8, drives[i]), expected[i / 7][i % 7], 1e-4);
        sum += weights[i] * pc_activation(0.8, drives[i]);
    }
    assert_near(sum, 0.318453, 2e-6);
}

static void both_sets_give_the_worked_activations_and_two_references_their_weights(void **state) {
    static const double expected[2][7] = {{.0005, .0184, .2219, .4630, .4268, .1144, .0061},
                                          {.0206, .1267, .3682, .4704, .4560, .2882, .0734}};
    static const double ramp[] = {0, -1, -0.5, 0, 0.5, 1};
    const pc_stage stage = make_stage((pc_shape){SIDE, SIDE, 1},
                                      PAIRS("angles", "80, 65, 50, 35, 20, 5, -10, -25, -40, -55, -70, -85"), *state);
    const float *drives = drives_for(&stage, -30, 0.3, *state);
    for (int i = 0; i < 14; i++)
        assert_near(pc_activation(0.8, drives[i / 7 * 60 + 2 * 12 + i % 7]), expected[i / 7][i % 7], 1e-4);
    float *examples = PC_NEW(*state, float, 4 * 120);
    for (int i = 0; i < 4; i++)
        memcpy(examples + i * 120, drives_for(&stage, (i < 2 ? -35 : 55) + (i % 2 ? 5 : -5), 1, *state),
               120 * sizeof *examples);
    const pc_instruction instructions[] = {{.question = "orientation", .reference = 35, .inputs = examples},
                                           {.question = "orientation", .reference = -55, .inputs = examples + 240},
                                           {.question = "orientation", .reference = 35, .inputs = examples}};
    const pc_learner_setup setup = {
        .input = stage.output, .layout = stage.layout, .instructions = instructions, .instruction_count = 3};
    double weights[60] = {0};
    pc_initial_weights(&setup, (pc_initial_settings){.weight = 1}, (bool[]){true, true, true}, 1, weights);
    for (int i = 0; i < 60; i++)
        assert_near(weights[i], ramp[i % 6], 1e-3);
}

static void one_update_gives_the_worked_values(void **state) {
    (void)state;
    static const struct {
        int feedback;
        bool clamped;
        double weights[2], output;
    } cases[] = {{1, false, {0.20023027, -0.49989206}, 0.05899503},
                 {0, false, {0.19983243, -0.50001746}, 0.04563624},
                 {1, true, {0.20024000, -0.49988750}, 0.05899503}};
    for (int i = 0; i < PC_COUNT(cases); i++) {
        const pc_decision_settings s = {
            .gain = 5, .bias_control = 2.2, .feedback_weight = 1.8, .averaging = 0.02, .clamped = cases[i].clamped};
        pc_decision_history history = {.answer = 0.1, .output = 0.05};
        double weights[] = {0.2, -0.5};
        const double input = pc_decision_input(&s, history, 0.4 * 0.2 - 0.1 * 0.5 + 0.05);
        const double surprise = pc_decision_conclude(&s, input, cases[i].feedback, true, &history);
        pc_reweight((cases[i].clamped ? 0.0015 : 0.0016) * surprise, (double[]){0.4, 0.1}, 2, weights);
        assert_near(input, -0.14, 1e-12);
        assert_near(history.answer, 0.078, 1e-12);
        assert_near(history.output, cases[i].output, 1e-8);
        assert_near(weights[0], cases[i].weights[0], 1e-8);
        assert_near(weights[1], cases[i].weights[1], 1e-8);
    }
}

enum { ROWS = 22, COLUMNS = 40 };

/* The energy at every pixel, by plain sums over all bins. */
static void plain_energy(const double complex *spectrum, double frequency, double angle, double *energy) {
    const double half_height = sqrt(2 * M_LN2), radial = frequency / 3 / half_height,
                 angular = frequency * tan(M_PI / 12) / half_height;
    double complex *filtered = calloc(ROWS * COLUMNS, sizeof *filtered);
    for (int bin = 0; bin < ROWS * COLUMNS; bin++) {
        const int down = bin / COLUMNS - ROWS / 2, across = bin % COLUMNS - COLUMNS / 2;
        const double x = across * pixels_per_degree / COLUMNS, y = -down * pixels_per_degree / ROWS;
        const double u = x * cos(angle) + y * sin(angle), v = y * cos(angle) - x * sin(angle);
        const double gain =
            down || across ? 2 * exp(-pow((u - frequency) / radial, 2) / 2 - pow(v / angular, 2) / 2) : 0;
        for (int pixel = 0; gain > 1e-7 && pixel < ROWS * COLUMNS; pixel++) {
            const int row = pixel / COLUMNS, column = pixel % COLUMNS;
            filtered[pixel] += gain * spectrum[bin] *
                               cexp(2 * M_PI * I * ((double)down * row / ROWS + (double)across * column / COLUMNS));
        }
    }
    for (int pixel = 0; pixel < ROWS * COLUMNS; pixel++)
        energy[pixel] = pow(cabs(filtered[pixel]) / (ROWS * COLUMNS), 2);
    free(filtered);
}

static double plain_pool(const double *energy, double down, double across) {
    double sum = 0, weights = 0;
    for (int pixel = 0; pixel < ROWS * COLUMNS; pixel++) {
        const int row = pixel / COLUMNS - ROWS / 2, column = pixel % COLUMNS - COLUMNS / 2;
        const double distance = hypot(remainder(row - down * pixels_per_degree, ROWS),
                                      remainder(column - across * pixels_per_degree, COLUMNS));
        const double weight = exp(-4 * M_LN2 * pow(distance / (0.4 * pixels_per_degree), 2));
        sum += weight * energy[pixel];
        weights += weight;
    }
    return sum / weights;
}

/* CTest runs this on each instruction set. */
static void a_grid_of_pools_matches_the_plain_inverse_transform(void **state) {
    const pc_shape shape = {ROWS, COLUMNS, 1};
    float image[ROWS * COLUMNS];
    double complex spectrum[ROWS * COLUMNS] = {0};
    double energy[ROWS * COLUMNS];
    pc_rng rng = pc_rng_stream(1, 0, 0, "noise");
    pc_rng_normals(&rng, image, ROWS * COLUMNS);
    for (int bin = 0; bin < ROWS * COLUMNS; bin++)
        for (int pixel = 0; pixel < ROWS * COLUMNS; pixel++) {
            const int down = (bin / COLUMNS - ROWS / 2) * (pixel / COLUMNS),
                      across = (bin % COLUMNS - COLUMNS / 2) * (pixel % COLUMNS);
            spectrum[bin] += image[pixel] * cexp(-2 * M_PI * I * ((double)down / ROWS + (double)across / COLUMNS));
        }
    const pc_stage stage =
        make_stage(shape,
                   PAIRS("angles", "0, 50, 100", "frequencies", "3, 7", "neighbours", "0", "saturation", "1",
                         "pools.rows", "2", "pools.columns", "3", "pools.y_spacing", "0.3", "pools.width", "0.4"),
                   *state);
    const float *drives = apply(&stage, shape, image, *state);
    for (int channel = 0; channel < 6; channel++) {
        plain_energy(spectrum, channel < 3 ? 3 : 7, channel % 3 * 50 * M_PI / 180, energy);
        for (int pool = 0; pool < 6; pool++) {
            const double expected = plain_pool(energy, pool < 3 ? -0.15 : 0.15, (pool % 3 - 1) * 0.5);
            assert_near(drives[pool * 6 + channel], expected, 5e-4 * expected);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        arena_test(one_set_gives_the_worked_activations),
        arena_test(both_sets_give_the_worked_activations_and_two_references_their_weights),
        cmocka_unit_test(one_update_gives_the_worked_values),
        arena_test(a_grid_of_pools_matches_the_plain_inverse_transform)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
