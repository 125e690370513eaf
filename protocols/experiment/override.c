#include "protocols/experiment/override.h"

#include <string.h>

#include "core/suggest.h"
#include "protocols/experiment/schema.h"

typedef struct {
    const char *key, *found[4];
    int count;
    bool blocks; /* whether a block of settings may match too */
    bool later;  /* whether the defaults of later parameters may */
    pc_suggestion suggestion;
    pc_arena *arena;
} search;

static void search_under(search *s, const pc_node *node, const char *path) {
    if (!path || (!s->later && pc_node_is_implied(node)))
        return;
    if (node->kind == PC_MAP) {
        for (const pc_node *child = node->children; child; child = child->next)
            search_under(s, child, pc_arena_printf(s->arena, "%s.%s", path, child->key));
        if (!s->blocks)
            return;
    }
    const size_t wanted = strlen(s->key), length = strlen(path);
    if (length > wanted && path[length - wanted - 1] == '.' && pc_key_equal(path + length - wanted, s->key, wanted)) {
        if (s->count < PC_COUNT(s->found))
            s->found[s->count] = path;
        s->count++;
    }
    for (const char *tail = path; tail; tail = strchr(tail, '.') ? strchr(tail, '.') + 1 : NULL)
        pc_suggest(&s->suggestion, tail);
}

static percept_status complete_path(const pc_node *root, const char *key, const char *where, pc_arena *arena,
                                    const char **path, percept_error *err) {
    static const char *const blocks[] = {"stimulus", "features", "learner",        "conditions",
                                         "phases",   "tests",    "internal_noise", "practice"};
    search s = {.key = key, .suggestion.given = key, .arena = arena};
    for (const pc_param *param = pc_run_params; param->name; param++)
        pc_suggest(&s.suggestion, param->name);
    for (int pass = 0; pass < 4 && s.count == 0; pass++) {
        s.blocks = pass % 2;
        s.later = pass / 2;
        for (int i = 0; i < PC_COUNT(blocks); i++)
            search_under(&s, pc_node_child(root, blocks[i]), blocks[i]);
    }
    if (arena->failed)
        return pc_no_memory(err);
    const char *name = pc_arena_strndup(arena, key, strcspn(key, "."));
    if (s.count == 0 && name && key[strlen(name)] && pc_node_child(pc_node_child(root, "conditions"), name))
        return (*path = pc_arena_printf(arena, "conditions.%s", key)) ? PERCEPT_OK : pc_no_memory(err);
    if (s.count == 0 && !*s.suggestion.nearest)
        return pc_refuse(err, "%s: unknown key '%.80s'; 'percept show --keys' lists them", where, key);
    if (s.count == 0)
        return pc_refuse(err, "%s: unknown key '%.80s'; did you mean '%s'?", where, key, s.suggestion.nearest);
    if (s.count > 1)
        return pc_refuse(err, "%s: '%.80s' could be %s or %s%s; give more of its path", where, key, s.found[0],
                         s.found[1], s.count > 2 ? ", among others" : "");
    *path = s.found[0];
    return PERCEPT_OK;
}

static percept_status check_entry(const pc_node *block, const char *rest, const char *where, pc_arena *arena,
                                  percept_error *err) {
    pc_suggestion suggestion = {.given = pc_arena_strndup(arena, rest, strcspn(rest, "."))};
    if (!suggestion.given)
        return pc_no_memory(err);
    for (const pc_node *entry = block->children; entry; entry = entry->next) {
        const size_t length = strlen(entry->key);
        if (strlen(rest) >= length && strchr(".", rest[length]) && pc_key_equal(entry->key, rest, length))
            return PERCEPT_OK;
        pc_suggest(&suggestion, entry->key);
    }
    pc_suggestion_error(&suggestion, "name", err);
    return pc_failed_at(err, "%s: under '%s'", where, block->key);
}

static bool is_block(const pc_node *node, const char *name) {
    return pc_key_equal(node->key, name, strlen(name));
}

