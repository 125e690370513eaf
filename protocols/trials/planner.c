#include "protocols/trials/planner.h"

#include <math.h>
#include <string.h>

#include "core/lanes.h"
#include "protocols/experiment/factors.h"
#include "protocols/methods/procedure.h"
#include "results/tables/series.h"

static const double most_rows = 1e8, most_rows_each = 2e6, most_test_trials = 1e7, most_trials_in_all_blocks = 1e9;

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
    pc_text *warnings;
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
    if (trials * plan->inputs->intervals * plan->inputs->size <= PC_MAX_KEPT_VALUES)
        return PERCEPT_OK;
    return pc_refuse(p->err, "%s: %.0f trials of %zu values would take more than the limit of %d MiB", node->where,
                     trials, plan->inputs->size, PC_MAX_KEPT_VALUES >> 18);
}

static percept_status list_items(planner *p, pc_schedule_plan *schedule) {
    size_t count = 0;
    for (int i = 0; i < schedule->condition_count; i++)
        count += pc_items_balanced(schedule->item_sets[i], 0, NULL, NULL);
    pc_trial *listed = count <= most_test_trials ? PC_NEW(p->arena, pc_trial, count) : NULL;
    if (!listed)
        return pc_no_memory(p->err);
    for (int i = 0; i < schedule->condition_count; i++)
        schedule->listed_count +=
            (int)pc_items_balanced(schedule->item_sets[i], 0, NULL, listed + schedule->listed_count);
    schedule->listed = listed;
    return PERCEPT_OK;
}

static percept_status plan_schedule(planner *p, const pc_plan *plan, const pc_phase *phase, bool exposure,
                                    pc_schedule_plan *schedule) {
    const pc_phase_settings *s = &phase->settings;
    const pc_schedule_settings *settings = exposure ? &s->exposure : &s->active;
    const pc_indices conditions = exposure ? phase->exposed : phase->trained;
    if (conditions.count > 4 * PC_MAX_CONDITIONS)
        return pc_refuse(p->err, "%s: a phase may list at most %d conditions", phase->node->where,
                         4 * PC_MAX_CONDITIONS);
    pc_item_set *item_sets = PC_NEW(p->arena, pc_item_set, conditions.count);
    if (!item_sets)
        return pc_no_memory(p->err);
    *schedule = (pc_schedule_plan){.settings = settings,
                                   .item_sets = item_sets,
                                   .condition_count = conditions.count,
                                   .batch = s->trials,
                                   .batches = (double)s->sessions * plan->phases[phase - plan->design->phases].rounds *
                                              (exposure ? s->exposure_batches : 1)};
    for (int i = 0; i < conditions.count; i++) {
        if (pc_items_select(plan->design, &plan->inputs->source, conditions.values[i], settings->levels, false,
                            p->arena, &item_sets[i], p->err))
            return pc_failed_at(p->err, "%s", pc_node_where(phase->node, exposure ? "exposure.levels" : "levels"));
        if (settings->networks.count == 0)
            continue;
        const int network = plan->design->one_network ? 0 : (int)settings->networks.values[i] - 1;
        if (check_network(p, network, phase->node, "networks"))
            return pc_failed(p->err);
        for (int m = 0; m < item_sets[i].count; m++)
            item_sets[i].members[m].network = network;
    }
    if ((settings->order == PC_LISTED || settings->order == PC_SHUFFLED) && list_items(p, schedule))
        return pc_failed(p->err);
    return check_kept(p, plan, fmax(pc_schedule_pool(schedule), 4.0 * fmax(s->trials, PC_LANES)), phase->node);
}

