#include "protocols/experiment/experiment.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/files/encoding.h"
#include "core/files/file.h"
#include "core/suggest.h"
#include "protocols/experiment/claims.h"
#include "protocols/experiment/description.h"
#include "protocols/experiment/design_bind.h"
#include "protocols/experiment/factors.h"
#include "protocols/experiment/override.h"
#include "protocols/experiment/presets.h"
#include "protocols/experiment/schema.h"

percept_status pc_preset_find(const char *name, const pc_preset **preset, percept_error *err) {
    pc_suggestion suggestion = {.given = name};
    for (*preset = pc_presets; (*preset)->name; ++*preset) {
        if (!strcmp((*preset)->name, name))
            return PERCEPT_OK;
        pc_suggest(&suggestion, (*preset)->name);
    }
    return pc_refuse_unknown(&suggestion, "preset", err);
}

/* Comes before all else, since a later format may differ in anything. */
static percept_status check_format(const pc_node *root, percept_error *err) {
    const pc_node *format = pc_node_child(root, "format");
    double version;
    if (root->kind != PC_MAP)
        return pc_refuse(err, "%s: not an experiment file, which is a block of 'key: value' lines", root->where);
    if (format && pc_parse_real(format->text, &version) && version > PC_EXPERIMENT_FORMAT)
        return pc_refuse(err, "%s: format %s needs a newer Percept; this one reads up to format %d", format->where,
                         format->text, PC_EXPERIMENT_FORMAT);
    return PERCEPT_OK;
}

static percept_status apply_changes(pc_experiment *e, pc_changes changes, pc_arena *arena, percept_error *err) {
    pc_node *root = e->root;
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
        if (pc_design_bind(tree, arena, &e->designs[group], err))
            return pc_failed(err);
    }
    return pc_designs_join_tests(e->designs, e->study.group_count, err);
}

percept_status pc_experiment_parse(const char *text, const char *name, const char *folder, pc_changes changes,
                                   pc_arena *arena, pc_experiment *experiment, percept_error *err) {
    pc_experiment *e = experiment;
    *e = (pc_experiment){.warnings = pc_text_in(arena)};
    if (!e->warnings)
        return pc_no_memory(err);
    const char *inputs = strstr(text, "\n" PC_INPUTS_MARK);
    if (inputs && changes.set.count + changes.vary.count + changes.only.count == 0)
        e->recorded_inputs = strtoull(inputs + 1 + strlen(PC_INPUTS_MARK), NULL, 16);
    if (pc_yaml_read(text, name, true, folder, arena, &e->root, err) || check_format(e->root, err) ||
        pc_schema_complete(e->root, arena, err) || pc_factors_normalise(e->root, arena, err) ||
        apply_changes(e, changes, arena, err) || pc_groups_expand(e->root, arena, &e->study, err) ||
        bind_groups(e, arena, err) ||
        pc_study_describe(e->designs, pc_node_child(e->root, "measures"), arena, &e->study, err))
        return pc_failed(err);
    pc_factors_warn(e->root, e->warnings);
    return pc_claims_read(e->root, arena, &e->study, err);
}

static percept_status read_text(const char *path, pc_arena *arena, const char **text, percept_error *err) {
    pc_text contents = {0};
    int guessed_line;
    const bool failed =
        pc_file_read(path, PC_MAX_YAML_BYTES, &contents, err) || pc_decode(&contents, path, NULL, &guessed_line, err);
    *text = pc_text_keep(&contents, arena);
    return failed ? pc_failed(err) : *text ? PERCEPT_OK : pc_no_memory(err);
}

percept_status pc_experiment_load(const char *source, pc_changes changes, pc_arena *arena, pc_experiment *experiment,
                                  percept_error *err) {
    struct stat info;
    const bool exists = stat(source, &info) == 0, is_file = exists && !S_ISDIR(info.st_mode);
    const pc_preset *preset;
    if (!is_file && !pc_preset_find(source, &preset, err))
        return pc_experiment_parse(preset->text, source, NULL, changes, arena, experiment, err);
    if (exists && !is_file)
        return pc_refuse(err, "%s: is a folder; to repeat a run, name the experiment.yaml in it", source);
    if (!is_file && !strpbrk(source, "./") && strcmp(source, "-") != 0)
        return pc_failed(err);
    const char *text, *folder = pc_file_folder(source, arena);
    if (read_text(source, arena, &text, err))
        return pc_failed(err);
    return pc_experiment_parse(text, source, folder, changes, arena, experiment, err);
}
