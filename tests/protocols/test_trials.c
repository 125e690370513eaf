/* What the schedules show, and that the two engines show the same. */
#include "tests/support/check.h"

#include <math.h>

#include "core/lanes.h"
#include "core/tables/table.h"
#include "protocols/experiment/experiment.h"
#include "protocols/trials/planner.h"

static const pc_plan *plan_for(const char *preset, const char *const *set, int count, pc_arena *arena) {
    percept_error err;
    pc_experiment *experiment = PC_NEW(arena, pc_experiment, 1);
    pc_plan *plans;
    assert_ok(pc_experiment_load((pc_document){.name = preset}, (pc_changes){{set, count}}, arena, experiment, &err));
    assert_ok(pc_plans_make(experiment, 2, arena, &plans, &err));
    return plans;
}

#define PLAN(preset, ...)                                                                                              \
    plan_for(preset, (const char *[]){__VA_ARGS__}, PC_COUNT(((const char *[]){__VA_ARGS__})), *state)

typedef struct {
    const pc_schedule_plan *plan;
    pc_schedule *schedule;
    pc_presenter *presenter;
    pc_draws draws;
    const pc_trial *trials; /* of the latest batch */
} training;

static training *open_training(const pc_plan *plan, pc_arena *arena) {
    percept_error err;
    training *opened = PC_NEW(arena, training, 1);
    *opened = (training){.plan = &plan->phases[1].active,
                         .presenter = pc_presenter_make(plan->inputs, 0, PC_LANES, arena),
                         .draws = {.rng = pc_rng_stream(1, 0, 0, "test"), .arena = arena}};
    assert_ok(pc_schedule_open(opened->plan, opened->presenter, &opened->draws, &opened->schedule, &err));
    return opened;
}

static pc_batch next_batch(training *from) {
    percept_error err;
    pc_batch batch;
    from->trials = pc_schedule_next(from->schedule);
    assert_ok(pc_present(from->presenter, from->trials, from->plan->batch, false, &from->draws, &batch, &err));
    return batch;
}

static void noiseless_features_match_the_authors_program(void **state) {
    percept_error err;
    pc_table table;
    assert_ok(pc_table_open(shared_file(*state, "reference/vernier-features.csv"), (pc_table_options){0}, *state,
                            &table, &err));
    const pc_inputs *inputs =
        PLAN("specificity", "stimulus.levels=9", "stimulus.jitter=0", "tests.thresholds.enabled=false")->inputs;
    for (int row = 0; row < 80; row++) {
        assert_ok(pc_table_next(&table, &err));
        const pc_item *item =
            &inputs->source.items[row < 40 ? 1 : 5]; /* the positive offsets of ori1_loc1 and ori2_loc1 */
        assert_int_equal(item->label, row < 40);
        for (int theta = 0; theta < 18; theta++) {
            double expected;
            assert_ok(pc_table_number(&table, 2 + theta, &expected, &err));
            assert_near(inputs->clean[item->pattern * inputs->size + row % 40 * 18 + theta], expected, 0.5);
        }
    }
}

enum { DRAWS = 3200, WATCHED = 24 };

typedef struct {
    double means[WATCHED], covariances[WATCHED][WATCHED];
} moments;

static moments measure(const pc_plan *plan, pc_arena *arena) {
    training *shown_in = open_training(plan, arena);
    moments m = {0};
    for (int drawn = 0; drawn < DRAWS; drawn += PC_LANES) {
        const pc_batch batch = next_batch(shown_in);
        for (int t = 0; t < batch.count; t++)
            for (int a = 0; a < WATCHED; a++) {
                const double sign = shown_in->trials[t].item->label ? 1 : -1, value = batch.rows[t][a * 7];
                m.means[a] += sign * value / DRAWS;
                for (int b = 0; b < WATCHED; b++)
                    m.covariances[a][b] += value * batch.rows[t][b * 7] / DRAWS;
            }
    }
    return m;
}