static percept_status plan_phases(planner *p, pc_plan *plan) {
    const pc_design *d = plan->design;
    if (!(plan->phases = PC_NEW(p->arena, pc_phase_plan, d->phase_names.count)))
        return pc_no_memory(p->err);
    for (int i = 0; i < d->phase_names.count; i++) {
        const pc_phase *phase = &d->phases[i];
        const int inputs = phase->settings.trials * plan->inputs->intervals;
        if (inputs > plan->setup.largest_batch)
            plan->setup.largest_batch = inputs;
        plan->phases[i].rounds = phase->procedure.method ? pc_procedure_rounds(&phase->procedure, phase->trained.count)
                                                         : phase->settings.batches;
        if (plan_schedule(p, plan, phase, false, &plan->phases[i].active) ||
            (phase->settings.schedule != PC_ACTIVE_ONLY &&
             plan_schedule(p, plan, phase, true, &plan->phases[i].exposure)))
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

static percept_status choose_axis(const planner *p, const pc_plan *plan, pc_measurement *measurement) {
    const pc_test_settings *s = &measurement->test->settings;
    const pc_item_set items = measurement->items;
    pc_level_axis *axis = &measurement->axis;
    axis->log = pc_test_takes_logs(s);
    for (int m = 0; m < items.count; m++) {
        const bool turned = plan->inputs->source.conditions[items.members[m].listed[0]->condition].higher_is_harder;
        if (m > 0 && turned != axis->turned)
            return pc_refuse(
                p->err,
                "higher levels are easier for some members of '%s' and harder for others, so it has no threshold",
                measurement->condition_name);
        axis->turned = turned;
    }
    const pc_reals levels = measurement->levels;
    if (axis->log && levels.values[0] <= 0)
        return pc_refuse(p->err, "logarithms need levels above 0, and '%s' has %g", measurement->condition_name,
                         levels.values[0]);
    /* The default bounds stop at 0, so the places start a whole range above that. */
    const double from = pc_place_of_level(*axis, levels.values[0]),
                 to = pc_place_of_level(*axis, levels.values[levels.count - 1]);
    axis->shift = axis->log || axis->turned ? fabs(to - from) - fmin(from, to) : 0;
    return PERCEPT_OK;
}

static percept_status lay_out_levels(const planner *p, const pc_plan *plan, pc_measurement *measurement) {
    const pc_reals rising = measurement->levels = pc_items_levels(measurement->items, p->arena);
    double *levels = PC_NEW(p->arena, double, rising.count), *places = PC_NEW(p->arena, double, rising.count);
    if (p->arena->failed)
        return pc_no_memory(p->err);
    if (measurement->test->method->criterion_keys.count && choose_axis(p, plan, measurement))
        return pc_failed_at(p->err, "%s", measurement->test->node->where);
    for (int i = 0; i < rising.count; i++) {
        levels[i] = rising.values[measurement->axis.turned ? rising.count - 1 - i : i];
        places[i] = pc_place_of_level(measurement->axis, levels[i]);
    }
    measurement->levels = (pc_reals){levels, rising.count};
    measurement->places = (pc_reals){places, rising.count};
    return PERCEPT_OK;
}

/* A procedure shows what its phase would. `entry` is the condition's place among the test's. */
static percept_status select_items(const planner *p, pc_plan *plan, int entry, pc_measurement *measurement) {
    const pc_test_design *test = measurement->test;
    if (test->role == PC_TRAINING) {
        pc_phase_plan *phase = &plan->phases[test->phases.values[0]];
        phase->procedure = measurement - entry;
        measurement->items = phase->active.item_sets[entry];
    } else if (pc_items_select(plan->design, &plan->inputs->source, measurement->condition, test->settings.levels, true,
                               p->arena, &measurement->items, p->err)) {
        return pc_failed_at(p->err, "%s", pc_node_where(test->node, "levels"));
    }
    return lay_out_levels(p, plan, measurement);
}

static percept_status check_measurement(const planner *p, const pc_plan *plan, const pc_measurement *measurement) {
    const pc_test_settings *s = &measurement->test->settings;
    const char *where = measurement->test->node->where;
    const double each_block = (double)s->trials * measurement->levels.count * plan->setup.classes;
    const pc_test_method *method = measurement->test->method;
    if (method->suits && !method->suits(plan->design->learner))
        return pc_refuse(p->err, "%s: the %s learner cannot be tested by '%s'", where, plan->design->learner->name,
                         method->name);
    if (each_block > most_test_trials)
        return pc_refuse(p->err, "%s: a test may have at most %g trials", where, most_test_trials);
    if (fmax(each_block, (double)s->most_trials * fmax(1, s->staircase.tracks)) * s->blocks > most_trials_in_all_blocks)
        return pc_refuse(p->err, "%s: all blocks together may have at most %g trials", where,
                         most_trials_in_all_blocks);
    if (s->d_prime && plan->setup.classes != 2)
        return pc_refuse(p->err, "%s: d_prime is for two classes, and the task has %d", where, plan->setup.classes);
    return PERCEPT_OK;
}

static percept_status plan_measurement(planner *p, pc_plan *plan, const pc_test_design *test, int entry) {
    pc_measurement *measurement = &plan->measurements[plan->measurement_count++];
    const bool shows_stimuli = !test->method->whole_observer;
    const int condition = shows_stimuli ? test->conditions.values[entry] : plan->design->condition_names.count;
    const char *name = shows_stimuli ? plan->design->conditions[condition].name : "all";
    *measurement = (pc_measurement){.test = test,
                                    .condition = condition,
                                    .condition_name = name,
                                    .label = pc_arena_printf(p->arena, "%s/%s", name, test->name)};
    if (!measurement->label)
        return pc_no_memory(p->err);
    measurement->first_of_series = first_of_series(plan, measurement);
    if ((shows_stimuli && select_items(p, plan, entry, measurement)) || check_measurement(p, plan, measurement))
        return pc_failed(p->err);
    measurement->trial_count = (int)pc_items_balanced(measurement->items, test->settings.trials, NULL, NULL);
    const pc_preparing with = {.plan = plan, .memo = &p->memo, .warnings = p->warnings, .arena = p->arena};
    if (test->method->prepare && test->method->prepare(&with, measurement, p->err))
        return pc_failed_at(p->err, "%s", test->node->where);
    if (test->settings.fresh)
        return PERCEPT_OK;
    return check_kept(p, plan, (double)measurement->trial_count * test->conditions.count, test->node);
}

static percept_status plan_tests(planner *p, pc_plan *plan) {
    const pc_design *d = plan->design;
    if (!(plan->measurements = PC_NEW(p->arena, pc_measurement, d->test_count * d->condition_names.count)))
        return pc_no_memory(p->err);
    for (const pc_test_design *test = d->tests; test < d->tests + d->test_count; test++) {
        const int entries = test->method->whole_observer ? 1 : test->conditions.count;
        for (int entry = 0; test->settings.enabled && entry < entries; entry++)
            if (plan_measurement(p, plan, test, entry))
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
                4 + (measurement->test->method->whole_observer ? plan->setup.input.rows : measurement->levels.count);
            rows += lists(measurement->test->phases, i) * each * (1 + s->at.count + (s->every ? steps / s->every : 0));
        }
    }
    return rows;
}

static percept_status plan_group(planner *p, const pc_study *study, pc_plan *plan) {
    const pc_design *d = plan->design;
    if (find_inputs(p, plan))
        return pc_failed(p->err);
    const pc_inputs *inputs = plan->inputs;
    plan->setup = (pc_learner_setup){.settings = d->learner_settings,
                                     .input = inputs->stage.output,
                                     .layout = inputs->stage.layout,
                                     .low = inputs->stage.low,
                                     .high = inputs->stage.high,
                                     .pixels_per_degree = inputs->source.pixels_per_degree,
                                     .classes = inputs->source.classes,
                                     .pattern_count = inputs->source.pattern_count,
                                     .largest_batch = PC_LANES * inputs->intervals};
    if (d->model.noise.decision > 0 && plan->setup.classes != 2)
        return pc_refuse(p->err, "%s: noise on the decision is for two classes, and the task has %d",
                         pc_node_where(d->tree, "internal_noise.decision"), plan->setup.classes);
    if (d->learner->check(&plan->setup, &p->networks, p->err))
        return pc_failed_at(p->err, "%s", pc_node_where(d->tree, "learner"));
    for (int c = 0; c < d->condition_names.count; c++)
        if (check_network(p, d->conditions[c].network, d->conditions[c].node, "network"))
            return pc_failed(p->err);
    if (plan_phases(p, plan) || plan_tests(p, plan) ||
        (d->learner->takes_instructions && pc_plan_instruct(plan, p->arena, p->err)))
        return pc_failed(p->err);
    for (int i = 0; pc_study_factor(study, "level") >= 0 && i < d->test_count; i++)
        if (d->tests[i].settings.enabled && d->tests[i].method->criterion_keys.count)
            return pc_refuse(p->err, "%s: counts.csv has a column 'level', so no factor can have that name",
                             d->tests[i].node->where);
    return PERCEPT_OK;
}

/* Conditions whose levels are in different units have none in common. */
static void name_level_unit(pc_experiment *experiment, const pc_plan *plans) {
    const char *unit = plans->inputs->source.conditions->level_unit;
    for (const pc_plan *plan = plans; unit && plan < plans + experiment->study.group_count; plan++) {
        const pc_source *source = &plan->inputs->source;
        for (int c = 0; unit && c < source->condition_count; c++)
            if (!source->conditions[c].level_unit || strcmp(source->conditions[c].level_unit, unit) != 0)
                unit = NULL;
    }
    if (*experiment->study.level_unit || !unit)
        return;
    experiment->study.level_unit = unit;
    pc_node_child(experiment->root, "level_unit")->text = unit;
}

percept_status pc_plans_make(pc_experiment *experiment, int threads, pc_arena *arena, pc_plan **plans,
                             percept_error *err) {
    const pc_study *study = &experiment->study;
    if (!(*plans = PC_NEW(arena, pc_plan, study->group_count)))
        return pc_no_memory(err);
    planner p = {.threads = threads, .warnings = experiment->warnings, .arena = arena, .err = err};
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
    }
    name_level_unit(experiment, *plans);
    return PERCEPT_OK;
}
