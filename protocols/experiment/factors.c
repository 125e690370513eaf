/* Bringing factors into their normal form, and changing them from the command line. */
#include "protocols/experiment/factors.h"

#include <string.h>

#include "core/lists.h"
#include "core/suggest.h"
#include "protocols/experiment/override.h"
#include "protocols/experiment/schema.h"

const pc_param pc_factor_params[] = {
    {"paired", PC_BOOL, offsetof(pc_factor, paired), "false", 0, 0, "",
     "observer k has the same starting weights and trials at every level"},
    {"separate", PC_BOOL, offsetof(pc_factor, separate), "false", 0, 0, "", "judge the findings at each level"},
    {NULL}};

static percept_status check_variable(const char *path, const char *where, percept_error *err) {
    enum { BLOCKS = 8 }; /* which a factor may set keys of, but not replace */
    static const char *const variable[] = {"stimulus",   "features", "learner", "internal_noise", "practice",
                                           "conditions", "phases",   "tests",   "engine",         "start_from"};
    const size_t length = strcspn(path, ".");
    for (int i = 0; i < PC_COUNT(variable); i++)
        if (pc_key_equal(variable[i], path, length) && (path[length] == '.') == (i < BLOCKS))
            return PERCEPT_OK;
    return pc_refuse(err, "%s: '%.80s' is the same for the whole run, so a factor cannot set it", where, path);
}

/* Moves the leaves under a node into the level, keyed by their full paths. */
static percept_status flatten(const pc_node *root, pc_node *node, const char *key, pc_node *level, pc_arena *arena,
                              percept_error *err) {
    if (!key)
        return pc_no_memory(err);
    if (node->kind != PC_MAP) {
        if (pc_override_path(root, key, node->where, arena, &node->key, err) ||
            check_variable(node->key, node->where, err))
            return pc_failed(err);
        if (pc_node_child(level, node->key))
            return pc_refuse(err, "%s: '%.80s' is given twice", node->where, node->key);
        pc_node_append(level, node);
    }
    for (pc_node *child = node->kind == PC_MAP ? node->children : NULL, *next; child; child = next) {
        next = child->next;
        if (flatten(root, child, pc_arena_printf(arena, "%s.%s", key, child->key), level, arena, err))
            return pc_failed(err);
    }
    return PERCEPT_OK;
}

static const char *level_name(const pc_node *value, pc_arena *arena) {
    pc_text name = {0};
    pc_text_add(&name, value->kind == PC_LIST && !value->children ? "none" : value->text);
    for (const pc_node *item = value->children; item; item = item->next)
        pc_text_printf(&name, "%s%s", item->text, item->next ? " " : "");
    return pc_text_keep(&name, arena);
}

/* Turns `key` and `values` into levels named after the values. */
static percept_status spell_out(pc_node *factor, pc_arena *arena, percept_error *err) {
    pc_node *key = pc_node_child(factor, "key"), *values = pc_node_child(factor, "values");
    if (!key && !values && pc_node_child(factor, "levels"))
        return PERCEPT_OK;
    if (!key || !values || pc_node_child(factor, "levels"))
        return pc_refuse(err, "%s: a factor needs either 'key' and 'values', or 'levels'", factor->where);
    if (pc_node_expect(key, PC_SCALAR, err) || pc_node_expect(values, PC_LIST, err))
        return pc_failed(err);
    if (pc_node_count(values) > PC_MAX_GROUPS)
        return pc_refuse(err, "%s: more than the limit of %d groups", values->where, PC_MAX_GROUPS);
    pc_node_remove(factor, key);
    pc_node_remove(factor, values);
    pc_node *levels = pc_node_add(factor, PC_MAP, "levels", NULL, arena);
    for (pc_node *value = values->children, *next; value; value = next) {
        next = value->next;
        const char *name = level_name(value, arena);
        if (name && pc_node_child(levels, name))
            return pc_refuse(err, "%s: the value '%.80s' is given twice", value->where, name);
        pc_node *level = pc_node_add(levels, PC_MAP, name, NULL, arena);
        if (!level)
            return pc_no_memory(err);
        value->key = key->text;
        pc_node_append(level, value);
    }
    return PERCEPT_OK;
}

