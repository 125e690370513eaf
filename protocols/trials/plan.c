#include "protocols/trials/plan.h"

#include <math.h>
#include <string.h>

#include "core/memo.h"
#include "protocols/experiment/factors.h"
#include "protocols/methods/method.h"
#include "results/tables/series.h"

static const double most_rows = 1e8, most_rows_each = 2e6, most_test_trials = 1e7;

static bool lists(pc_indices indices, int wanted) {
    for (int i = 0; i < indices.count; i++)
        if (indices.values[i] == wanted)
            return true;
    return false;
}

/* What is made while one run's groups are planned. */
typedef struct {
    pc_memo memo;
    size_t kept;
    int threads, networks;
    pc_arena *arena;
    percept_error *err;
} planner;

static percept_status find_inputs(planner *p, pc_plan *plan) {
    static const char *const blocks[] = {"stimulus", "conditions", "features", "engine"};
    pc_text key = {0};
    for (int i = 0; i < PC_COUNT(blocks); i++)
        pc_yaml_write(pc_node_child(plan->design->tree, blocks[i]), &key);
    plan->inputs_key = pc_text_keep(&key, p->arena);
    const void **known = pc_memo_find(&p->memo, plan->inputs_key, p->arena);
    if (!known)
        return pc_no_memory(p->err);
    plan->first_with_inputs = !*known;
    if (plan->first_with_inputs) {
        pc_inputs *inputs = PC_NEW(p->arena, pc_inputs, 1);
        if (!inputs)
            return pc_no_memory(p->err);
        if (pc_inputs_make(plan->design, p->threads, &p->kept, p->arena, inputs, p->err))
            return pc_failed(p->err);
        *known = inputs;
    }
    plan->inputs = *known;
    return PERCEPT_OK;
}

static percept_status check_network(const planner *p, int network, const pc_node *node, const char *key) {
    if (network < p->networks)
        return PERCEPT_OK;
    return pc_refuse(p->err, "%s: network %d is named, but the learner has only %d", pc_node_where(node, key),
                     network + 1, p->networks);
}

static percept_status check_kept(const planner *p, const pc_plan *plan, double trials, const pc_node *node) {
    if (trials * plan->inputs->size <= PC_MAX_KEPT_VALUES)
        return PERCEPT_OK;
    return pc_refuse(p->err, "%s: %.0f trials of %zu values would take more than the limit of %d MiB", node->where,
                     trials, plan->inputs->size, PC_MAX_KEPT_VALUES >> 18);
}

static percept_status list_items(planner *p, pc_stream_plan *stream) {
    size_t count = 0;
    for (int i = 0; i < stream->condition_count; i++)
        count += pc_items_balanced(stream->conditions_items[i], 0, NULL, NULL);
    pc_trial *listed = count <= most_test_trials ? PC_NEW(p->arena, pc_trial, count) : NULL;
    if (!listed)
        return pc_no_memory(p->err);
    for (int i = 0; i < stream->condition_count; i++)
        stream->listed_count +=
            (int)pc_items_balanced(stream->conditions_items[i], 0, NULL, listed + stream->listed_count);
    stream->listed = listed;
    return PERCEPT_OK;
}

static percept_status plan_stream(planner *p, const pc_plan *plan, const pc_phase *phase, bool exposure,
                                  pc_stream_plan *stream) {
    const pc_phase_settings *s = &phase->settings;
    const pc_stream_settings *settings = exposure ? &s->exposure : &s->active;
    const pc_indices conditions = exposure ? phase->exposed : phase->trained;
    if (conditions.count > 4 * PC_MAX_CONDITIONS)
        return pc_refuse(p->err, "%s: a phase may list at most %d conditions", phase->node->where,
                         4 * PC_MAX_CONDITIONS);
    pc_item_set *conditions_items = PC_NEW(p->arena, pc_item_set, conditions.count);
    if (!conditions_items)
        return pc_no_memory(p->err);
    *stream = (pc_stream_plan){.settings = settings,
                               .conditions_items = conditions_items,
                               .condition_count = conditions.count,
                               .batch = s->trials,
                               .batches = (double)s->sessions * s->batches * (exposure ? s->exposure_batches : 1)};
    for (int i = 0; i < conditions.count; i++) {
        if (pc_items_select(plan->design, &plan->inputs->source, conditions.values[i], settings->levels, false,
                            p->arena, &conditions_items[i], p->err))
            return pc_failed_at(p->err, "%s", pc_node_where(phase->node, exposure ? "exposure.levels" : "levels"));
        for (int m = 0; settings->networks.count && m < conditions_items[i].count; m++)
            if (check_network(p, conditions_items[i].members[m].network = (int)settings->networks.values[i] - 1,
                              phase->node, "networks"))
                return pc_failed(p->err);
    }
    if ((settings->order == PC_LISTED || settings->order == PC_SHUFFLED) && list_items(p, stream))
        return pc_failed(p->err);
    return check_kept(p, plan, fmax(pc_stream_pool(stream), 4.0 * fmax(s->trials, PC_LANES)), phase->node);
}

