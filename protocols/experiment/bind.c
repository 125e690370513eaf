#include "protocols/experiment/bind.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/lists.h"
#include "core/suggest.h"

/* "0,5" may be a half or two numbers, so a list outside brackets needs a space after each comma. */
static bool has_bare_comma(const char *text) {
    for (const char *comma = strchr(text, ','); comma; comma = strchr(comma + 1, ','))
        if (comma > text && isdigit((unsigned char)comma[-1]) && isdigit((unsigned char)comma[1]))
            return true;
    return false;
}

static percept_status join_list(const pc_node *list, pc_arena *arena, const char **joined, percept_error *err) {
    for (const pc_node *item = list->children; item; item = item->next)
        if (item->kind != PC_SCALAR || !*item->text || strchr(item->text, ','))
            return pc_refuse(err, "%s: each entry of '%s' must be one plain value", item->where, list->key);
    pc_text text = {0};
    for (const pc_node *item = list->children; item; item = item->next)
        pc_text_printf(&text, "%s%s", item->text, item->next ? "," : "");
    return (*joined = pc_text_keep(&text, arena)) ? PERCEPT_OK : pc_no_memory(err);
}

/* Makes the path absolute in the file's own tree too, so that the run's copy of the experiment works from anywhere. */
static percept_status resolve_path(pc_node *node, pc_arena *arena, percept_error *err) {
    if (!*node->text || *node->text == '/')
        return PERCEPT_OK;
    char *base = realpath(node->folder ? node->folder : ".", NULL);
    if (!base)
        return pc_refuse(err, "%s: the folder that '%.200s' starts from cannot be found", node->where, node->text);
    const char *path = pc_arena_printf(arena, "%s/%s", base, node->text);
    free(base);
    for (; path && node; node = node->original)
        node->text = path;
    return path ? PERCEPT_OK : pc_no_memory(err);
}

percept_status pc_bind_value(const pc_param *param, pc_node *node, void *settings, pc_arena *arena,
                             percept_error *err) {
    const bool list = node->kind == PC_LIST && (param->kind == PC_REALS || param->kind == PC_NAMES);
    if ((!list && pc_node_expect(node, PC_SCALAR, err)) || (param->flags & PC_PATH && resolve_path(node, arena, err)))
        return pc_failed(err);
    const char *text = node->text;
    if (list && join_list(node, arena, &text, err))
        return pc_failed(err);
    if (!list && param->kind == PC_REALS && has_bare_comma(text))
        return pc_refuse(err, "%s: '%.80s' is ambiguous; write decimals with a point, and a list in brackets",
                         node->where, text);
    return pc_param_set(param, text, settings, arena, err) ? pc_failed_at(err, "%s", node->where) : PERCEPT_OK;
}

static bool is_other_key(const char *keys, pc_suggestion *suggestion) {
    for (; keys && *keys; keys += *keys == ' ') {
        char key[PC_MAX_NAME];
        const size_t length = strcspn(keys, " ");
        snprintf(key, sizeof key, "%.*s", (int)length, keys);
        pc_suggest(suggestion, key);
        if (pc_key_equal(suggestion->given, key, length))
            return true;
        keys += length;
    }
    return false;
}

/* YAML reads {type:vernier} as a key with no value. No setting has a colon in its name. */
static percept_status check_colons(const pc_node *block, percept_error *err) {
    for (const pc_node *child = block ? block->children : NULL; child; child = child->next)
        if (strchr(child->key, ':'))
            return pc_refuse(err, "%s: '%.80s' is read as one word; " PC_COLON_HINT, child->where, child->key);
    return PERCEPT_OK;
}

static percept_status bind_key(pc_node *node, const char *name, const pc_binding *binding, pc_arena *arena,
                               percept_error *err) {
    if (!name)
        return pc_no_memory(err);
    pc_suggestion suggestion = {.given = name};
    const size_t length = strlen(name);
    bool nests = false;
    for (int t = 0; t < 2; t++)
        for (const pc_param *param = binding->tables[t]; param && param->name; param++) {
            const bool allowed = t == 0 || !binding->overriding || param->flags & PC_PER_CONDITION;
            if (pc_key_equal(param->name, name, length))
                return allowed ? pc_bind_value(param, node, binding->settings[t], arena, err)
                               : pc_refuse(err, "%s: '%s' is the same for all conditions; set it under 'stimulus'",
                                           node->where, param->name);
            nests |=
                strlen(param->name) > length && param->name[length] == '.' && pc_key_equal(name, param->name, length);
            if (allowed)
                pc_suggest(&suggestion, param->name);
        }
    if (is_other_key(binding->other_keys, &suggestion))
        return PERCEPT_OK;
    if (!nests) {
        pc_suggestion_error(&suggestion, "key", err);
        return pc_failed_at(err, "%s", node->where);
    }
    if (pc_node_expect(node, PC_MAP, err) || check_colons(node, err))
        return pc_failed(err);
    for (pc_node *child = node->children; child; child = child->next)
        if (bind_key(child, pc_arena_printf(arena, "%s.%s", name, child->key), binding, arena, err))
            return pc_failed(err);
    return PERCEPT_OK;
}

