/* Finding settings that have no effect. */
#include <math.h>
#include <string.h>

#include "protocols/experiment/schema.h"
#include "protocols/methods/methods.h"
#include "protocols/methods/thresholds.h"
#include "protocols/warnings/warnings.h"

enum { MOST_STEPS_CHECKED = 200 };

/* One setting, over all the groups that have it. */
typedef struct {
    const char *path, *where, *reason;
    bool acts;
} setting;

typedef struct {
    setting *settings;
    int count;
    const pc_plan *plan; /* of the group being looked at */
    pc_text *lines;
    pc_arena *arena;
} survey;

/* A NULL reason says that the setting acts in this group. The path may end in a space and one of its values. */
static void judge(survey *s, const char *path, const char *where, const char *reason) {
    if (!path)
        return;
    int i = 0;
    while (i < s->count && strcmp(s->settings[i].path, path) != 0)
        i++;
    if (i == s->count) {
        setting *grown = pc_arena_grow(s->arena, s->settings, s->count, sizeof *grown);
        if (!grown)
            return;
        s->settings = grown;
        grown[s->count++] = (setting){.path = path, .where = where};
    }
    s->settings[i].acts |= !reason;
    s->settings[i].reason = s->settings[i].reason ? s->settings[i].reason : reason;
}

/* A block of settings, with what can say why one of them is idle. */
typedef struct {
    const char *path;
    const void *settings, *owner;
    const char *(*why_idle)(const survey *s, const void *owner, const char *key);
} block;

static void judge_block(survey *s, block b, const pc_param *table) {
    const pc_node *node = pc_node_at(s->plan->design->tree, b.path);
    for (const pc_param *param = table; node && param && param->name; param++)
        if (!pc_param_is_default(param, b.settings, s->arena))
            judge(s, pc_arena_printf(s->arena, "%s.%s", b.path, param->name), pc_node_where(node, param->name),
                  b.why_idle(s, b.owner, param->name));
}

static bool is(const char *key, const char *name) {
    return !strcmp(key, name);
}

static unsigned all_stages(const pc_design *d) {
    const unsigned absent = d->learner->absent_stages ? d->learner->absent_stages(d->learner_settings) : 0;
    return ((1u << d->learner->stages.count) - 1) & ~absent;
}

/* The stages that are not frozen for the whole phase. */
static unsigned free_stages(const pc_plan *plan, const pc_phase *phase) {
    const pc_design *d = plan->design;
    const pc_phase_settings *p = &phase->settings;
    const bool rests_throughout = p->rest_batches >= (double)p->sessions * plan->phases[phase - d->phases].rounds;
    return all_stages(d) & ~phase->frozen & ~(rests_throughout ? phase->resting : 0);
}

static const char *why_exposure_idle(const survey *s, const pc_phase *phase) {
    const pc_design *d = s->plan->design;
    if (phase->settings.schedule == PC_ACTIVE_ONLY)
        return "exposure.schedule is active-only";
    if (!(d->learner->unsupervised_stages(d->learner_settings) & free_stages(s->plan, phase)))
        return "no stage that is free to learn has an unsupervised rule";
    return NULL;
}

static const char *why_schedule_idle(const pc_schedule_plan *schedule, const char *key) {
    if (is(key, "order") && pc_schedule_entries(schedule) == 1)
        return "there is only one condition to order";
    if (is(key, "rotations") && schedule->settings->order != PC_ROTATING)
        return "the order is not rotating";

    return NULL;
}

static const char *why_phase_idle(const survey *s, const void *owner, const char *key) {
    const pc_design *d = s->plan->design;
    const pc_phase *phase = owner;
    const pc_phase_settings *p = &phase->settings;
    const pc_phase_plan *plan = &s->plan->phases[phase - d->phases];
    if (pc_parameter_is_under(key, "exposure")) {
        const char *reason = why_exposure_idle(s, phase);
        if (p->schedule == PC_ACTIVE_ONLY || is(key, "exposure.schedule"))
            return reason;
        return why_schedule_idle(&plan->exposure, key + strlen("exposure."));
    }
    if ((is(key, "frozen") && !(phase->frozen & all_stages(d))) ||
        (is(key, "rest.stages") && !(phase->resting & all_stages(d))))
        return "the learner's settings leave that stage out";
    if (is(key, "rest.stages") && p->rest_batches == 0)
        return "rest.batches is 0";
    if (is(key, "rest.stages") && !(phase->resting & ~phase->frozen))
        return "those stages are frozen for the whole phase";
    if (p->passive && (is(key, "record_every") || is(key, "networks") || is(key, "feedback")))
        return "a passive phase has no answers";

    if (is(key, "reset_optimiser") && !d->learner->reset_optimiser)
        return "this learner has no optimiser";
    if (plan->procedure && (is(key, "batches") || is(key, "pool") || is(key, "rotations")))
        return "the procedure decides the trials; see its blocks";
    if (plan->procedure && is(key, "order") && phase->procedure.method->next_number)
        return "the file decides the order";
    if (plan->procedure && is(key, "order") && phase->trained.count == 1)
        return "there is only one condition to order";
    if (plan->procedure && is(key, "trials") && !d->learner->learns_in_batches && p->schedule == PC_ACTIVE_ONLY)
        return "the procedure decides the trials, and this learner learns after each";
    return why_schedule_idle(&plan->active, key);
}

