#include "protocols/experiment/model.h"

#include <string.h>

#include "core/files/file.h"
#include "protocols/experiment/override.h"
#include "protocols/experiment/presets.h"
#include "protocols/experiment/schema.h"

static const char *const blocks[] = {"features", "learner", "internal_noise", "practice", "tuned_on"};

static percept_status check_keys(pc_node *model, pc_arena *arena, percept_error *err) {
    static const pc_param no_params[] = {{NULL}};
    if (pc_node_child(model, "people") && !pc_node_child(model, "learner") && !pc_node_child(model, "model"))
        return pc_refuse(err, "%s: is an experiment without a model; to list experiments, put commas between them",
                         model->where);
    if (pc_node_child(model, "phases")) {
        /* Its practised conditions are that experiment's, not the model's. */
        pc_node *practice = pc_node_child(model, "practice");
        if (practice)
            pc_node_remove(practice, pc_node_child(practice, "conditions"));
        return pc_model_inherit(model, arena, err);
    }
    const pc_binding binding = {
        .tables = {no_params},
        .other_keys = "format title description citation tuned_on tuning features learner internal_noise practice"};
    if (pc_bind(model, binding, arena, err))
        return pc_failed(err);
    return pc_node_child(model, "learner")
               ? PERCEPT_OK
               : pc_refuse(err, "%s: a model needs a 'learner'; to change one setting, use --set", model->where);
}

static percept_status read_tree(pc_document source, pc_arena *arena, pc_node **model, percept_error *err) {
    const char *text, *folder;
    percept_status status = pc_document_read(pc_models, "model", source, arena, &text, &folder, err);
    if (!status)
        status = pc_yaml_read(text, source.name, true, folder, arena, model, err);
    if (!status)
        status = pc_check_format(*model, err);
    return status ? status : pc_nest_dotted_keys(*model, arena, err);
}

static percept_status name_model(pc_node *root, const pc_node *model, const char *source, pc_arena *arena,
                                 percept_error *err) {
    const pc_node *title = pc_node_child(model, "phases") ? NULL : pc_node_child(model, "title");
    pc_node *name;
    if (pc_node_make(root, "model_name", root->where, arena, &name, err))
        return pc_failed(err);
    name->text = title && *title->text ? pc_arena_printf(arena, "%s (%s)", pc_file_name(source), title->text)
                                       : pc_file_name(source);
    name->later = false;
    return name->text ? PERCEPT_OK : pc_no_memory(err);
}

static bool differ_in_type(const pc_node *own, const pc_node *inherited) {
    const pc_node *a = pc_node_child(own, "type"), *b = pc_node_child(inherited, "type");
    return a && b && !pc_key_equal(a->text, b->text, strlen(b->text));
}

/* Gives `own` the keys that it lacks. */
static percept_status fill_in(pc_node *own, pc_node *inherited, pc_arena *arena, percept_error *err) {
    if (own->kind != PC_MAP || inherited->kind != PC_MAP || differ_in_type(own, inherited))
        return PERCEPT_OK;
    if (pc_nest_dotted_keys(own, arena, err) || pc_nest_dotted_keys(inherited, arena, err))
        return pc_failed(err);
    for (pc_node *child = inherited->children, *next; child; child = next) {
        next = child->next;
        pc_node *same = pc_node_child(own, child->key);
        if (!same)
            pc_node_append(own, child);
        else if (fill_in(same, child, arena, err))
            return pc_failed(err);
    }
    return PERCEPT_OK;
}

static percept_status take_blocks(pc_node *root, const pc_node *model, pc_arena *arena, percept_error *err) {
    pc_node wanted = {.kind = PC_MAP};
    for (int i = 0; i < PC_COUNT(blocks); i++) {
        const pc_node *block = pc_node_child(model, blocks[i]);
        pc_node *copy = block ? pc_node_copy(block, arena) : NULL;
        if (copy)
            pc_node_append(&wanted, copy);
    }
    return arena->failed ? pc_no_memory(err) : fill_in(root, &wanted, arena, err);
}

/* A file beside the experiment wins over a built-in model. */
static const char *source_of(const pc_node *named, pc_arena *arena) {
    if (!named->folder || *named->text == '/')
        return named->text;
    const char *path = pc_arena_printf(arena, "%s/%s", named->folder, named->text);
    const bool is_file = path && pc_file_exists(path) && !pc_is_folder(path);
    return !path || is_file || strpbrk(named->text, "./") ? path : named->text;
}