percept_status pc_bind(pc_node *block, pc_binding binding, pc_arena *arena, percept_error *err) {
    if (pc_node_expect(block, PC_MAP, err) || check_colons(block, err) ||
        pc_param_defaults(binding.tables[0], binding.settings[0], arena, err) ||
        (!binding.overriding && pc_param_defaults(binding.tables[1], binding.settings[1], arena, err)))
        return pc_failed(err);
    for (pc_node *child = block ? block->children : NULL; child; child = child->next)
        if (bind_key(child, child->key, &binding, arena, err))
            return pc_failed(err);
    return PERCEPT_OK;
}

percept_status pc_nest_dotted_keys(pc_node *block, pc_arena *arena, percept_error *err) {
    for (pc_node *child = block->children, *next; child; child = next) {
        next = child->next;
        if (!strchr(child->key, '.'))
            continue;
        pc_node_remove(block, child);
        const pc_node *earlier = pc_node_at(block, child->key);
        if (earlier)
            return pc_refuse(err, "%s: '%.80s' is given twice; also at %s", child->where, child->key, earlier->where);
        pc_node *nested;
        if (pc_node_make(block, child->key, child->where, arena, &nested, err))
            return pc_failed(err);
        child->key = nested->key;
        child->next = nested->next;
        *nested = *child;
    }
    return PERCEPT_OK;
}

static percept_status write_default(const pc_param *param, pc_node *node, pc_arena *arena, percept_error *err) {
    if (param->kind != PC_REALS && param->kind != PC_NAMES) {
        node->text = param->fallback;
        return PERCEPT_OK;
    }
    pc_names entries;
    if (pc_parse_names(param->fallback, arena, &entries, err))
        return pc_failed(err);
    node->kind = PC_LIST;
    for (int i = 0; i < entries.count; i++)
        if (!pc_node_add(node, PC_SCALAR, NULL, entries.values[i], arena))
            return pc_no_memory(err);
    return PERCEPT_OK;
}

percept_status pc_fill_defaults(pc_node *block, const pc_param *table, pc_arena *arena, percept_error *err) {
    if (pc_node_expect(block, PC_MAP, err) || check_colons(block, err) || pc_nest_dotted_keys(block, arena, err))
        return pc_failed(err);
    for (const pc_param *param = table; param && param->name; param++) {
        pc_node *node;
        if (pc_node_at(block, param->name))
            continue;
        const char *outer = pc_arena_strndup(arena, param->name, strcspn(param->name, "."));
        if (!outer)
            return pc_no_memory(err);
        const bool outer_is_new = !pc_node_child(block, outer);
        if (pc_node_make(block, param->name, block->where, arena, &node, err) || write_default(param, node, arena, err))
            return pc_failed(err);
        node->later = param->flags & PC_LATER;
        pc_node_child(block, outer)->later |= node->later && outer_is_new;
    }
    return PERCEPT_OK;
}

percept_status pc_check_name(const char *name, const char *forbidden, const char *where, percept_error *err) {
    const size_t length = strlen(name);
    bool valid = length > 0 && length <= PC_MAX_NAME && name[0] != ' ' && name[0] != '\'' && name[length - 1] != ' ';
    for (size_t i = 0; valid && i < length; i++)
        valid = (unsigned char)name[i] >= ' ' && !strchr(forbidden, name[i]);
    if (valid)
        return PERCEPT_OK;
    return pc_refuse(err, "%s: '%.100s' cannot be a name: use 1 to %d characters, with no space at either end%s%s",
                     where, name, PC_MAX_NAME, *forbidden ? " and none of " : "", forbidden);
}

percept_status pc_entry_names(pc_node *block, int limit, pc_arena *arena, pc_names *names, percept_error *err) {
    if (pc_node_expect(block, PC_MAP, err))
        return pc_failed(err);
    const int count = pc_node_count(block);
    if (block && count > limit)
        return pc_refuse(err, "%s: '%s' may have at most %d entries", block->where, block->key, limit);
    const char **keys = PC_NEW(arena, const char *, count);
    if (!keys)
        return pc_no_memory(err);
    *names = (pc_names){keys, count};
    for (pc_node *entry = block ? block->children : NULL; entry; entry = entry->next) {
        if (pc_check_name(entry->key, ",[]=/", entry->where, err) || pc_node_expect(entry, PC_MAP, err))
            return pc_failed(err);
        *keys++ = entry->key;
    }
    return PERCEPT_OK;
}
