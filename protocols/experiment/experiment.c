#include "protocols/experiment/experiment.h"

#include "protocols/experiment/claims.h"
#include "protocols/experiment/description.h"
#include "protocols/experiment/design_bind.h"
#include "protocols/experiment/factors.h"
#include "protocols/experiment/override.h"
#include "protocols/experiment/presets.h"
#include "protocols/experiment/schema.h"
#include <stdlib.h>
#include <string.h>

#include "core/suggest.h"
#include "protocols/experiment/model.h"

static percept_status apply_changes(pc_experiment *e, pc_changes changes, pc_arena *arena, percept_error *err) {
    pc_node *root = e->root;
    if (changes.model.name && pc_model_replace(root, changes.model, e->warnings, arena, err))
        return pc_failed(err);
    for (int first = 1; first >= 0; first--)
        for (int i = 0; i < changes.set.count; i++) {
            const char *assignment = changes.set.values[i];
            const char *key = pc_arena_printf(arena, ".%.*s", (int)strcspn(assignment, "="), assignment);
            if (!key)
                return pc_no_memory(err);
            if (pc_override_comes_first(key) == first && pc_apply_set(root, assignment, e->warnings, arena, err))
                return pc_failed(err);
        }
    for (int i = 0; i < changes.vary.count; i++)
        if (pc_apply_vary(root, changes.vary.values[i], e->warnings, arena, err))
            return pc_failed(err);
    for (int i = 0; i < changes.only.count; i++)
        if (pc_apply_only(root, changes.only.values[i], arena, err))
            return pc_failed(err);
    const pc_node *model = pc_node_child(root, "model");
    if (model && *model->text)
        return pc_refuse(err, "%s: a model is changed with --model", model->where);
    return PERCEPT_OK;
}

static int tree_size(const pc_node *node) {
    int size = 1;
    for (const pc_node *child = node->children; child; child = child->next)
        size += tree_size(child);
    return size;
}

static percept_status bind_groups(pc_experiment *e, pc_arena *arena, percept_error *err) {
    enum { MAX_VALUES = 2000000 };
    const pc_node *observers = pc_node_child(e->root, "observers");
    double each;
    if (pc_parse_real(observers->text, &each) && each <= PC_MAX_OBSERVERS && each * e->study.group_count > PC_MAX_JOBS)
        return pc_refuse(err, "%s: all groups together may have at most %d observers", observers->where, PC_MAX_JOBS);
    if (!(e->designs = PC_NEW(arena, pc_design, e->study.group_count)))
        return pc_no_memory(err);
    for (int group = 0; group < e->study.group_count; group++) {
        pc_node *tree;
        if (pc_group_tree(e->root, &e->study, group, arena, &tree, err))
            return pc_failed(err);
        if ((double)tree_size(tree) * e->study.group_count > MAX_VALUES)
            return pc_refuse(err, "%s: the groups together have more than the limit of %d settings",
                             pc_node_where(e->root, "factors"), MAX_VALUES);
        if (pc_design_bind(tree, e->warnings, arena, &e->designs[group], err))
            return pc_failed(err);
    }
    return pc_designs_join_tests(e->designs, e->study.group_count, err);
}

static percept_status check_has_model(const pc_node *root, pc_changes changes, percept_error *err) {
    if (!pc_node_child(root, "people") || pc_node_child(root, "learner") || changes.model.name)
        return PERCEPT_OK;
    return pc_refuse(
        err, "%s: this experiment has no model of its own; give one with --model, as 'percept list --models' names",
        root->where);
}

static percept_status read_people(pc_experiment *e, pc_arena *arena, percept_error *err) {
    pc_node *node = pc_node_child(e->root, "people");
    pc_people *people = &e->people;
    if (pc_bind(node, (pc_binding){.tables = {pc_people_params}, .settings = {people}}, arena, err))
        return pc_failed(err);
    int found = 0;
    if (*people->phase && pc_names_require(e->study.phases, people->phase, "phase", &found, err))
        return pc_failed_at(err, "%s", pc_node_where(node, "phase"));
    people->phase = e->study.phases.values[found];
    for (int i = 0; i < people->conditions.count; i++)
        if (pc_names_require(e->study.conditions, people->conditions.values[i], "condition", &found, err))
            return pc_failed_at(err, "%s", pc_node_where(node, "conditions"));
    return PERCEPT_OK;
}

percept_status pc_experiment_load(pc_document document, pc_changes changes, pc_arena *arena, pc_experiment *experiment,
                                  percept_error *err) {
    const char *text, *folder;
    if (pc_document_read(pc_presets, "preset", document, arena, &text, &folder, err))
        return pc_failed(err);
    pc_experiment *e = experiment;
    *e = (pc_experiment){.warnings = pc_text_in(arena)};
    if (!e->warnings)
        return pc_no_memory(err);
    const char *inputs = strstr(text, "\n" PC_INPUTS_MARK);
    if (inputs && changes.set.count + changes.vary.count + changes.only.count == 0 && !changes.model.name)
        e->recorded_inputs = strtoull(inputs + 1 + strlen(PC_INPUTS_MARK), NULL, 16);
    if (pc_yaml_read(text, document.name, true, folder, arena, &e->root, err) || pc_check_format(e->root, err) ||
        pc_model_inherit(e->root, arena, err) || check_has_model(e->root, changes, err) ||
        pc_schema_complete(e->root, arena, err) || pc_factors_normalise(e->root, arena, err) ||
        apply_changes(e, changes, arena, err) || pc_groups_expand(e->root, arena, &e->study, err) ||
        bind_groups(e, arena, err) ||
        pc_study_describe(e->designs, pc_node_child(e->root, "measures"), arena, &e->study, err))
        return pc_failed(err);
    pc_factors_warn(e->root, e->warnings);
    for (pc_design *design = e->designs; design < e->designs + e->study.group_count; design++)
        if (design->learner == &pc_outside_learner)
            pc_outside_attach((pc_outside_settings *)design->learner_settings, changes.observers);
    if (read_people(e, arena, err))
        return pc_failed(err);
    return pc_claims_read(e->root, arena, &e->study, err);
}