static void the_engines_agree_in_mean_and_covariance(void **state) {
    const moments sampled =
        measure(PLAN("specificity", "engine=features", "tile=100", "normalise=false", "stimulus.noise=1"), *state);
    const moments rendered =
        measure(PLAN("specificity", "engine=pixels", "tile=100", "normalise=false", "stimulus.noise=1"), *state);
    double strongest = 0;
    for (int a = 0; a < WATCHED; a++) {
        const double variance = rendered.covariances[a][a];
        strongest = fmax(strongest, fabs(rendered.means[a]) / sqrt(variance));
        assert_near(sampled.means[a], rendered.means[a], 4.5 * sqrt(2 * variance / DRAWS));
        for (int b = 0; b < WATCHED; b++)
            assert_near(sampled.covariances[a][b], rendered.covariances[a][b],
                        4.5 * sqrt(4 * variance * rendered.covariances[b][b] / DRAWS));
    }
    assert_true(strongest > 0.3);
}

/* The input for a frame that was composed of cached terms, and the one from rendering and filtering it whole. */
static void cached_terms_add_up_to_the_filtered_image(void **state) {
    percept_error err;
    const pc_plan *plan =
        PLAN("specificity", "tile=100", "normalise=false", "stimulus.noise=0", "stimulus.level_sets=offset",
             "stimulus.levels=[1, 9]", "stimulus.randomise=[phase, contrast=0.2]", "stimulus.aperture=90",
             "stimulus.intervals=2", "stimulus.separation=40");
    const pc_inputs *inputs = plan->inputs;
    pc_presenter *presenter = pc_presenter_make(inputs, 0, 1, *state);
    float *image = PC_NEW(*state, float, pc_shape_size(inputs->source.shape)),
          *expected = PC_NEW(*state, float, inputs->size);
    for (int t = 0; t < 12; t++) {
        const pc_trial trial = {.item = &inputs->source.items[t % 2], .level = 2.5 + t % 3};
        pc_draws draws = {.rng = pc_rng_stream(1, 0, t, "test"), .arena = *state};
        pc_rng same_draws = draws.rng;
        pc_batch batch;
        pc_frame frames[PC_MAX_INTERVALS];
        assert_ok(pc_present(presenter, &trial, 1, false, &draws, &batch, &err));
        assert_int_equal(pc_source_frames(&inputs->source, trial.item, trial.level, &same_draws, frames), 2);
        for (int interval = 0; interval < 2; interval++) {
            assert_ok(pc_frame_render(&inputs->source, &frames[interval], image, &err));
            pc_stage_apply(&inputs->stage, image, frames->cue, pc_stage_scratch(&inputs->stage, *state), expected);
            for (size_t i = 0; i < inputs->size; i++)
                assert_near(batch.rows[interval][i], expected[i], 2e-3);
        }
    }
}

/* Small stimuli, with each condition on a network of its own so that a batch shows which it holds. */
#define FOUR_CONDITIONS(...)                                                                                           \
    PLAN("specificity", "tile=50", "cnn.networks=4", "training.train=[ori1_loc1, ori1_loc2, ori2_loc1, ori2_loc2]",    \
         "training.networks=[1, 2, 3, 4]", "training.sessions=1", "training.batches=8", "training.trials=6",           \
         __VA_ARGS__)

static const char *eight_batches(const pc_plan *plan, pc_arena *arena) {
    training *shown_in = open_training(plan, arena);
    pc_text shown = {0};
    for (int i = 0; i < 8; i++) {
        const pc_batch batch = next_batch(shown_in);
        for (int t = 0; t < batch.count; t++)
            pc_text_printf(&shown, "%d", batch.networks[t]);
    }
    return pc_text_keep(&shown, arena);
}