static pc_node *first_level(const pc_node *factor) {
    return pc_node_child(factor, "levels")->children;
}

static bool sets_only(const pc_node *factor, const char *path) {
    for (const pc_node *level = first_level(factor); level; level = level->next)
        if (pc_node_count(level) != 1 || !pc_node_child(level, path))
            return false;
    return true;
}

/* The first factor that does nothing but set this path, if there is one. */
static pc_node *factor_of_path(const pc_node *root, const char *path) {
    const pc_node *factors = pc_node_child(root, "factors");
    pc_node *factor = factors ? factors->children : NULL;
    while (factor && !sets_only(factor, path))
        factor = factor->next;
    return factor;
}

/* The later of two factors on one key would make the other's column false. */
static percept_status check_distinct(const pc_node *root, const pc_node *factor, percept_error *err) {
    const pc_node *entry = first_level(factor)->children;
    const pc_node *first = entry && sets_only(factor, entry->key) ? factor_of_path(root, entry->key) : factor;
    return first == factor
               ? PERCEPT_OK
               : pc_refuse(err, "%s: the factor '%s' already sets %s", factor->where, first->key, entry->key);
}

static percept_status normalise_factor(const pc_node *root, pc_node *factor, pc_arena *arena, percept_error *err) {
    pc_factor checked;
    if (pc_bind(factor,
                (pc_binding){.tables = {pc_factor_params}, .settings = {&checked}, .other_keys = "key values levels"},
                arena, err) ||
        pc_fill_defaults(factor, pc_factor_params, arena, err) || spell_out(factor, arena, err))
        return pc_failed(err);
    pc_node *levels = pc_node_child(factor, "levels");
    if (pc_node_expect(levels, PC_MAP, err))
        return pc_failed(err);
    if (!levels || !levels->children)
        return pc_refuse(err, "%s: the factor '%s' has no levels", factor->where, factor->key);
    for (pc_node *level = levels->children; level; level = level->next) {
        if (pc_check_name(level->key, "", level->where, err) || pc_node_expect(level, PC_MAP, err))
            return pc_failed(err);
        pc_node *entry = level->children;
        level->children = NULL;
        for (pc_node *next; entry; entry = next) {
            next = entry->next;
            if (flatten(root, entry, entry->key, level, arena, err))
                return pc_failed(err);
        }
    }
    return PERCEPT_OK;
}

percept_status pc_factors_normalise(pc_node *root, pc_arena *arena, percept_error *err) {
    pc_node *factors = pc_node_child(root, "factors");
    pc_names names;
    if (pc_entry_names(factors, PC_MAX_FACTORS, arena, &names, err))
        return pc_failed(err);
    for (pc_node *factor = factors ? factors->children : NULL; factor; factor = factor->next)
        if (normalise_factor(root, factor, arena, err) || check_distinct(root, factor, err))
            return pc_failed(err);
    return PERCEPT_OK;
}

static bool always_replaces(const pc_node *factor, const char *path) {
    for (const pc_node *level = first_level(factor); level; level = level->next) {
        const pc_node *entry = pc_node_child(level, path);
        if (!entry || pc_override_multiplies(entry))
            return false;
    }
    return true;
}

void pc_factors_warn(const pc_node *root, pc_text *warnings) {
    const pc_node *factors = pc_node_child(root, "factors");
    for (const pc_node *factor = factors ? factors->children : NULL; factor; factor = factor->next)
        for (const pc_node *level = first_level(factor); level; level = level->next)
            for (const pc_node *entry = level->children; entry; entry = entry->next)
                for (const pc_node *later = factor->next; later; later = later->next)
                    if (always_replaces(later, entry->key))
                        pc_text_line(warnings, "%s: the factor '%s' sets %s, but '%s' then replaces it", factor->where,
                                     factor->key, entry->key, later->key);
}

/* Splits "KEY=VALUE", or "--KEY=VALUE" for a flag of its own. With `list` the value is a list whose brackets are left
 * out. */
