#include "protocols/trials/items.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>

static bool same_level(double a, double b) {
    return fabs(a - b) <= 1e-9 * fabs(a);
}

static double level_of(const pc_member_items *member, int cell) {
    return member->cells[cell].items[0]->level;
}

static int by_level_and_label(const void *left, const void *right) {
    const pc_item *a = *(const pc_item *const *)left, *b = *(const pc_item *const *)right;
    if (a->level != b->level)
        return a->level < b->level ? -1 : 1;
    return a->label != b->label ? a->label - b->label : (a > b) - (a < b);
}

static double weight_of(const pc_item *item, bool testing) {
    return testing ? item->test_weight : item->training_weight;
}

static bool is_wanted(pc_reals levels, double level) {
    for (int i = 0; i < levels.count; i++)
        if (same_level(levels.values[i], level))
            return true;
    return levels.count == 0;
}

static bool sort_into_cells(pc_member_items *member, bool testing, pc_arena *arena) {
    const pc_item **sorted = pc_arena_copy(arena, member->listed, member->item_count * sizeof(const pc_item *));
    double *cumulative = PC_NEW(arena, double, member->item_count);
    pc_item_cell *cells = PC_NEW(arena, pc_item_cell, member->item_count);
    if (!sorted || !cumulative || !cells)
        return false;
    qsort(sorted, member->item_count, sizeof(const pc_item *), by_level_and_label);
    for (int i = 0; i < member->item_count; i++) {
        const bool starts =
            i == 0 || sorted[i]->level != sorted[i - 1]->level || sorted[i]->label != sorted[i - 1]->label;
        if (starts)
            cells[member->cell_count++] = (pc_item_cell){.items = sorted + i, .cumulative = cumulative + i};
        cells[member->cell_count - 1].count++;
        cumulative[i] = (starts ? 0 : cumulative[i - 1]) + weight_of(sorted[i], testing);
    }
    member->cells = cells;
    return true;
}

static percept_status select_for_member(const pc_condition *condition, const pc_source *source, pc_reals levels,
                                        bool testing, pc_arena *arena, pc_member_items *member, percept_error *err) {
    const char *use = testing ? "tests" : "training";
    *member = (pc_member_items){.network = condition->network};
    double lowest = INFINITY, highest = -INFINITY;
    for (const pc_item *item = source->items; item < source->items + source->item_count; item++) {
        if (item->condition != condition->source || !(weight_of(item, testing) > 0))
            continue;
        lowest = fmin(lowest, item->level);
        highest = fmax(highest, item->level);
        if (!is_wanted(levels, item->level))
            continue;
        if (!(member->listed = pc_arena_grow(arena, member->listed, member->item_count, sizeof(const pc_item *))))
            return pc_no_memory(err);
        member->listed[member->item_count++] = item;
    }
    if (lowest > highest)
        return pc_refuse(err, "the condition '%s' has no stimuli for %s", condition->name, use);
    if (!sort_into_cells(member, testing, arena))
        return pc_no_memory(err);
    for (int i = 0; i < levels.count; i++) {
        int cell = 0;
        while (cell < member->cell_count && !same_level(levels.values[i], level_of(member, cell)))
            cell++;
        if (cell == member->cell_count)
            return pc_refuse(err,
                             "the condition '%s' has no stimuli for %s at level %g; it must be one of the stimulus's "
                             "own 'levels', which run from %g to %g",
                             condition->name, use, levels.values[i], lowest, highest);
    }
    return PERCEPT_OK;
}

/* The position of the member's cell with the item's level and label, or -1. */
static int cell_like(const pc_member_items *member, const pc_item *item) {
    for (int low = 0, high = member->cell_count - 1; low <= high;) {
        const int middle = (low + high) / 2;
        const pc_item *there = member->cells[middle].items[0];
        if (there->level == item->level && there->label == item->label)
            return middle;
        if (by_level_and_label(&there, &item) < 0)
            low = middle + 1;
        else
            high = middle - 1;
    }
    return -1;
}

static void find_sharers(pc_item_set items, int member, pc_item_cell *cell) {
    for (int m = 0; m < items.count; m++) {
        const int found = cell_like(&items.members[m], cell->items[0]);
        if (found < 0)
            continue;
        cell->turn = cell->sharers ? cell->turn : found;
        cell->place += m < member;
        cell->sharers++;
    }
}