static int longest_phase(const pc_design *d, const pc_test_design *test) {
    int longest = 0;
    for (int i = 0; i < test->phases.count; i++) {
        const int steps = d->phases[test->phases.values[i]].settings.sessions;
        longest = steps > longest ? steps : longest;
    }
    return longest;
}

static const char *why_staircase_idle(const pc_staircase_settings *t, const char *key) {
    const bool listed = t->steps == PC_LISTED_STEPS;
    if ((is(key, "step") || is(key, "first_step")) && !listed)
        return "it is for 'steps: list'; see step_size";
    if ((is(key, "step_size") || is(key, "first_step_size")) && listed)
        return "it is for 'steps: log' or 'steps: linear'";
    if ((is(key, "first_step") || is(key, "first_step_size")) && t->early_reversals == 0)
        return "early_reversals is 0";
    if (is(key, "early_trials") && t->average != PC_OF_TRIALS)
        return "the average is of reversals";
    return NULL;
}

static const char *why_test_idle(const survey *s, const void *owner, const char *key) {
    (void)s;
    const pc_test_design *test = owner;
    const pc_test_settings *t = &test->settings;
    if (!test->method)
        return "the method is random";
    if (test->method->whole_observer && (is(key, "conditions") || is(key, "levels")))
        return "this method shows no stimuli";
    if (!test->method->next &&
        (is(key, "blocks") || is(key, "d_prime") || is(key, "order") || is(key, "learning") || is(key, "feedback")))
        return "this method asks for no answers";
    if (is(key, "feedback") && !t->learning)
        return "the test has no 'learning: true'";
    if (is(key, "order") && test->conditions.count == 1)
        return "there is only one condition to order";
    if (t->estimator == PC_LIKELIHOOD && (is(key, "mu_min") || is(key, "mu_max") || is(key, "sigma_max")))
        return "the likelihood estimator has no bounds";
    return why_staircase_idle(&t->staircase, key);
}

static const char *why_learner_idle(const survey *s, const void *owner, const char *key) {
    const pc_design *d = s->plan->design;
    return d->learner->why_idle ? d->learner->why_idle(d->learner_settings, key, *(const pc_learner_use *)owner) : NULL;
}

static const char *why_stage_idle(const survey *s, const void *owner, const char *key) {
    const pc_stage *stage = &s->plan->inputs->stage;
    return stage->type->why_idle ? stage->type->why_idle(owner, stage->settings, key) : NULL;
}

static const char *why_condition_idle(const survey *s, const void *owner, const char *key) {
    const pc_source_type *type = s->plan->design->source_type;
    const pc_source_condition *condition = owner;
    if (condition->level_param && is(condition->level_param->name, key))
        return "the level sets it";
    return type->why_idle ? type->why_idle(condition->settings, key) : NULL;
}

static const char *why_stimulus_idle(const survey *s, const void *owner, const char *key) {
    (void)owner;
    const pc_design *d = s->plan->design;
    const char *reason = "every condition has its own";
    for (const pc_condition *c = d->conditions; reason && c < d->conditions + d->condition_names.count; c++)
        if (c->source >= 0 && !pc_node_child(c->node, key))
            reason = why_condition_idle(s, &d->source_conditions[c->source], key);
    return reason;
}

static const char *why_model_idle(const survey *s, const char *key) {
    const pc_design *d = s->plan->design;
    const bool for_any_model = is(key, "practice.conditions") && *d->run.model_name;
    return pc_parameter_is_under(key, "practice") && !d->practice.settings.enabled && !for_any_model
               ? "practice.criterion is 0"
               : NULL;
}

