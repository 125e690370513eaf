#include "protocols/experiment/design_bind.h"

#include <math.h>
#include <string.h>

#include "core/suggest.h"
#include "protocols/experiment/accommodate.h"
#include "protocols/experiment/schema.h"
#include "protocols/methods/methods.h"

/* Looks up the names that the key of a block lists; none stands for all. */
static percept_status look_up(pc_names known, pc_names wanted, const char *what, const pc_node *block, const char *key,
                              pc_arena *arena, pc_indices *indices, percept_error *err) {
    const int count = wanted.count ? wanted.count : known.count;
    int *found = PC_NEW(arena, int, count);
    if (!found)
        return pc_no_memory(err);
    *indices = (pc_indices){found, count};
    for (int i = 0; i < count; i++)
        if (pc_names_require(known, (wanted.count ? wanted : known).values[i], what, &found[i], err))
            return pc_failed_at(err, "%s", pc_node_where(block, key));
    return PERCEPT_OK;
}

static percept_status bind_settings(pc_node *block, const pc_param *params, size_t size, pc_arena *arena,
                                    const void **bound, percept_error *err) {
    void *settings = pc_arena_alloc(arena, 1, size);
    if (!(*bound = settings))
        return pc_no_memory(err);
    return pc_bind(block, (pc_binding){.tables = {params}, .settings = {settings}, .other_keys = "type"}, arena, err);
}

percept_status pc_design_bind_observer(pc_node *tree, pc_arena *arena, pc_design *design, percept_error *err) {
    pc_node *features = pc_node_child(tree, "features"), *learner = pc_node_child(tree, "learner");
    pc_variant variant;
    design->tree = tree;
    if (pc_family_pick(&pc_feature_family, features, &variant, err))
        return pc_failed(err);
    design->stage = variant.definition;
    if (bind_settings(features, variant.params, design->stage->settings_size, arena, &design->stage_settings, err) ||
        pc_family_pick(&pc_learner_family, learner, &variant, err))
        return pc_failed(err);
    design->learner = variant.definition;
    return bind_settings(learner, variant.params, design->learner->settings_size, arena, &design->learner_settings,
                         err);
}

static percept_status bind_condition(pc_design *d, pc_node *node, const void *stimulus, int index, pc_arena *arena,
                                     percept_error *err) {
    void *settings = pc_arena_copy(arena, stimulus, d->source_type->settings_size);
    const int *itself = pc_arena_copy(arena, &index, sizeof index);
    pc_condition_settings own;
    if (!settings || !itself)
        return pc_no_memory(err);
    if (!strcmp(node->key, "all"))
        return pc_refuse(err, "%s: the tables use 'all' for rows of no one condition; choose another name",
                         node->where);
    if (pc_bind(node,
                (pc_binding){.tables = {pc_condition_params, d->source_type->params},
                             .settings = {&own, settings},
                             .other_keys = NULL,
                             .overriding = true},
                arena, err))
        return pc_failed(err);
    pc_condition *condition = &d->conditions[index];
    *condition = (pc_condition){
        .name = node->key, .node = node, .network = own.network - 1, .members = {itself, 1}, .source = -1};
    if (own.mix.count && pc_node_count(node) > 1)
        return pc_refuse(err, "%s: a mix takes its settings from its members, and can have none of its own",
                         node->where);
    if (own.mix.count)
        return look_up(d->condition_names, own.mix, "condition", node, "mix", arena, &condition->members, err);
    condition->source = d->source_condition_count++;
    d->condition_of_source[condition->source] = index;
    pc_source_condition *shown = &d->source_conditions[condition->source];
    *shown = (pc_source_condition){.name = node->key, .settings = settings};
    if (pc_source_condition_settle(d->source_type, shown, err))
        return pc_failed_at(
            err, "%s", pc_node_child(node, "level_sets") ? node->where : pc_node_where(d->tree, "stimulus.level_sets"));
    return PERCEPT_OK;
}

