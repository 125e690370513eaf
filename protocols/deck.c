#include "protocols/deck.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>

static bool same_level(double a, double b) {
    return fabs(a - b) <= 1e-9 * fabs(a);
}

static double level_of(const pc_deck *deck, int stack) {
    return deck->stacks[stack].items[0]->level;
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

static bool stack_items(pc_deck *deck, bool testing, pc_arena *arena) {
    const pc_item **sorted = pc_arena_copy(arena, deck->listed, deck->item_count * sizeof(const pc_item *));
    double *cumulative = PC_NEW(arena, double, deck->item_count);
    pc_stack *stacks = PC_NEW(arena, pc_stack, deck->item_count);
    if (!sorted || !cumulative || !stacks)
        return false;
    qsort(sorted, deck->item_count, sizeof(const pc_item *), by_level_and_label);
    for (int i = 0; i < deck->item_count; i++) {
        const bool starts =
            i == 0 || sorted[i]->level != sorted[i - 1]->level || sorted[i]->label != sorted[i - 1]->label;
        if (starts)
            stacks[deck->stack_count++] = (pc_stack){.items = sorted + i, .cumulative = cumulative + i};
        stacks[deck->stack_count - 1].count++;
        cumulative[i] = (starts ? 0 : cumulative[i - 1]) + weight_of(sorted[i], testing);
    }
    deck->stacks = stacks;
    return true;
}

static percept_status make_deck(const pc_condition *condition, const pc_source *source, pc_reals levels, bool testing,
                                pc_arena *arena, pc_deck *deck, percept_error *err) {
    const char *use = testing ? "tests" : "training";
    *deck = (pc_deck){.network = condition->network};
    double lowest = INFINITY, highest = -INFINITY;
    for (const pc_item *item = source->items; item < source->items + source->item_count; item++) {
        if (item->condition != condition->source || !(weight_of(item, testing) > 0))
            continue;
        lowest = fmin(lowest, item->level);
        highest = fmax(highest, item->level);
        if (!is_wanted(levels, item->level))
            continue;
        if (!(deck->listed = pc_arena_grow(arena, deck->listed, deck->item_count, sizeof(const pc_item *))))
            return pc_no_memory(err);
        deck->listed[deck->item_count++] = item;
    }
    if (lowest > highest)
        return pc_refuse(err, "the condition '%s' has no stimuli for %s", condition->name, use);
    if (!stack_items(deck, testing, arena))
        return pc_no_memory(err);
    for (int i = 0; i < levels.count; i++) {
        int stack = 0;
        while (stack < deck->stack_count && !same_level(levels.values[i], level_of(deck, stack)))
            stack++;
        if (stack == deck->stack_count)
            return pc_refuse(
                err, "the condition '%s' has no stimuli for %s at level %g; the stimulus's levels run from %g to %g",
                condition->name, use, levels.values[i], lowest, highest);
    }
    return PERCEPT_OK;
}

/* The position of the deck's stack with the item's level and label, or -1. */
static int stack_like(const pc_deck *deck, const pc_item *item) {
    for (int low = 0, high = deck->stack_count - 1; low <= high;) {
        const int middle = (low + high) / 2;
        const pc_item *there = deck->stacks[middle].items[0];
        if (there->level == item->level && there->label == item->label)
            return middle;
        if (by_level_and_label(&there, &item) < 0)
            low = middle + 1;
        else
            high = middle - 1;
    }
    return -1;
}

static void find_sharers(pc_hand hand, int member, pc_stack *stack) {
    for (int m = 0; m < hand.count; m++) {
        const int found = stack_like(&hand.decks[m], stack->items[0]);
        if (found < 0)
            continue;
        stack->turn = stack->sharers ? stack->turn : found;
        stack->place += m < member;
        stack->sharers++;
    }
}

percept_status pc_hand_make(const pc_design *design, const pc_source *source, int condition, pc_reals levels,
                            bool testing, pc_arena *arena, pc_hand *hand, percept_error *err) {
    const pc_indices members = design->conditions[condition].members;
    *hand = (pc_hand){PC_NEW(arena, pc_deck, members.count), members.count};
    if (!hand->decks)
        return pc_no_memory(err);
    if (levels.count > PC_MAX_THRESHOLD_LEVELS)
        return pc_refuse(err, "at most %d levels may be listed", PC_MAX_THRESHOLD_LEVELS);
    for (int m = 0; m < members.count; m++)
        if (make_deck(&design->conditions[members.values[m]], source, levels, testing, arena, &hand->decks[m], err))
            return pc_failed(err);
    for (int m = 0; m < members.count; m++)
        for (int stack = 0; stack < hand->decks[m].stack_count; stack++)
            find_sharers(*hand, m, &hand->decks[m].stacks[stack]);
    return PERCEPT_OK;
}

pc_reals pc_hand_levels(pc_hand hand, pc_arena *arena) {
    double *levels = PC_NEW(arena, double, pc_hand_deal(hand, 0, NULL, NULL));
    int count = 0, distinct = 0;
    for (int m = 0; levels && m < hand.count; m++)
        for (int stack = 0; stack < hand.decks[m].stack_count; stack++)
            levels[count++] = level_of(&hand.decks[m], stack);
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

pc_trial pc_deck_draw(const pc_deck *deck, int stack, pc_rng *rng) {
    const pc_stack *from = &deck->stacks[stack];
    const double place = from->count > 1 ? pc_rng_uniform(rng) * from->cumulative[from->count - 1] : 0;
    return (pc_trial){from->items[first_reaching(from->cumulative, from->count, place)], deck->network};
}

static const pc_deck *any_deck(pc_hand hand, pc_rng *rng) {
    return &hand.decks[hand.count > 1 ? pc_rng_below(rng, hand.count) : 0];
}

pc_trial pc_hand_draw(pc_hand hand, pc_rng *rng) {
    const pc_deck *deck = any_deck(hand, rng);
    return pc_deck_draw(deck, (int)pc_rng_below(rng, deck->stack_count), rng);
}

pc_trial pc_hand_draw_at(pc_hand hand, double level, pc_rng *rng) {
    for (;;) {
        const pc_deck *deck = any_deck(hand, rng);
        int first = 0, count = 0;
        for (int stack = 0; stack < deck->stack_count; stack++) {
            first += level_of(deck, stack) < level;
            count += level_of(deck, stack) == level;
        }
        if (count)
            return pc_deck_draw(deck, first + (int)pc_rng_below(rng, count), rng);
    }
}

/* The trials of all stacks are numbered on from `start`, and their sharers take them in turn. */
static int share_of(const pc_stack *stack, int each, uint32_t start) {
    const int first_taker = (int)((start + (uint64_t)stack->turn * each) % stack->sharers);
    const int turns_to_wait = (stack->place - first_taker + stack->sharers) % stack->sharers;
    return each / stack->sharers + (turns_to_wait < each % stack->sharers);
}

size_t pc_hand_deal(pc_hand hand, int each, pc_rng *rng, pc_trial *trials) {
    size_t count = 0;
    const uint32_t start = trials && each && hand.count > 1 ? pc_rng_next(rng) : 0;
    for (int m = 0; m < hand.count; m++) {
        const pc_deck *deck = &hand.decks[m];
        for (int i = 0; each == 0 && i < deck->item_count; i++, count++)
            if (trials)
                trials[count] = (pc_trial){deck->listed[i], deck->network};
        for (int stack = 0; stack < deck->stack_count; stack++)
            for (int left = share_of(&deck->stacks[stack], each, start); left > 0; left--, count++)
                if (trials)
                    trials[count] = pc_deck_draw(deck, stack, rng);
    }
    return count;
}
