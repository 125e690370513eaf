/* Crossing the factors' levels into groups. */
#include <string.h>

#include "core/random.h"
#include "core/suggest.h"
#include "protocols/experiment/factors.h"
#include "protocols/experiment/override.h"
#include "protocols/experiment/schema.h"

static percept_status read_factor(pc_node *node, pc_arena *arena, pc_factor *factor, percept_error *err) {
    static const char *const columns[] = {"observer", "phase", "step", "condition", "measure", "value", "mean",
                                          "sd",       "n",     "at",   "correct",   "total",   "file"};
    if (pc_names_find((pc_names){columns, PC_COUNT(columns)}, node->key) >= 0)
        return pc_refuse(err, "%s: a factor cannot be called '%s', which the tables use as a column", node->where,
                         node->key);
    const pc_node *levels = pc_node_child(node, "levels");
    const char **names = PC_NEW(arena, const char *, pc_node_count(levels));
    if (!names)
        return pc_no_memory(err);
    *factor = (pc_factor){.name = node->key, .levels = {names, 0}};
    for (const pc_node *level = levels->children; level; level = level->next)
        names[factor->levels.count++] = level->key;
    return pc_bind(node, (pc_binding){.tables = {pc_factor_params}, .settings = {factor}, .other_keys = "levels"},
                   arena, err);
}

/* For each factor, which of its levels a block of `factor: levels` allows; NULL for a factor that it leaves free. */
typedef struct {
    bool *allowed[PC_MAX_FACTORS];
} filter;

static percept_status find_level(const pc_factor *factor, const pc_node *value, int *level, percept_error *err) {
    double wanted, number;
    for (*level = 0; pc_parse_real(value->text, &wanted) && *level < factor->levels.count; ++*level)
        if (pc_parse_real(factor->levels.values[*level], &number) && number == wanted)
            return PERCEPT_OK;
    if (pc_names_require(factor->levels, value->text, factor->name, level, err))
        return pc_failed_at(err, "%s", value->where);
    return PERCEPT_OK;
}

static percept_status read_filter(const pc_study *study, pc_node *block, pc_arena *arena, filter *out,
                                  percept_error *err) {
    if (pc_node_expect(block, PC_MAP, err))
        return pc_failed(err);
    for (const pc_node *entry = block ? block->children : NULL; entry; entry = entry->next) {
        const int f = pc_study_factor(study, entry->key);
        if (f < 0) {
            pc_suggestion suggestion = {.given = entry->key};
            for (int other = 0; other < study->factor_count; other++)
                pc_suggest(&suggestion, study->factors[other].name);
            pc_suggestion_error(&suggestion, "factor", err);
            return pc_failed_at(err, "%s", entry->where);
        }
        if (!(out->allowed[f] = PC_NEW(arena, bool, study->factors[f].levels.count)))
            return pc_no_memory(err);
        const bool list = entry->kind == PC_LIST;
        for (const pc_node *value = list ? entry->children : entry; value; value = list ? value->next : NULL) {
            int level;
            if (find_level(&study->factors[f], value, &level, err))
                return pc_failed(err);
            out->allowed[f][level] = true;
        }
    }
    return PERCEPT_OK;
}

static bool passes(const filter *by, const int *levels, int factors) {
    for (int f = 0; f < factors; f++)
        if (by->allowed[f] && !by->allowed[f][levels[f]])
            return false;
    return true;
}

/* The first filter is `only`, and the rest are the combinations, of which a group must pass one. */
static void cross(pc_study *study, const filter *filters, int filter_count, int crossings, int *kept) {
    const int factors = study->factor_count;
    for (int crossing = 0; crossing < crossings; crossing++) {
        int *levels = kept + study->group_count * factors;
        for (int f = factors - 1, rest = crossing; f >= 0; rest /= study->factors[f--].levels.count)
            levels[f] = rest % study->factors[f].levels.count;
        bool combined = filter_count == 1;
        for (int i = 1; i < filter_count && !combined; i++)
            combined = passes(&filters[i], levels, factors);
        study->group_count += combined && passes(&filters[0], levels, factors);
    }
    study->group_levels = kept;
}

