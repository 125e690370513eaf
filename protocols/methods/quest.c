/* QUEST+ as a method. */
#include "analysis/adaptive.h"
#include "protocols/methods/thresholds.h"

typedef struct {
    int trials, level; /* in this block, and the position of the latest */
    pc_trial trial;
    double threshold_sum; /* over the blocks */
} quest_run;

static percept_status new_quest(const pc_plan *plan, const pc_measurement *measurement, percept_quest **quest,
                                percept_error *err) {
    const percept_quest_design design = {.levels = measurement->places.values,
                                         .level_count = measurement->places.count,
                                         .mu_min = measurement->bounds.mu_min,
                                         .mu_max = measurement->bounds.mu_max,
                                         .sigma_max = measurement->bounds.sigma_max,
                                         .guess = 1.0 / plan->setup.classes,
                                         .lapse = measurement->test->settings.lapse,
                                         .criterion = measurement->bounds.criterion};
    return pc_quest_new(&design, measurement->bounds.gumbel, quest, err);
}

static percept_status prepare(const pc_preparing *with, pc_measurement *measurement, percept_error *err) {
    percept_quest *checked;
    if (pc_measurement_set_bounds(measurement, err) || new_quest(with->plan, measurement, &checked, err))
        return pc_failed(err);
    percept_quest_free(checked);
    return PERCEPT_OK;
}

static void free_quest(void *quest) {
    percept_quest_free(quest);
}

static percept_status start_block(pc_test_run *run, percept_error *err) {
    percept_quest **quest = &run->memory->quest;
    if (!*quest) {
        if (new_quest(run->observer->plan, run->measurement, quest, err))
            return pc_failed(err);
        if (!pc_arena_defer(run->observer->arena, free_quest, *quest))
            return pc_no_memory(err);
    }
    percept_quest_restart(*quest);
    ((quest_run *)run->state)->trials = 0;
    return PERCEPT_OK;
}

static int next(pc_test_run *run, int most, const pc_trial **trials) {
    (void)most;
    quest_run *state = run->state;
    if (state->trials++ == pc_settings_of(run)->most_trials)
        return 0;
    state->level = percept_quest_next(run->memory->quest);
    state->trial =
        pc_items_draw_at(run->measurement->items, run->measurement->levels.values[state->level], &run->draws.rng);
    *trials = &state->trial;
    return 1;
}

static percept_status answered(pc_test_run *run, const pc_trial *trial, int answer, percept_error *err) {
    return percept_quest_answer(run->memory->quest, ((const quest_run *)run->state)->level,
                                answer == trial->item->label, err);
}

static void end_block(pc_test_run *run) {
    ((quest_run *)run->state)->threshold_sum += percept_quest_threshold(run->memory->quest).threshold;
}

static percept_status finish(pc_test_run *run, percept_error *err) {
    (void)err;
    const double place = ((const quest_run *)run->state)->threshold_sum / pc_settings_of(run)->blocks;
    pc_record_threshold(run, place, pc_measurement_spans(run->measurement, place));
    return PERCEPT_OK;
}

static const pc_param params[] = {
    {"trials", PC_INT, PC_TEST_AT(most_trials), "64", 1, 1e6, "", "trials in all"},
    {"lapse", PC_REAL, PC_TEST_AT(lapse), "0.01", 0, 0.4, "", "the lapse rate that it assumes"},
    PC_BOUNDS_PARAMS,
    {NULL}};

static const char *const criterion[] = {"criterion"};

const pc_test_method pc_quest_method = {
    .name = "quest+",
    .help = "a threshold from QUEST+, which picks the most informative level",
    .params = params,
    .measures = pc_threshold_measures,
    .criterion_keys = PC_NAMES_OF(criterion),
    .adaptive = true,
    .prepare = prepare,
    .state_size = sizeof(quest_run),
    .start_block = start_block,
    .next = next,
    .answered = answered,
    .end_block = end_block,
    .finish = finish,
};