static percept_status read_assignment(const char *flag, const char *assignment, bool list, pc_arena *arena,
                                      pc_node **value, percept_error *err) {
    const char *equals = strchr(assignment, '=');
    if (!equals || equals == assignment)
        return pc_refuse(err, "%s %.200s: write it as KEY=VALUE", flag, assignment);
    const size_t dashes = strspn(assignment, "-");
    const char *where = pc_arena_printf(arena, "%s%s%.200s", dashes ? "" : flag, dashes ? "" : " ", assignment);
    const char *key = pc_arena_strndup(arena, assignment + dashes, (size_t)(equals - assignment) - dashes);
    const char *text = pc_arena_printf(arena, list ? "[%s]" : "%s", equals + 1);
    if (!where || !key || !text || !(*value = PC_NEW(arena, pc_node, 1)))
        return pc_no_memory(err);
    **value = (pc_node){.kind = PC_SCALAR, .key = NULL, .text = text, .where = where};
    pc_text written = {0};
    pc_yaml_write(&(pc_node){.kind = PC_SCALAR, .key = NULL, .text = assignment}, &written);
    const bool writable = !written.failed;
    pc_text_free(&written);
    if (!writable)
        return pc_refuse(err, "%s: its text is not valid UTF-8", flag);
    if ((*text == '[' || *text == '{') && pc_yaml_read(text, where, false, NULL, arena, value, err))
        return pc_failed(err);
    (*value)->key = key;
    return PERCEPT_OK;
}

/* A value that is set holds for every group, so it replaces the levels' own too. */
static percept_status set_in_levels(const pc_node *root, const char *path, const pc_node *value, pc_arena *arena,
                                    percept_error *err) {
    const pc_node *factors = pc_node_child(root, "factors");
    for (const pc_node *factor = factors ? factors->children : NULL; factor; factor = factor->next)
        for (const pc_node *level = first_level(factor); level; level = level->next) {
            pc_node *entry = pc_node_child(level, path);
            const bool relative = entry && pc_override_multiplies(entry) && pc_override_multiplies(value);
            if (entry && !relative && pc_override_node(entry, value, arena, err))
                return pc_failed(err);
        }
    return PERCEPT_OK;
}

static bool differs_by_level(const pc_node *factor, const char *path) {
    const pc_node *first = NULL;
    for (const pc_node *level = first_level(factor); level; level = level->next) {
        const pc_node *entry = pc_node_child(level, path);
        if (entry && first && (entry->kind != PC_SCALAR || strcmp(entry->text, first->text) != 0))
            return true;
        first = first ? first : entry;
    }
    return false;
}

static void warn_of_earlier_flag(const pc_node *root, const char *path, const pc_node *value, pc_text *warnings) {
    const pc_node *held = pc_node_at(root, path);
    const char *key = held && held->original ? held->original->key : NULL;
    const char *in_flag = key && !strncmp(held->where, "--", 2) ? strstr(held->where, key) : NULL;
    if (in_flag && in_flag[strlen(key)] == '=' && !pc_override_multiplies(value) &&
        strcmp(held->where, value->where) != 0)
        pc_text_line(warnings, "%s has no effect, since %s replaces it", held->where, value->where);
}

percept_status pc_apply_set(pc_node *root, const char *assignment, pc_text *warnings, pc_arena *arena,
                            percept_error *err) {
    pc_node *value;
    const char *path;
    if (read_assignment("--set", assignment, false, arena, &value, err))
        return pc_failed(err);
    const pc_node *factor = pc_node_child(pc_node_child(root, "factors"), value->key);
    if (!factor && pc_override_path(root, value->key, value->where, arena, &path, err))
        return pc_failed(err);
    if (factor || (factor = factor_of_path(root, path)))
        return pc_refuse(err, "%s: that is the factor '%s'; use --only to keep some levels, or --vary for others",
                         value->where, factor->key);
    warn_of_earlier_flag(root, path, value, warnings);
    const pc_node *factors = pc_node_child(root, "factors");
    for (factor = factors ? factors->children : NULL; factor; factor = factor->next)
        if (!pc_override_multiplies(value) && differs_by_level(factor, path))
            pc_text_line(warnings, "%s: the levels of '%s' differed in %s, and now all have this value", value->where,
                         factor->key, path);
    if (set_in_levels(root, path, value, arena, err) || pc_override(root, path, value, arena, err))
        return pc_failed(err);
    return pc_factors_normalise(root, arena, err);
}