static percept_status plan_phases(planner *p, pc_plan *plan) {
    const pc_design *d = plan->design;
    if (!(plan->phases = PC_NEW(p->arena, pc_phase_plan, d->phase_names.count)))
        return pc_no_memory(p->err);
    for (int i = 0; i < d->phase_names.count; i++) {
        const pc_phase *phase = &d->phases[i];
        if (phase->settings.trials > plan->setup.largest_batch)
            plan->setup.largest_batch = phase->settings.trials;
        if (plan_stream(p, plan, phase, false, &plan->phases[i].active) ||
            (phase->settings.schedule != PC_ACTIVE_ONLY &&
             plan_stream(p, plan, phase, true, &plan->phases[i].exposure)))
            return pc_failed(p->err);
    }
    return PERCEPT_OK;
}

/* The measurement's series of thresholds, or -1 if it gives none. */
static int series_of(const pc_plan *plan, const pc_measurement *measurement) {
    const pc_quantity thresholds = {
        .study = plan->study, .group = plan->group, .condition = measurement->condition, .measure = "threshold"};
    const int test = (int)(measurement->test - plan->design->tests);
    return pc_test_scale(thresholds, test) ? pc_test_series(thresholds, test) : -1;
}

static int first_of_series(const pc_plan *plan, const pc_measurement *measurement) {
    const pc_measurement *first = plan->measurements;
    while (first->condition != measurement->condition || series_of(plan, first) != series_of(plan, measurement))
        first++;
    return (int)(first - plan->measurements);
}

static percept_status plan_measurement(planner *p, pc_plan *plan, const pc_test_design *test, int condition) {
    pc_measurement *measurement = &plan->measurements[plan->measurement_count++];
    const bool shows_stimuli = !test->method->whole_observer;
    const char *name = shows_stimuli ? plan->design->conditions[condition].name : "all";
    *measurement = (pc_measurement){.test = test,
                                    .condition = condition,
                                    .condition_name = name,
                                    .label = pc_arena_printf(p->arena, "%s/%s", name, test->name)};
    measurement->first_of_series = first_of_series(plan, measurement);
    if (shows_stimuli && pc_items_select(plan->design, &plan->inputs->source, condition, test->settings.levels, true,
                                         p->arena, &measurement->items, p->err))
        return pc_failed_at(p->err, "%s", pc_node_where(test->node, "levels"));
    measurement->levels = pc_items_levels(measurement->items, p->arena);
    if (p->arena->failed)
        return pc_no_memory(p->err);
    if ((double)test->settings.trials * measurement->levels.count * plan->setup.classes > most_test_trials)
        return pc_refuse(p->err, "%s: a test may have at most %g trials", test->node->where, most_test_trials);
    measurement->trial_count = (int)pc_items_balanced(measurement->items, test->settings.trials, NULL, NULL);
    if (test->method->prepare && test->method->prepare(plan, measurement, &p->memo, p->arena, p->err))
        return pc_failed_at(p->err, "%s", test->node->where);
    return test->settings.fresh
               ? PERCEPT_OK
               : check_kept(p, plan, (double)measurement->trial_count * test->conditions.count, test->node);
}