static void each_order_deals_the_conditions_its_own_way(void **state) {
    assert_string_equal(eight_batches(FOUR_CONDITIONS("phases.training.order=alternating"), *state),
                        "000000111111222222333333000000111111222222333333");
    assert_string_equal(eight_batches(FOUR_CONDITIONS("phases.training.order=blocked"), *state),
                        "000000000000111111111111222222222222333333333333");
    assert_string_equal(eight_batches(FOUR_CONDITIONS("phases.training.order=listed", "training.trials=3"), *state),
                        "000000111111222222333333");
    const char *rotating =
        eight_batches(FOUR_CONDITIONS("phases.training.order=rotating", "training.rotations=3"), *state);
    const char *random = eight_batches(FOUR_CONDITIONS("phases.training.order=random"), *state);
    const char *shuffled = eight_batches(FOUR_CONDITIONS("phases.training.order=shuffled"), *state);
    int in_batch[8][4] = {0}, in_pass[2][4] = {0}, out_of_turn = 0;
    for (int t = 0; t < 48; t++) {
        assert_true(t % 6 ? (rotating[t - 1] - '0' + 1) % 4 == rotating[t] - '0' : rotating[t] != '3');
        assert_true(++in_batch[t / 6][random[t] - '0'] <= 2);
        assert_true(++in_pass[t / 24][shuffled[t] - '0'] <= 6);
        out_of_turn += t % 6 && (random[t - 1] - '0' + 1) % 4 != random[t] - '0';
    }
    assert_true(out_of_turn > 20);
}

static int distinct_inputs(const pc_plan *plan, pc_arena *arena) {
    training *shown_in = open_training(plan, arena);
    float seen[600] = {0};
    int count = 0;
    for (int i = 0; i < 100; i++) {
        const pc_batch batch = next_batch(shown_in);
        for (int t = 0; t < batch.count; t++) {
            int match = 0;
            for (seen[count] = batch.rows[t][0]; seen[match] != batch.rows[t][0];)
                match++;
            count += match == count;
        }
    }
    return count;
}

static void noise_is_fresh_unless_a_pool_is_asked_for(void **state) {
    assert_int_equal(distinct_inputs(FOUR_CONDITIONS("phases.training.pool=0"), *state), 600);
    assert_int_equal(distinct_inputs(FOUR_CONDITIONS("phases.training.pool=20"), *state), 20);
}

/* The conditions are told apart by their networks. Gives the trials' networks, batch after batch, as digits. */
static const char *networks_shown(const pc_plan *plan, int batches, pc_arena *arena) {
    training *shown_in = open_training(plan, arena);
    pc_text digits = {0};
    for (int b = 0; b < batches; b++) {
        const pc_batch batch = next_batch(shown_in);
        for (int t = 0; t < batch.count; t++)
            pc_text_printf(&digits, "%d", batch.networks[t]);
    }
    return pc_text_keep(&digits, arena);
}

static void a_pool_keeps_every_order(void **state) {
    static const char *const cases[][2] = {{"phases.training.order=alternating", "000111000111"},
                                           {"phases.training.order=blocked", "000000111111"},
                                           {"phases.training.order=rotating", "010010010010"},
                                           {"phases.training.order=listed", "000000111111"}};
    for (int i = 0; i < PC_COUNT(cases); i++) {
        const pc_plan *plan = PLAN("specificity", cases[i][0], "phases.training.train=[ori1_loc1, ori2_loc1]",
                                   "phases.training.pool=13", "phases.training.trials=3", "phases.training.sessions=1",
                                   "phases.training.batches=4", "phases.training.rotations=1");
        assert_string_equal(networks_shown(plan, 4, *state), cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        arena_test(a_pool_keeps_every_order),
        arena_test(cached_terms_add_up_to_the_filtered_image),
        arena_test(noiseless_features_match_the_authors_program),
        arena_test(the_engines_agree_in_mean_and_covariance),
        arena_test(each_order_deals_the_conditions_its_own_way),
        arena_test(noise_is_fresh_unless_a_pool_is_asked_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