static percept_status find_path(const pc_node *root, const char *key, const char *where, pc_arena *arena,
                                const char **path, percept_error *err) {
    const size_t length = strcspn(key, ".");
    const char *first = pc_arena_strndup(arena, key, length);
    if (!first)
        return pc_no_memory(err);
    const pc_node *block = pc_node_child(root, first);
    if (!block)
        return complete_path(root, key, where, arena, path, err);
    percept_error unknown; /* a phase may have the name of a later block */
    if (pc_node_is_implied(block) && !complete_path(root, key, where, arena, path, &unknown))
        return PERCEPT_OK;
    *path = key;
    const bool named_entries = is_block(block, "conditions") || is_block(block, "phases") || is_block(block, "tests");
    return named_entries && key[length] ? check_entry(block, key + length + 1, where, arena, err) : PERCEPT_OK;
}

static bool every_condition_sets(const pc_node *root, const char *key) {
    const pc_node *condition = pc_node_child(root, "conditions")->children;
    bool all = condition;
    for (; condition; condition = condition->next)
        all &= pc_node_child(condition, key) || pc_node_child(condition, "mix");
    return all;
}

percept_status pc_override_path(const pc_node *root, const char *key, const char *where, pc_arena *arena,
                                const char **path, percept_error *err) {
    if (find_path(root, key, where, arena, path, err))
        return pc_failed(err);
    const size_t length = strcspn(*path, ".");
    if ((*path)[length] && pc_key_equal("stimulus", *path, length) && every_condition_sets(root, *path + length + 1))
        return pc_refuse(
            err, "%s: this would change nothing, since every condition has its own '%s'; set conditions.NAME.%s", where,
            *path + length + 1, *path + length + 1);
    return PERCEPT_OK;
}

bool pc_override_comes_first(const char *path) {
    const char *last = strrchr(path, '.');
    return last && (pc_key_equal(last, ".type", 5) || pc_key_equal(last, ".method", 7));
}

static bool read_multiplier(const pc_node *value, double *factor) {
    return value->text[0] == 'x' && pc_parse_real(value->text + 1, factor);
}

bool pc_override_multiplies(const pc_node *value) {
    return read_multiplier(value, &(double){0});
}

percept_status pc_override_node(pc_node *target, const pc_node *value, pc_arena *arena, percept_error *err) {
    pc_node *copy = pc_node_copy(value, arena);
    if (!copy)
        return pc_no_memory(err);
    double factor, held;
    if (read_multiplier(value, &factor) && pc_parse_real(target->text, &held) &&
        !(copy->text = pc_arena_printf(arena, "%.12g", held * factor)))
        return pc_no_memory(err);
    copy->key = target->key;
    copy->next = target->next;
    *target = *copy;
    return PERCEPT_OK;
}

/* What all test methods share is kept. */
static void drop_settings(pc_node *block, const pc_node *choice) {
    for (const pc_node *child = block->children; child; child = child->next)
        if (child != choice && !(is_block(choice, "method") && pc_param_find(pc_test_params, child->key)))
            pc_node_remove(block, child);
}

percept_status pc_override(pc_node *root, const char *path, const pc_node *value, pc_arena *arena, percept_error *err) {
    pc_node *target;
    if (pc_node_make(root, path, value->where, arena, &target, err))
        return pc_failed(err);
    const bool switches =
        pc_override_comes_first(path) && !pc_key_equal(target->text, value->text, strlen(value->text));
    const char *block = switches ? pc_arena_strndup(arena, path, (size_t)(strrchr(path, '.') - path)) : "";
    if (!block)
        return pc_no_memory(err);
    if (switches && pc_node_at(root, block))
        drop_settings(pc_node_at(root, block), target);
    const bool reshapes = switches || target->kind == PC_MAP || strstr(path, ".procedure");
    if (pc_override_node(target, value, arena, err))
        return pc_failed(err);
    return reshapes ? pc_schema_complete(root, arena, err) : PERCEPT_OK;
}
