#include "analysis/trials/groups.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/trials/values.h"
#include "core/random.h"

bool pc_labels_match(const char *const *a, const char *const *b, int count, int except) {
    for (int i = 0; i < count; i++)
        if (i != except && strcmp(a[i], b[i]) != 0)
            return false;
    return true;
}

static int *slot_for(const pc_grouping *grouping, const char *const *labels) {
    uint64_t hash = PC_HASH_START;
    for (int i = 0; i < grouping->columns; i++)
        hash = pc_hash_text(hash, labels[i]);
    for (hash ^= hash >> 32;; hash++) {
        int *slot = &grouping->slots[hash & (grouping->slot_count - 1)];
        if (!*slot || !grouping->groups ||
            pc_labels_match(grouping->groups[*slot - 1].labels, labels, grouping->columns, -1))
            return slot;
    }
}

static bool make_room(pc_grouping *grouping) {
    if (2 * (size_t)grouping->count < grouping->slot_count)
        return true;
    grouping->slot_count = grouping->slot_count ? 4 * grouping->slot_count : 16;
    if (!(grouping->slots = PC_NEW(grouping->arena, int, grouping->slot_count)))
        return false;
    for (int i = 0; i < grouping->count; i++)
        *slot_for(grouping, grouping->groups[i].labels) = i + 1;
    return true;
}

pc_trial_group *pc_grouping_find(pc_grouping *grouping, const char *const *labels) {
    pc_arena *arena = grouping->arena;
    if (!make_room(grouping))
        return NULL;
    int *slot = slot_for(grouping, labels);
    if (*slot)
        return &grouping->groups[*slot - 1];
    const char **kept = PC_NEW(arena, const char *, grouping->columns + 1);
    for (int i = 0; kept && i < grouping->columns; i++)
        kept[i] = pc_arena_strdup(arena, labels[i]);
    grouping->groups = pc_arena_grow(arena, grouping->groups, grouping->count, sizeof *grouping->groups);
    if (arena->failed)
        return NULL;
    grouping->groups[grouping->count] = (pc_trial_group){.labels = kept, .arrival = grouping->count};
    *slot = ++grouping->count;
    return &grouping->groups[*slot - 1];
}

bool pc_group_add(pc_trial_group *group, percept_block block, const double *number, pc_arena *arena) {
    if (!(group->blocks = pc_arena_grow(arena, group->blocks, group->count, sizeof block)))
        return false;
    if (number && !(group->numbers = pc_arena_grow(arena, group->numbers, group->count, sizeof *number)))
        return false;
    if (number)
        group->numbers[group->count] = *number;
    group->blocks[group->count++] = block;
    return true;
}

percept_block pc_group_total(const pc_trial_group *group) {
    percept_block all = {.level = NAN};
    for (int i = 0; i < group->count; i++) {
        all.yes += group->blocks[i].yes;
        all.total += group->blocks[i].total;
    }
    return all;
}

typedef struct {
    double number;
    percept_block block;
} numbered_block;

static int by_number(const void *first, const void *second) {
    const double a = ((const numbered_block *)first)->number, b = ((const numbered_block *)second)->number;
    return (a > b) - (a < b);
}

percept_status pc_group_sort(pc_trial_group *group, percept_error *err) {
    numbered_block *all = calloc(group->count, sizeof *all);
    if (!all)
        return pc_no_memory(err);
    for (int i = 0; i < group->count; i++)
        all[i] = (numbered_block){.number = group->numbers[i], .block = group->blocks[i]};
    qsort(all, group->count, sizeof *all, by_number);
    for (int i = 0; i < group->count; i++) {
        group->numbers[i] = all[i].number;
        group->blocks[i] = all[i].block;
    }
    free(all);
    for (int i = 1; i < group->count; i++)
        if (group->numbers[i] == group->numbers[i - 1])
            return pc_refuse(err,
                             "two trials of one group have the number %g; name the column that sets them apart in "
                             "--by, --session or --staircase, or leave out --trial to take the order of the rows",
                             group->numbers[i]);
    return PERCEPT_OK;
}

pc_sibling_sets pc_sibling_sets_of(const pc_trial_set *set, unsigned free_columns, pc_arena *arena) {
    pc_sibling_sets all = {.items = PC_NEW(arena, pc_siblings, set->count), .of_group = PC_NEW(arena, int, set->count)};
    pc_grouping others = {.arena = arena, .columns = set->by.count};
    for (int i = 0; !arena->failed && i < set->count; i++) {
        const char *labels[PC_MAX_GROUP_COLUMNS + 1];
        for (int column = 0; column < set->by.count; column++)
            labels[column] = free_columns >> column & 1 ? "" : set->groups[i].labels[column];
        const pc_trial_group *found = pc_grouping_find(&others, labels);
        pc_siblings *family = found ? &all.items[all.of_group[i] = found->arrival] : NULL;
        if (family && (family->members = pc_arena_grow(arena, family->members, family->count, sizeof i)))
            family->members[family->count++] = i;
    }
    all.count = arena->failed ? 0 : others.count;
    return all;
}