static void survey_model(survey *s) {
    const pc_design *d = s->plan->design;
    for (const pc_param *param = pc_model_params; param->name; param++)
        if (!pc_param_is_default(param, &d->model, s->arena))
            judge(s, param->name, pc_node_where(d->tree, param->name), why_model_idle(s, param->name));
}

/* What a condition sets itself, and what it draws at random. */
static void survey_condition(survey *s, const pc_condition *condition) {
    const pc_design *d = s->plan->design;
    const pc_source_condition *shown = &d->source_conditions[condition->source];
    for (const pc_param *param = d->source_type->params; param->name; param++) {
        const pc_node *node = pc_node_child(condition->node, param->name);
        if (node && !pc_param_is_default(param, shown->settings, s->arena))
            judge(s, pc_arena_printf(s->arena, "conditions.%s.%s", condition->name, param->name), node->where,
                  why_condition_idle(s, shown, param->name));
    }
    const pc_source_condition *opened = &s->plan->inputs->source.conditions[condition->source];
    if (shown->level_param && d->source_type->why_idle && *pc_task_of(shown)->level_sets)
        judge(s,
              pc_arena_printf(s->arena, "the level of '%s', which sets %s,", condition->name, shown->level_param->name),
              condition->node->where, d->source_type->why_idle(shown->settings, shown->level_param->name));
    const pc_spreads lists[] = {opened->each_image, opened->each_trial};
    for (int list = 0; d->source_type->why_idle && list < PC_COUNT(lists); list++)
        for (const pc_spread *spread = lists[list].items; spread < lists[list].items + lists[list].count; spread++)
            judge(s, pc_arena_printf(s->arena, "drawing %s at random", spread->param->name), condition->node->where,
                  d->source_type->why_idle(shown->settings, spread->param->name));
}

static void warn_of_repeated_levels(const survey *s, pc_reals levels, const pc_node *node, const char *key) {
    for (int i = 0; i < levels.count; i++)
        for (int earlier = 0; earlier < i; earlier++)
            if (levels.values[earlier] == levels.values[i])
                pc_text_line(s->lines, "%s: the level %g is listed twice, but is shown no more often for that",
                             pc_node_where(node, key), levels.values[i]);
}

static void warn_of_schedule(const survey *s, const pc_phase *phase, const pc_schedule_plan *schedule,
                             const char *prefix) {
    const int entries = pc_schedule_entries(schedule), reach = pc_schedule_reach(schedule);
    if (reach < entries)
        pc_text_line(s->lines, "%s: with this %sorder the phase '%s' shows only %d of its %d %s", phase->node->where,
                     prefix, phase->name, reach, entries, schedule->listed ? "stimuli" : "conditions");
    if (schedule->settings->pool && pc_schedule_pool(schedule) > schedule->settings->pool)
        pc_text_line(s->lines, "%s: %spool is raised to %d, to hold at least one trial of each %s", phase->node->where,
                     prefix, pc_schedule_pool(schedule), schedule->listed ? "listed stimulus" : "condition");
    warn_of_repeated_levels(s, schedule->settings->levels, phase->node, *prefix ? "exposure.levels" : "levels");
}

/* They are checked when they are used, so here a fault is only pointed out. */
static void warn_of_unused_levels(const survey *s, const pc_phase *phase) {
    for (int i = 0; phase->settings.exposure.levels.count && i < phase->exposed.count; i++) {
        pc_arena work = {0};
        pc_item_set items;
        percept_error fault;
        if (pc_items_select(s->plan->design, &s->plan->inputs->source, phase->exposed.values[i],
                            phase->settings.exposure.levels, false, &work, &items, &fault))
            pc_text_line(s->lines, "%s: %s", pc_node_where(phase->node, "exposure.levels"), fault.message);
        pc_arena_free(&work);
    }
}

static void mark_used(const pc_design *d, pc_indices conditions, bool *used) {
    for (int i = 0; i < conditions.count; i++) {
        const pc_indices members = d->conditions[conditions.values[i]].members;
        used[conditions.values[i]] = true;
        for (int m = 0; m < members.count; m++)
            used[members.values[m]] = true;
    }
}