static percept_status plan_tests(planner *p, pc_plan *plan) {
    const pc_design *d = plan->design;
    if (!(plan->measurements = PC_NEW(p->arena, pc_measurement, d->test_count * d->condition_names.count)))
        return pc_no_memory(p->err);
    for (const pc_test_design *test = d->tests; test < d->tests + d->test_count; test++) {
        const pc_indices conditions =
            test->method->whole_observer ? (pc_indices){&d->condition_names.count, 1} : test->conditions;
        for (int i = 0; test->settings.enabled && i < conditions.count; i++)
            if (plan_measurement(p, plan, test, conditions.values[i]))
                return pc_failed(p->err);
    }
    return PERCEPT_OK;
}

/* An upper estimate of the rows that one observer records. */
static double count_rows(const pc_plan *plan) {
    const pc_design *d = plan->design;
    double rows = 0;
    for (int i = 0; i < d->phase_names.count; i++) {
        const double steps = d->phases[i].settings.sessions;
        rows += d->phases[i].settings.record_every ? steps / d->phases[i].settings.record_every : 0;
        for (const pc_measurement *measurement = plan->measurements;
             measurement < plan->measurements + plan->measurement_count; measurement++) {
            const pc_test_settings *s = &measurement->test->settings;
            const double each =
                4 + (measurement->test->method->whole_observer ? plan->inputs->input.rows : measurement->levels.count);
            rows += lists(measurement->test->phases, i) * each * (1 + s->at.count + (s->every ? steps / s->every : 0));
        }
    }
    return rows;
}

static percept_status plan_group(planner *p, const pc_study *study, pc_plan *plan) {
    const pc_design *d = plan->design;
    if (find_inputs(p, plan))
        return pc_failed(p->err);
    const pc_inputs *w = plan->inputs;
    plan->setup = (pc_learner_setup){.settings = d->learner_settings,
                                     .input = w->input,
                                     .low = w->low,
                                     .high = w->high,
                                     .classes = w->source.classes,
                                     .pattern_count = w->source.pattern_count,
                                     .largest_batch = PC_LANES};
    if (d->learner->check(&plan->setup, &p->networks, p->err))
        return pc_failed_at(p->err, "%s", pc_node_where(d->tree, "learner"));
    for (int c = 0; c < d->condition_names.count; c++)
        if (check_network(p, d->conditions[c].network, d->conditions[c].node, "network"))
            return pc_failed(p->err);
    if (plan_phases(p, plan) || plan_tests(p, plan))
        return pc_failed(p->err);
    for (int i = 0; pc_study_factor(study, "level") >= 0 && i < d->test_count; i++)
        if (d->tests[i].settings.enabled && d->tests[i].method->criterion_keys.count)
            return pc_refuse(p->err, "%s: counts.csv has a column 'level', so no factor can have that name",
                             d->tests[i].node->where);
    return PERCEPT_OK;
}

static void name_level_unit(pc_experiment *experiment, const pc_inputs *inputs) {
    if (*experiment->study.level_unit || !inputs->source.level_unit)
        return;
    experiment->study.level_unit = inputs->source.level_unit;
    pc_node_child(experiment->root, "level_unit")->text = inputs->source.level_unit;
}

percept_status pc_plans_make(pc_experiment *experiment, int threads, pc_arena *arena, pc_plan **plans,
                             percept_error *err) {
    const pc_study *study = &experiment->study;
    if (!(*plans = PC_NEW(arena, pc_plan, study->group_count)))
        return pc_no_memory(err);
    planner p = {.threads = threads, .arena = arena, .err = err};
    for (int group = 0; group < study->group_count; group++) {
        pc_plan *plan = &(*plans)[group];
        *plan = (pc_plan){.design = &experiment->designs[group],
                          .study = study,
                          .group = group,
                          .label = pc_group_label(study, group, arena),
                          .seed = (uint64_t)study->seed,
                          .key = pc_group_key(study, group)};
        if (plan_group(&p, study, plan))
            return pc_failed(err);
        const double rows = count_rows(plan);
        if (rows > most_rows_each || rows * study->observers * study->group_count > most_rows)
            return pc_refuse(err,
                             "%s: the tables could pass the limit of %g rows, or %g an observer; test less often or "
                             "run fewer observers",
                             pc_node_where(experiment->root, "tests"), most_rows, most_rows_each);
        if (group == 0)
            name_level_unit(experiment, plan->inputs);
    }
    return PERCEPT_OK;
}