/* Ranges among the values become their numbers. */
static percept_status expand_ranges(pc_node *values, pc_arena *arena, percept_error *err) {
    pc_node *value = values->children;
    values->children = NULL;
    for (pc_node *next; value; value = next) {
        next = value->next;
        pc_reals range = {0};
        if (strstr(value->text, "..") && !strchr(value->text, '/') && pc_parse_reals(value->text, arena, &range, err))
            return pc_failed_at(err, "%s", values->where);
        if (pc_node_count(values) + range.count > PC_MAX_GROUPS)
            return pc_refuse(err, "%s: more than the limit of %d groups", values->where, PC_MAX_GROUPS);
        if (range.count == 0)
            pc_node_append(values, value);
        for (int i = 0; i < range.count; i++)
            if (!pc_node_add(values, PC_SCALAR, NULL, pc_arena_printf(arena, "%.12g", range.values[i]), arena))
                return pc_no_memory(err);
    }
    return PERCEPT_OK;
}

/* The factor whose values are to be replaced, without its levels, or a new one. */
static percept_status factor_to_vary(pc_node *root, const pc_node *values, pc_arena *arena, pc_node **factor,
                                     const char **path, percept_error *err) {
    pc_node *factors;
    if (pc_node_make(root, "factors", values->where, arena, &factors, err) || pc_node_expect(factors, PC_MAP, err))
        return pc_failed(err);
    if ((*factor = pc_node_child(factors, values->key))) {
        const pc_node *entry = first_level(*factor)->children;
        if (!entry || factor_of_path(root, entry->key) != *factor)
            return pc_refuse(err, "%s: the factor '%s' has named levels; use --only to keep some", values->where,
                             values->key);
        *path = entry->key;
    } else if (pc_override_path(root, values->key, values->where, arena, path, err)) {
        return pc_failed(err);
    }
    if ((*factor = factor_of_path(root, *path))) {
        pc_node_remove(*factor, pc_node_child(*factor, "levels"));
        return PERCEPT_OK;
    }
    if ((*factor = pc_node_add(factors, PC_MAP, values->key, NULL, arena)))
        (*factor)->where = values->where;
    if (!pc_node_add(*factor, PC_SCALAR, "paired", "true", arena) ||
        !pc_node_add(*factor, PC_SCALAR, "separate", "true", arena))
        return pc_no_memory(err);
    return PERCEPT_OK;
}

percept_status pc_apply_vary(pc_node *root, const char *assignment, pc_text *warnings, pc_arena *arena,
                             percept_error *err) {
    pc_node *values, *factor;
    const char *path;
    if (read_assignment("--vary", assignment, true, arena, &values, err) || expand_ranges(values, arena, err) ||
        factor_to_vary(root, values, arena, &factor, &path, err))
        return pc_failed(err);
    if (values->children)
        warn_of_earlier_flag(root, path, values->children, warnings);
    if (!strncmp(factor->where, "--vary", strlen("--vary")) && factor->where != values->where)
        pc_text_line(warnings, "%s has no effect, since %s replaces it", factor->where, values->where);
    factor->where = values->where;
    values->key = "values";
    pc_node_append(factor, values);
    return pc_node_add(factor, PC_SCALAR, "key", path, arena) ? pc_factors_normalise(root, arena, err)
                                                              : pc_no_memory(err);
}

percept_status pc_apply_only(pc_node *root, const char *assignment, pc_arena *arena, percept_error *err) {
    pc_node *values, *only;
    if (read_assignment("--only", assignment, true, arena, &values, err) ||
        pc_node_make(root, "only", values->where, arena, &only, err) || pc_node_expect(only, PC_MAP, err))
        return pc_failed(err);
    pc_node *earlier = pc_node_child(only, values->key);
    if (earlier && earlier->kind == PC_LIST && !strncmp(earlier->where, "--only", 6)) {
        for (pc_node *value = values->children, *next; value; value = next) {
            next = value->next;
            pc_node_append(earlier, value);
        }
        return PERCEPT_OK;
    }
    pc_node_remove(only, earlier);
    pc_node_append(only, values);
    return PERCEPT_OK;
}