static void warn_of_test(const survey *s, const pc_test_design *test) {
    const pc_staircase_settings *t = &test->settings.staircase;
    warn_of_repeated_levels(s, test->settings.levels, test->node, "levels");
    if (t->down && t->down <= t->up && s->plan->setup.classes == 2)
        pc_text_line(s->lines, "%s: a %d-down %d-up staircase aims at no more than chance, so it finds no threshold",
                     test->node->where, t->down, t->up);
    const double chance = 1.0 / s->plan->setup.classes, best = 1 - s->plan->design->model.noise.lapse * (1 - chance);
    double aim = t->down ? pow(0.5, (double)t->up / t->down) : test->settings.bounds.criterion;
    for (int i = 0; i < t->accuracy.count; i++)
        aim = fmax(aim, t->accuracy.values[i]);
    if (t->up <= 1 && aim >= best)
        pc_text_line(s->lines,
                     "%s: the threshold is at %.0f %% correct, but with its lapses the observer cannot pass %.0f %%",
                     test->node->where, 100 * aim, 100 * best);
}

static void survey_procedure(survey *s, const char *phase_path, const pc_test_design *procedure) {
    const block b = {.path = pc_arena_printf(s->arena, "%s.procedure", phase_path),
                     .settings = &procedure->settings,
                     .owner = procedure,
                     .why_idle = why_test_idle};
    if (!b.path)
        return;
    judge_block(s, b, pc_procedure_params);
    if (procedure->method) {
        judge_block(s, b, procedure->method->params);
        warn_of_test(s, procedure);
    }
}

static pc_learner_use survey_phases(survey *s, bool *used) {
    const pc_design *d = s->plan->design;
    const unsigned practised = d->practice.settings.enabled ? all_stages(d) & ~d->frozen_in_practice : 0;
    pc_learner_use use = {.learning = practised,
                          .taught = practised,
                          .starts_saved = *d->run.start_from,
                          .has_shared_input = s->plan->setup.layout.shared};
    for (int i = 0; i < d->phase_names.count; i++) {
        const pc_phase *phase = &d->phases[i];
        const pc_phase_settings *p = &phase->settings;
        if (p->sessions == 0)
            continue;
        use.learning |= free_stages(s->plan, phase);
        use.taught |= p->feedback != PC_NEVER && !p->passive ? free_stages(s->plan, phase) : 0;
        const char *path = pc_arena_printf(s->arena, "phases.%s", phase->name);
        if (path)
            judge_block(s, (block){.path = path, .settings = p, .owner = phase, .why_idle = why_phase_idle},
                        pc_phase_params);
        mark_used(d, phase->trained, used);
        if (!phase->procedure.method)
            warn_of_schedule(s, phase, &s->plan->phases[i].active, "");
        if (path)
            survey_procedure(s, path, &phase->procedure);
        if (p->schedule == PC_ACTIVE_ONLY) {
            warn_of_unused_levels(s, phase);
            continue;
        }
        mark_used(d, phase->exposed, used);
        warn_of_schedule(s, phase, &s->plan->phases[i].exposure, "exposure.");
    }
    return use;
}

static void survey_tests(survey *s, bool *used, pc_learner_use *use) {
    const pc_design *d = s->plan->design;
    for (const pc_test_design *test = d->tests; test < d->tests + d->test_count; test++) {
        const char *path = pc_arena_printf(s->arena, "tests.%s", test->name);
        if (!path || !test->settings.enabled || test->role != PC_TESTING)
            continue;
        judge(s, path, test->node->where, longest_phase(d, test) ? NULL : "its phases have no sessions");
        if (longest_phase(d, test) == 0)
            continue;
        const block b = {.path = path, .settings = &test->settings, .owner = test, .why_idle = why_test_idle};
        judge_block(s, b, pc_test_params);
        judge_block(s, b, test->method->params);
        const pc_reals at = test->settings.at;
        for (int i = 0; i < at.count && i < MOST_STEPS_CHECKED; i++)
            judge(s, pc_arena_printf(s->arena, "%s.at %.0f", path, at.values[i]), pc_node_where(test->node, "at"),
                  at.values[i] > longest_phase(d, test) ? "none of the test's phases has so many steps" : NULL);
        if (!test->method->whole_observer)
            mark_used(d, test->conditions, used);
        for (int i = 0; test->settings.learning && test->settings.feedback != PC_NEVER && i < test->phases.count; i++)
            use->taught |= free_stages(s->plan, &d->phases[test->phases.values[i]]);
        warn_of_test(s, test);
    }
}

static void warn_of_narrow_bounds(const survey *s, const pc_measurement *measurement) {
    const pc_reals levels = measurement->places;
    if (!pc_measurement_is_bounded(measurement))
        return;
    if (measurement->bounds.mu_min > levels.values[1])
        pc_text_line(s->lines, "%s: mu_min is above some tested levels, so no threshold can be found among those",
                     pc_node_where(measurement->test->node, "mu_min"));
    if (measurement->bounds.sigma_max < (levels.values[1] - levels.values[0]) / 2)
        pc_text_line(s->lines, "%s: sigma_max allows only curves that are steps between the tested levels",
                     pc_node_where(measurement->test->node, "sigma_max"));
}