static percept_status check_mixes(const pc_design *d, percept_error *err) {
    for (const pc_condition *c = d->conditions; c < d->conditions + d->condition_names.count; c++)
        for (int m = 0; m < c->members.count; m++)
            if (d->conditions[c->members.values[m]].source < 0)
                return pc_refuse(err, "%s: a mix cannot hold another mix", pc_node_where(c->node, "mix"));
    return PERCEPT_OK;
}

static percept_status bind_stimuli(pc_design *d, const pc_node *tree, pc_arena *arena, percept_error *err) {
    pc_node *stimulus = pc_node_child(tree, "stimulus"), *conditions = pc_node_child(tree, "conditions");
    pc_variant variant;
    if (pc_family_pick(&pc_stimulus_family, stimulus, &variant, err) ||
        pc_entry_names(conditions, PC_MAX_CONDITIONS, arena, &d->condition_names, err))
        return pc_failed(err);
    d->source_type = variant.definition;

    d->conditions = PC_NEW(arena, pc_condition, d->condition_names.count);
    d->source_conditions = PC_NEW(arena, pc_source_condition, d->condition_names.count);
    d->condition_of_source = PC_NEW(arena, int, d->condition_names.count);
    if (!d->conditions || !d->source_conditions || !d->condition_of_source)
        return pc_no_memory(err);
    if (bind_settings(stimulus, variant.params, d->source_type->settings_size, arena, &d->source_settings, err))
        return pc_failed(err);
    if (!conditions->children)
        return pc_refuse(err, "%s: an experiment needs at least one entry under 'conditions'", conditions->where);
    int index = 0;
    for (pc_node *node = conditions->children; node; node = node->next)
        if (bind_condition(d, node, d->source_settings, index++, arena, err))
            return pc_failed(err);
    return check_mixes(d, err);
}

/* A phase may name the stages of another model than the one that it is given; see protocols/experiment/accommodate.h.
 */
static percept_status stage_mask(const pc_design *d, pc_names stages, const pc_node *node, const char *key,
                                 unsigned *mask, percept_error *err) {
    const bool may_lack = *d->run.model_name && mask != &d->frozen_in_practice;
    for (int i = 0, stage; i < stages.count; i++) {
        if (!pc_names_require(d->learner->stages, stages.values[i], "stage", &stage, err))
            *mask |= 1u << stage;
        else if (!may_lack)
            return pc_failed_at(err, "%s", pc_node_where(node, key));
    }
    return PERCEPT_OK;
}

static percept_status check_whole(pc_reals values, const pc_node *node, const char *key, percept_error *err) {
    for (int i = 0; i < values.count; i++)
        if (values.values[i] != floor(values.values[i]))
            return pc_refuse(err, "%s: '%s' takes whole numbers, not %g", pc_node_where(node, key), key,
                             values.values[i]);
    return PERCEPT_OK;
}

static percept_status check_distinct(pc_names names, const pc_node *node, const char *key, percept_error *err) {
    for (int i = 0; i < names.count; i++)
        if (pc_names_find(names, names.values[i]) != i)
            return pc_refuse(err, "%s: '%s' is listed twice", pc_node_where(node, key), names.values[i]);
    return PERCEPT_OK;
}

static percept_status bind_method(const pc_family *family, pc_node *node, pc_arena *arena, pc_test_design *test,
                                  percept_error *err) {
    pc_variant variant;
    if (pc_family_pick(family, node, &variant, err))
        return pc_failed(err);
    *test = (pc_test_design){.name = node->key, .node = node, .method = variant.definition, .settings.fresh = true};
    const pc_binding binding = {.tables = {variant.params, variant.more_params},
                                .settings = {&test->settings, &test->settings},
                                .other_keys = "method"};
    return pc_bind(node, binding, arena, err);
}

static pc_indices only_index(int index, pc_arena *arena) {
    return (pc_indices){pc_arena_copy(arena, &index, sizeof index), 1};
}

