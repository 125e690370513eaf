#include "protocols/trials/schedule.h"

#include <math.h>

struct pc_schedule {
    const pc_schedule_plan *plan;
    pc_rng *rng;
    int *order; /* of the repeated list of conditions, or of the listed items */
    int order_count, next_listed;
    uint64_t batches_chosen;
    pc_trial *pool; /* its trial i is of entry i % entries */
    int pool_count;
    int *entries; /* of the batch */
    pc_trial *batch;
};

int pc_schedule_reach(const pc_schedule_plan *plan) {
    const int entries = pc_schedule_entries(plan), rotations = plan->settings->rotations;
    switch (plan->settings->order) {
    case PC_ALTERNATING:
    case PC_BLOCKED:
        return (int)fmin(entries, plan->batches);
    case PC_ROTATING:
        return rotations ? (int)fmin(entries, rotations + plan->batch - 1) : entries;
    case PC_LISTED:
        return (int)fmin(entries, plan->batches * plan->batch);
    default:
        return entries;
    }
}

static void choose_listed(pc_schedule *s) {
    for (int t = 0; t < s->plan->batch; t++) {
        if (s->next_listed == 0 && s->plan->settings->order == PC_SHUFFLED)
            pc_rng_shuffle(s->rng, s->order, s->order_count);
        s->entries[t] = s->order[s->next_listed];
        if (++s->next_listed == s->order_count)
            s->next_listed = 0;
    }
}

/* The condition of the batch's first trial, in the orders that are not random. */
static int first_condition(pc_schedule *s) {
    const pc_schedule_plan *plan = s->plan;
    const uint64_t batch = s->batches_chosen++;
    const int rotations = plan->settings->rotations ? plan->settings->rotations : plan->condition_count;
    switch (plan->settings->order) {
    case PC_BLOCKED:
        return (int)((double)batch * plan->condition_count / plan->batches);
    case PC_ROTATING:
        return (int)pc_rng_below(s->rng, rotations) % plan->condition_count;
    default:
        return plan->condition_count == 1 ? 0 : (int)(batch % plan->condition_count);
    }
}

static void choose_conditions(pc_schedule *s) {
    const pc_schedule_plan *plan = s->plan;
    if (plan->settings->order == PC_RANDOM) {
        pc_rng_shuffle(s->rng, s->order, s->order_count);
        for (int t = 0; t < plan->batch; t++)
            s->entries[t] = s->order[t] % plan->condition_count;
        return;
    }
    int condition = first_condition(s);
    for (int t = 0; t < plan->batch; t++) {
        s->entries[t] = condition;
        if (plan->settings->order == PC_ROTATING)
            condition = (condition + 1) % plan->condition_count;
    }
}

static pc_trial fresh_trial(pc_schedule *s, int entry) {
    return s->plan->listed ? s->plan->listed[entry] : pc_items_draw(s->plan->item_sets[entry], s->rng);
}

static pc_trial pooled_trial(pc_schedule *s, int entry) {
    const int entries = pc_schedule_entries(s->plan);
    const int its_share = entries == 1 ? s->pool_count : (s->pool_count - entry + entries - 1) / entries;
    return s->pool[entry + entries * pc_rng_below(s->rng, its_share)];
}

percept_status pc_schedule_open(const pc_schedule_plan *plan, pc_presenter *presenter, pc_draws *draws,
                                pc_schedule **schedule, percept_error *err) {
    pc_arena *arena = draws->arena;
    pc_schedule *s = *schedule = PC_NEW(arena, pc_schedule, 1);
    if (!s)
        return pc_no_memory(err);
    const int lists_in_a_batch = (plan->batch + plan->condition_count - 1) / plan->condition_count;
    const int order_count = plan->listed ? plan->listed_count : lists_in_a_batch * plan->condition_count;
    *s = (pc_schedule){.plan = plan,
                       .rng = &draws->rng,
                       .order = PC_NEW(arena, int, order_count),
                       .order_count = order_count,
                       .pool = PC_NEW(arena, pc_trial, pc_schedule_pool(plan)),
                       .pool_count = pc_schedule_pool(plan),
                       .entries = PC_NEW(arena, int, plan->batch),
                       .batch = PC_NEW(arena, pc_trial, plan->batch)};
    if (arena->failed)
        return pc_no_memory(err);
    for (int i = 0; i < order_count; i++)
        s->order[i] = i;
    for (int t = 0; t < s->pool_count; t++)
        s->pool[t] = fresh_trial(s, t % pc_schedule_entries(plan));
    return pc_present_ahead(presenter, s->pool, s->pool_count, draws, arena, err);
}

const pc_trial *pc_schedule_next(pc_schedule *schedule) {
    pc_schedule *s = schedule;
    if (s->plan->listed)
        choose_listed(s);
    else
        choose_conditions(s);
    for (int t = 0; t < s->plan->batch; t++)
        s->batch[t] = s->pool_count ? pooled_trial(s, s->entries[t]) : fresh_trial(s, s->entries[t]);
    return s->batch;
}