percept_status pc_items_select(const pc_design *design, const pc_source *source, int condition, pc_reals levels,
                               bool testing, pc_arena *arena, pc_item_set *items, percept_error *err) {
    const pc_indices members = design->conditions[condition].members;
    *items = (pc_item_set){PC_NEW(arena, pc_member_items, members.count), members.count};
    if (!items->members)
        return pc_no_memory(err);
    if (levels.count > PC_MAX_THRESHOLD_LEVELS)
        return pc_refuse(err, "at most %d levels may be listed", PC_MAX_THRESHOLD_LEVELS);
    for (int m = 0; m < members.count; m++)
        if (select_for_member(&design->conditions[members.values[m]], source, levels, testing, arena,
                              &items->members[m], err))
            return pc_failed(err);
    for (int m = 0; m < members.count; m++)
        for (int cell = 0; cell < items->members[m].cell_count; cell++)
            find_sharers(*items, m, &items->members[m].cells[cell]);
    return PERCEPT_OK;
}

pc_reals pc_items_levels(pc_item_set items, pc_arena *arena) {
    double *levels = PC_NEW(arena, double, pc_items_balanced(items, 0, NULL, NULL));
    int count = 0, distinct = 0;
    for (int m = 0; levels && m < items.count; m++)
        for (int cell = 0; cell < items.members[m].cell_count; cell++)
            levels[count++] = level_of(&items.members[m], cell);
    gsl_sort(levels, 1, count);
    for (int i = 0; i < count; i++)
        if (i == 0 || levels[i] != levels[distinct - 1])
            levels[distinct++] = levels[i];
    return (pc_reals){levels, distinct};
}

/* The first of the rising values that is not below the one wanted, or the last. */
static int first_reaching(const double *values, int count, double wanted) {
    int low = 0;
    for (int high = count - 1; low < high;) {
        const int middle = (low + high) / 2;
        if (values[middle] < wanted)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int pc_level_index(pc_reals levels, double level) {
    return first_reaching(levels.values, levels.count, level);
}

const pc_item *pc_member_easiest(const pc_member_items *member, const pc_source *source) {
    const pc_item *lowest = member->cells[0].items[0], *highest = member->cells[member->cell_count - 1].items[0];
    return source->conditions[lowest->condition].higher_is_harder ? lowest : highest;
}

static pc_trial draw_from_cell(const pc_member_items *member, int cell, pc_rng *rng) {
    const pc_item_cell *from = &member->cells[cell];
    const double place = from->count > 1 ? pc_rng_uniform(rng) * from->cumulative[from->count - 1] : 0;
    return pc_trial_of(from->items[first_reaching(from->cumulative, from->count, place)], member->network);
}

static const pc_member_items *any_member(pc_item_set items, pc_rng *rng) {
    return &items.members[items.count > 1 ? pc_rng_below(rng, items.count) : 0];
}

pc_trial pc_items_draw(pc_item_set items, pc_rng *rng) {
    const pc_member_items *member = any_member(items, rng);
    return draw_from_cell(member, (int)pc_rng_below(rng, member->cell_count), rng);
}

pc_trial pc_items_draw_at(pc_item_set items, double level, pc_rng *rng) {
    for (;;) {
        const pc_member_items *member = any_member(items, rng);
        int first = 0, count = 0;
        for (int cell = 0; cell < member->cell_count; cell++) {
            first += level_of(member, cell) < level;
            count += level_of(member, cell) == level;
        }
        if (count)
            return draw_from_cell(member, first + (int)pc_rng_below(rng, count), rng);
    }
}

/* The trials of all cells are numbered on from `start`, and their sharers take them in turn. */
static int share_of(const pc_item_cell *cell, int each, uint32_t start) {
    const int first_taker = (int)((start + (uint64_t)cell->turn * each) % cell->sharers);
    const int turns_to_wait = (cell->place - first_taker + cell->sharers) % cell->sharers;
    return each / cell->sharers + (turns_to_wait < each % cell->sharers);
}

size_t pc_items_balanced(pc_item_set items, int each, pc_rng *rng, pc_trial *trials) {
    size_t count = 0;
    const uint32_t start = trials && each && items.count > 1 ? pc_rng_next(rng) : 0;
    for (int m = 0; m < items.count; m++) {
        const pc_member_items *member = &items.members[m];
        for (int i = 0; each == 0 && i < member->item_count; i++, count++)
            if (trials)
                trials[count] = pc_trial_of(member->listed[i], member->network);
        for (int cell = 0; cell < member->cell_count; cell++)
            for (int left = share_of(&member->cells[cell], each, start); left > 0; left--, count++)
                if (trials)
                    trials[count] = draw_from_cell(member, cell, rng);
    }
    return count;
}