/* It takes its conditions, levels, order and feedback from the phase. */
static percept_status bind_procedure(const pc_design *d, pc_arena *arena, pc_phase *phase, percept_error *err) {
    const pc_phase_settings *s = &phase->settings;
    pc_test_design *procedure = &phase->procedure;
    if (bind_method(&pc_procedure_family, pc_node_child(phase->node, "procedure"), arena, procedure, err))
        return pc_failed(err);
    procedure->name = pc_arena_printf(arena, "during-%s", phase->name);
    procedure->role = PC_TRAINING;
    procedure->conditions = phase->trained;
    procedure->phases = only_index((int)(phase - d->phases), arena);
    procedure->settings.enabled = procedure->method && s->sessions > 0;
    procedure->settings.every = 1;
    procedure->settings.learning = true;
    procedure->settings.levels = s->active.levels;
    procedure->settings.order = s->active.order;
    procedure->settings.feedback = s->feedback;
    if (arena->failed)
        return pc_no_memory(err);
    if (!procedure->method)
        return PERCEPT_OK;
    if (s->passive)
        return pc_refuse(err, "%s: a passive phase has no answers for a procedure to follow", procedure->node->where);
    return check_distinct(s->active.conditions, phase->node, "train", err);
}

static percept_status bind_phase(const pc_design *d, pc_node *node, pc_arena *arena, pc_phase *phase,
                                 percept_error *err) {
    *phase = (pc_phase){.name = node->key, .node = node};
    const pc_phase_settings *s = &phase->settings;
    const char **plain = PC_NEW(arena, const char *, d->source_condition_count);
    if (!plain)
        return pc_no_memory(err);
    for (int i = 0; i < d->source_condition_count; i++)
        plain[i] = d->source_conditions[i].name;
    if (pc_bind(node,
                (pc_binding){.tables = {pc_phase_params}, .settings = {&phase->settings}, .other_keys = "procedure"},
                arena, err))
        return pc_failed(err);
    const pc_names trained =
        s->active.conditions.count ? s->active.conditions : (pc_names){plain, d->source_condition_count};
    if (look_up(d->condition_names, trained, "condition", node, "train", arena, &phase->trained, err) ||
        look_up(d->condition_names, s->exposure.conditions.count ? s->exposure.conditions : trained, "condition", node,
                "exposure.conditions", arena, &phase->exposed, err) ||
        stage_mask(d, s->frozen, node, "frozen", &phase->frozen, err) ||
        stage_mask(d, s->resting, node, "rest.stages", &phase->resting, err) ||
        check_whole(s->active.networks, node, "networks", err))
        return pc_failed(err);
    if (s->rest_batches && !s->resting.count)
        return pc_refuse(err, "%s: 'rest' needs 'stages'", pc_node_where(node, "rest"));
    if (s->active.networks.count && s->active.networks.count != trained.count)
        return pc_refuse(err, "%s: 'networks' has %d entries, but 'train' has %d", pc_node_where(node, "networks"),
                         s->active.networks.count, trained.count);
    return bind_procedure(d, arena, phase, err);
}

static percept_status bind_test(const pc_design *d, pc_node *node, pc_arena *arena, pc_test_design *test,
                                percept_error *err) {
    const pc_test_settings *s = &test->settings;
    if (bind_method(&pc_test_family, node, arena, test, err) || check_whole(s->at, node, "at", err) ||
        look_up(d->condition_names, s->conditions, "condition", node, "conditions", arena, &test->conditions, err) ||
        check_distinct(s->conditions, node, "conditions", err))
        return pc_failed(err);
    return look_up(d->phase_names, s->phases, "phase", node, "phases", arena, &test->phases, err);
}

/* It comes before the first phase that runs. */
static percept_status bind_practice(pc_design *d, const pc_node *node, pc_arena *arena, percept_error *err) {
    static const double before_first_step = 0;
    const pc_practice_settings *s = &d->model.practice;
    int first = 0;
    while (d->phases[first].settings.sessions == 0)
        first++;
    d->practice = (pc_test_design){
        .name = "practice",
        .node = node,
        .role = PC_PRACTISING,
        .method = &pc_practice_method,
        .settings = {.enabled = s->criterion > 0, .fresh = true, .blocks = 1, .at = {&before_first_step, 1}},
        .phases = only_index(first, arena)};
    if (arena->failed)
        return pc_no_memory(err);
    if (stage_mask(d, s->frozen, node, "frozen", &d->frozen_in_practice, err) ||
        check_distinct(s->conditions, node, "conditions", err))
        return pc_failed(err);
    return s->conditions.count ? look_up(d->condition_names, s->conditions, "condition", node, "conditions", arena,
                                         &d->practice.conditions, err)
                               : PERCEPT_OK;
}