/* Two levels are enough as the limits of a staircase that steps between them. */
static void warn_of_few_levels(const survey *s, const pc_measurement *measurement) {
    const pc_test_design *test = measurement->test;
    const pc_reals levels = measurement->levels;
    const bool keeps_to_list = test->method->criterion_keys.count && test->settings.staircase.steps == PC_LISTED_STEPS;
    if (keeps_to_list && levels.count < (test->method->adaptive ? 4 : 3))
        pc_text_line(s->lines,
                     "%s: '%s' shows only the %d levels that are listed, too few to find a threshold; list more, as in "
                     "0.01..1:log21%s",
                     test->node->where, test->method->name, levels.count,
                     test->settings.staircase.tracks ? ", or give it 'steps: log'" : "");
}

/* A pre-test and a post-test that look like a pair, but are not one series. */
static void warn_of_unlike_tests(const survey *s) {
    const pc_plan *plan = s->plan;
    for (const pc_measurement *later = plan->measurements; later < plan->measurements + plan->measurement_count;
         later++)
        for (const pc_measurement *earlier = plan->measurements; earlier < later; earlier++) {
            bool apart = earlier->condition == later->condition && earlier->first_of_series != later->first_of_series &&
                         earlier->test->method->criterion_keys.count && later->test->method->criterion_keys.count;
            const bool *tested = plan->study->groups[plan->group].tests[earlier->test - plan->design->tests].phases;
            for (int i = 0; apart && i < later->test->phases.count; i++)
                apart = !tested[later->test->phases.values[i]];
            if (apart)
                pc_text_line(s->lines,
                             "%s: the tests '%s' and '%s' measure thresholds differently, so no improvement is counted "
                             "from one to the other",
                             later->test->node->where, earlier->test->name, later->test->name);
        }
}

static void survey_group(survey *s) {
    const pc_design *d = s->plan->design;
    bool used[PC_MAX_CONDITIONS] = {0};
    pc_learner_use use = survey_phases(s, used);
    survey_tests(s, used, &use);
    survey_model(s);
    mark_used(d, d->practice.conditions, used);
    for (const pc_condition *c = d->conditions; c < d->conditions + d->condition_names.count; c++)
        if (c->source >= 0)
            survey_condition(s, c);
    warn_of_unlike_tests(s);
    for (int i = 0; i < s->plan->measurement_count; i++) {
        warn_of_narrow_bounds(s, &s->plan->measurements[i]);
        warn_of_few_levels(s, &s->plan->measurements[i]);
    }
    for (int c = 0; c < d->condition_names.count; c++)
        judge(s, pc_arena_printf(s->arena, "conditions.%s", d->conditions[c].name), d->conditions[c].node->where,
              used[c] ? NULL : "it is neither trained nor tested");
    judge_block(
        s, (block){.path = "learner", .settings = d->learner_settings, .owner = &use, .why_idle = why_learner_idle},
        d->learner->params);
    judge_block(
        s,
        (block){
            .path = "features", .settings = d->stage_settings, .owner = d->stage_settings, .why_idle = why_stage_idle},
        d->stage->params);
    judge_block(s, (block){.path = "stimulus", .settings = d->source_settings, .why_idle = why_stimulus_idle},
                d->source_type->params);
    if (d->run.engine != PC_AUTOMATIC)
        judge(s, "engine", pc_node_where(d->tree, "engine"),
              d->stage->make_sampler ? NULL
                                     : pc_arena_printf(s->arena, "%s features have no Gabor bank", d->stage->name));
}

percept_status pc_warn_of_idle_settings(const pc_experiment *experiment, const pc_plan *plans, pc_text *lines,
                                        percept_error *err) {
    pc_arena arena = {0};
    survey s = {.lines = lines, .arena = &arena};
    for (s.plan = plans; s.plan < plans + experiment->study.group_count && !arena.failed; s.plan++)
        survey_group(&s);
    for (const setting *idle = s.settings; !arena.failed && idle < s.settings + s.count; idle++)
        if (!idle->acts)
            pc_text_line(lines, "%s: %s has no effect, since %s", idle->where, idle->path, idle->reason);
    const bool failed = arena.failed || lines->failed;
    pc_arena_free(&arena);
    return failed ? pc_no_memory(err) : PERCEPT_OK;
}