/* Numbers come first, by size; then words, in which "s2" comes before "s10". */
static int compare_label(const char *a, const char *b) {
    double x, y;
    if (!strcmp(a, b))
        return 0;
    const bool a_number = pc_parse_real(a, &x), b_number = pc_parse_real(b, &y);
    if (a_number != b_number)
        return a_number ? -1 : 1;
    return a_number && x != y ? (x > y) - (x < y) : pc_natural_order(a, b);
}

static int by_labels(const void *first, const void *second) {
    const char *const *a = ((const pc_trial_group *)first)->labels, *const *b =
                                                                        ((const pc_trial_group *)second)->labels;
    int order = 0;
    while (*a && !order)
        order = compare_label(*a++, *b++);
    return order;
}

typedef struct {
    const char *label, *outline;
} spelling;

/* What is left of a label without its case, gaps and accented letters, composed or not; of a number, its value. */
static const char *outline_of(const char *label, pc_arena *arena) {
    double number;
    if (strlen(label) < 15 && pc_parse_real(label, &number))
        return pc_arena_printf(arena, "%.15g", number);
    char *outline = pc_arena_strdup(arena, label), *out = outline;
    for (const unsigned char *at = (const unsigned char *)label; out && *at; at++) {
        const bool combined = at[1] == 0xcc, composed = *at >= 0xc3 && *at <= 0xc5;
        if (combined || composed || !strchr(" _.", *at) || (*at == '.' && isdigit(at[1])))
            *out++ = combined || composed ? '?' : *at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at;
        at += combined ? 2 : composed;
    }
    if (out)
        *out = '\0';
    return outline;
}

static int by_outline(const void *first, const void *second) {
    return strcmp(((const spelling *)first)->outline, ((const spelling *)second)->outline);
}

/* "Pre" and "pre" may be one condition or two, so they are kept apart, but not silently. */
static void warn_of_slips(const pc_grouping *grouping, int column, const char *name, pc_text *warnings) {
    spelling *all = PC_NEW(grouping->arena, spelling, grouping->count);
    bool blank = false;
    for (int i = 0; all && i < grouping->count; i++) {
        const char *label = grouping->groups[i].labels[column];
        all[i] = (spelling){label, outline_of(label, grouping->arena)};
        blank |= !*label;
    }
    if (!all || grouping->arena->failed)
        return;
    if (blank)
        pc_text_printf(warnings, "rows with nothing in '%.80s' are a group of their own\n", name);
    qsort(all, grouping->count, sizeof *all, by_outline);
    for (const spelling *a = all, *b = all + 1; b < all + grouping->count; a++, b++)
        if (*a->label && *b->label && !by_outline(a, b) && strcmp(a->label, b->label) != 0) {
            pc_text_printf(warnings, "'%.80s' and '%.80s' in '%.80s' are spelt differently, so they are two groups\n",
                           a->label, b->label, name);
            return;
        }
}

void pc_grouping_finish(pc_grouping *grouping, pc_names names, pc_text *warnings) {
    qsort(grouping->groups, grouping->count, sizeof *grouping->groups, by_labels);
    for (int i = 0; i < names.count; i++)
        warn_of_slips(grouping, i, names.values[i], warnings);
}

double pc_set_lowest_level(const pc_trial_set *set) {
    double lowest = INFINITY;
    for (const pc_trial_group *group = set->groups; group < set->groups + set->count; group++)
        for (int i = 0; i < group->count; i++)
            lowest = fmin(lowest, group->blocks[i].level);
    return lowest;
}

static int by_level(const void *first, const void *second) {
    const double a = ((const percept_block *)first)->level, b = ((const percept_block *)second)->level;
    return (a > b) - (a < b);
}

percept_trials pc_trials_pool(percept_trials trials, pc_arena *arena) {
    percept_block *blocks = pc_arena_copy(arena, trials.blocks, trials.count * sizeof *blocks);
    if (!blocks)
        return (percept_trials){NULL, 0};
    qsort(blocks, trials.count, sizeof *blocks, by_level);
    int kept = 0;
    for (int i = 0; i < trials.count; i++) {
        if (kept && blocks[kept - 1].level == blocks[i].level) {
            blocks[kept - 1].yes += blocks[i].yes;
            blocks[kept - 1].total += blocks[i].total;
        } else {
            blocks[kept++] = blocks[i];
        }
    }
    return (percept_trials){blocks, kept};
}

const char *pc_account_keep(pc_text *lines, pc_arena *arena) {
    for (size_t i = 0; !lines->failed && i < lines->length; i++)
        if ((unsigned char)lines->data[i] < ' ' && lines->data[i] != '\n')
            lines->data[i] = '?';
    return pc_text_keep(lines, arena);
}