static percept_status bind_protocol(pc_design *d, const pc_node *tree, pc_arena *arena, percept_error *err) {
    pc_node *phases = pc_node_child(tree, "phases"), *tests = pc_node_child(tree, "tests");
    if (pc_entry_names(phases, PC_MAX_PHASES, arena, &d->phase_names, err))
        return pc_failed(err);
    d->phases = PC_NEW(arena, pc_phase, d->phase_names.count);
    d->tests = PC_NEW(arena, pc_test_design, pc_node_count(tests) + d->phase_names.count + 1);
    if (!d->phases || !d->tests)
        return pc_no_memory(err);
    pc_phase *phase = d->phases;
    bool runs = false, records = tests->children;
    for (pc_node *node = phases->children; node; node = node->next, phase++) {
        if (bind_phase(d, node, arena, phase, err))
            return pc_failed(err);
        runs |= phase->settings.sessions > 0;
        records |= phase->settings.record_every > 0 || phase->procedure.settings.enabled || d->run.log_trials;
    }
    if (!runs)
        return pc_refuse(err, "%s: an experiment needs at least one entry under 'phases' with sessions", phases->where);
    if (!records)
        return pc_refuse(err, "%s: nothing would be measured; add an entry under 'tests'", tests->where);
    for (pc_node *node = tests->children; node; node = node->next)
        if (bind_test(d, node, arena, &d->tests[d->test_count++], err))
            return pc_failed(err);
    return bind_practice(d, pc_node_child(tree, "practice"), arena, err);
}

percept_status pc_design_bind(pc_node *tree, pc_text *warnings, pc_arena *arena, pc_design *design,
                              percept_error *err) {
    static const char blocks[] = "stimulus features learner conditions phases tests factors combinations only "
                                 "measures findings published comparisons figures people";
    *design = (pc_design){.tree = tree};
    if (pc_bind(tree,
                (pc_binding){.tables = {pc_run_params, pc_model_params},
                             .settings = {&design->run, &design->model},
                             .other_keys = blocks},
                arena, err) ||
        check_whole((pc_reals){&design->run.seed, 1}, tree, "seed", err) || bind_stimuli(design, tree, arena, err) ||
        pc_design_bind_observer(tree, arena, design, err))
        return pc_failed(err);
    if (bind_protocol(design, tree, arena, err))
        return pc_failed(err);
    return *design->run.model_name ? pc_accommodate_model(design, warnings, arena, err) : PERCEPT_OK;
}

/* `which` is a phase, or the position after the last for the practice. */
static const pc_test_design *built_in_test(const pc_design *d, int which) {
    return which < d->phase_names.count ? &d->phases[which].procedure : &d->practice;
}

percept_status pc_designs_join_tests(pc_design *designs, int count, percept_error *err) {
    for (int which = 0; which <= designs->phase_names.count; which++) {
        bool used = false;
        for (int group = 0; group < count; group++)
            used |= built_in_test(&designs[group], which)->settings.enabled;
        const char *name = built_in_test(designs, which)->name;
        for (int i = 0; used && i < designs->test_count; i++)
            if (!strcmp(designs->tests[i].name, name))
                return pc_refuse(err, "%s: the tables use '%s' for what %s records; give the test another name",
                                 designs->tests[i].node->where, name,
                                 which < designs->phase_names.count ? "that phase's procedure" : "the practice");
        for (pc_design *d = designs; used && d < designs + count; d++) {
            pc_test_design *test = &d->tests[d->test_count++];
            *test = *built_in_test(d, which);
            test->method = test->method ? test->method : &pc_accuracy_method; /* only to be described */
        }
    }
    return PERCEPT_OK;
}