percept_status pc_model_inherit(pc_node *root, pc_arena *arena, percept_error *err) {
    pc_node *named = pc_node_child(root, "model"), *model;
    if (pc_node_expect(named, PC_SCALAR, err))
        return pc_failed(err);
    if (!named || !*named->text)
        return PERCEPT_OK;
    const char *source = source_of(named, arena);
    if (!source)
        return pc_no_memory(err);
    if (read_tree((pc_document){.name = source}, arena, &model, err))
        return pc_failed_at(err, "%s", named->where);
    if (pc_node_child(model, "model"))
        return pc_refuse(err, "%s: %s has a 'model' itself; name that one", named->where, source);
    pc_node_remove(root, named);
    if (pc_nest_dotted_keys(root, arena, err))
        return pc_failed(err);
    if (differ_in_type(pc_node_child(root, "learner"), pc_node_child(model, "learner")))
        return pc_refuse(err, "%s: this file's learner is of another type than that of %s; leave one out",
                         pc_node_where(root, "learner"), source);
    if (check_keys(model, arena, err) || take_blocks(root, model, arena, err))
        return pc_failed(err);
    return name_model(root, model, source, arena, err);
}

bool pc_is_of_model(const char *path) {
    for (int i = 0; i < PC_COUNT(blocks); i++)
        if (pc_key_equal(blocks[i], path, strcspn(path, ".")))
            return true;
    return false;
}

percept_status pc_model_read(pc_document source, pc_arena *arena, pc_node **model, percept_error *err) {
    if (read_tree(source, arena, model, err) || check_keys(*model, arena, err))
        return pc_failed(err);
    const bool is_experiment = pc_node_child(*model, "phases");
    for (const pc_node *block = (*model)->children; is_experiment && block; block = block->next)
        if (!pc_is_of_model(block->key))
            pc_node_remove(*model, block);
    return PERCEPT_OK;
}

static void drop_from_factors(const pc_node *root, pc_text *warnings) {
    const pc_node *factors = pc_node_child(root, "factors");
    for (const pc_node *factor = factors ? factors->children : NULL; factor; factor = factor->next)
        for (pc_node *level = pc_node_child(factor, "levels")->children; level; level = level->next)
            for (const pc_node *entry = level->children; entry; entry = entry->next) {
                const bool chooses_type = strstr(entry->key, ".type");
                if (!pc_is_of_model(entry->key) || (!chooses_type && pc_node_at(root, entry->key)))
                    continue;
                pc_text_line(warnings, "%s: the factor '%s' no longer sets %s, which is not the new model's",
                             factor->where, factor->key, entry->key);
                pc_node_remove(level, entry);
            }
}

static void warn_of_own_model(const pc_node *root, const pc_node *model, pc_text *warnings) {
    static const char *const optional[] = {"internal_noise", "practice"};
    for (int i = 0; i < PC_COUNT(optional); i++) {
        const pc_node *own = pc_node_child(root, optional[i]);
        if (!pc_node_is_implied(own) && !pc_node_child(model, optional[i]) && !pc_node_child(root, "people"))
            pc_text_line(warnings, "%s: %s is part of the model, and the new one has none", own->where, optional[i]);
    }
    const bool had_learner = pc_node_child(root, "learner")->where != root->where;
    if (had_learner && pc_node_child(root, "findings") && !pc_node_child(root, "people"))
        pc_text_line(warnings,
                     "%s: these findings were written for the experiment's own model, and a rule may take its starting "
                     "point for granted",
                     pc_node_where(root, "findings"));
}

/* Which conditions can be practised is for the experiment to say. */
static percept_status keep_practised(pc_node *root, const pc_node *conditions, pc_arena *arena, percept_error *err) {
    if (pc_node_is_implied(conditions))
        return PERCEPT_OK;
    return pc_override(root, "practice.conditions", conditions, arena, err);
}

percept_status pc_model_replace(pc_node *root, pc_document source, pc_text *warnings, pc_arena *arena,
                                percept_error *err) {
    pc_node *model;
    if (pc_model_read(source, arena, &model, err))
        return pc_failed(err);
    warn_of_own_model(root, model, warnings);
    const pc_node *practised = pc_node_at(root, "practice.conditions");
    for (int i = 0; i < PC_COUNT(blocks); i++)
        pc_node_remove(root, pc_node_child(root, blocks[i]));
    if (take_blocks(root, model, arena, err) || name_model(root, model, source.name, arena, err) ||
        pc_schema_complete(root, arena, err) || keep_practised(root, practised, arena, err))
        return pc_failed(err);
    drop_from_factors(root, warnings);
    return PERCEPT_OK;
}