percept_status pc_groups_expand(pc_node *root, pc_arena *arena, pc_study *study, percept_error *err) {
    const pc_node *block = pc_node_child(root, "factors");
    pc_node *combinations = pc_node_child(root, "combinations"), *only = pc_node_child(root, "only");
    pc_factor *factors = PC_NEW(arena, pc_factor, PC_MAX_FACTORS);
    filter *filters = PC_NEW(arena, filter, 1 + pc_node_count(combinations));
    if (!factors || !filters)
        return pc_no_memory(err);
    study->factors = factors;
    int crossings = 1, filter_count = 1;
    for (pc_node *node = block ? block->children : NULL; node; node = node->next) {
        if (read_factor(node, arena, &factors[study->factor_count], err))
            return pc_failed(err);
        if ((crossings *= factors[study->factor_count++].levels.count) > PC_MAX_GROUPS)
            return pc_refuse(err, "%s: the factors make more than the limit of %d groups", node->where, PC_MAX_GROUPS);
    }
    if (read_filter(study, only, arena, filters, err) || pc_node_expect(combinations, PC_LIST, err))
        return pc_failed(err);
    for (pc_node *node = combinations ? combinations->children : NULL; node; node = node->next)
        if (read_filter(study, node, arena, &filters[filter_count++], err))
            return pc_failed(err);
    int *kept = PC_NEW(arena, int, crossings * study->factor_count);
    if (!kept)
        return pc_no_memory(err);
    cross(study, filters, filter_count, crossings, kept);
    if (study->group_count == 0)
        return pc_refuse(err, "%s: no group is left to run", pc_node_where(root, only ? "only" : "combinations"));
    return PERCEPT_OK;
}

static percept_status apply_levels(const pc_node *root, const pc_study *study, int group, bool first, pc_node *tree,
                                   pc_arena *arena, percept_error *err) {
    for (int f = 0; f < study->factor_count; f++) {
        const pc_node *factor = pc_node_child(pc_node_child(root, "factors"), study->factors[f].name);
        const pc_node *level = pc_node_child(pc_node_child(factor, "levels"), pc_group_level(study, group, f));
        for (const pc_node *entry = level->children; entry; entry = entry->next)
            if (pc_override_comes_first(entry->key) == first && pc_override(tree, entry->key, entry, arena, err))
                return pc_failed(err);
    }
    return PERCEPT_OK;
}

percept_status pc_group_tree(const pc_node *root, const pc_study *study, int group, pc_arena *arena, pc_node **tree,
                             percept_error *err) {
    static const char *const shared[] = {"factors",  "combinations", "only",        "measures",
                                         "findings", "published",    "comparisons", "figures"};
    if (!(*tree = PC_NEW(arena, pc_node, 1)))
        return pc_no_memory(err);
    **tree = (pc_node){.kind = PC_MAP, .key = NULL, .text = "", .where = root->where};
    for (const pc_node *child = root->children; child; child = child->next) {
        bool wanted = true;
        for (int i = 0; i < PC_COUNT(shared); i++)
            wanted &= child != pc_node_child(root, shared[i]);
        pc_node *copy = wanted ? pc_node_copy(child, arena) : NULL;
        if (copy)
            pc_node_append(*tree, copy);
    }
    if (arena->failed)
        return pc_no_memory(err);
    return apply_levels(root, study, group, true, *tree, arena, err)
               ? pc_failed(err)
               : apply_levels(root, study, group, false, *tree, arena, err);
}

uint64_t pc_group_key(const pc_study *study, int group) {
    uint64_t key = PC_HASH_START;
    for (int f = 0; f < study->factor_count; f++)
        if (!study->factors[f].paired)
            key = pc_hash_text(pc_hash_text(key, study->factors[f].name), pc_group_level(study, group, f));
    return key;
}
