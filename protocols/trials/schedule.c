#include "protocols/trials/schedule.h"

#include <math.h>

struct pc_stream {
    const pc_stream_plan *plan;
    pc_presenter *presenter;
    pc_rng rng;
    int *order; /* of the repeated list of conditions, or of the listed items */
    int order_count, next_listed;
    uint64_t batches_chosen;
    /* Trials drawn ahead: the pool, whose trial i is of entry i % entries, or enough small batches to fill a block of
     * the sampler's lanes. */
    pc_trial *ahead;
    float *storage;
    int ahead_count, ahead_used;
};

int pc_stream_reach(const pc_stream_plan *plan) {
    const int entries = pc_stream_entries(plan), rotations = plan->settings->rotations;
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

static void choose_listed(pc_stream *s, int *entries) {
    for (int t = 0; t < s->plan->batch; t++) {
        if (s->next_listed == 0 && s->plan->settings->order == PC_SHUFFLED)
            pc_rng_shuffle(&s->rng, s->order, s->order_count);
        entries[t] = s->order[s->next_listed];
        s->next_listed = s->next_listed + 1 < s->order_count ? s->next_listed + 1 : 0;
    }
}

static void choose_conditions(pc_stream *s, int *entries) {
    const pc_stream_plan *plan = s->plan;
    const int order = plan->settings->order, conditions_items = plan->condition_count,
              rotations = plan->settings->rotations;
    const uint64_t index = s->batches_chosen++;
    int first = (int)(index % conditions_items);
    if (order == PC_BLOCKED)
        first = (int)((double)index * conditions_items / plan->batches);
    else if (order == PC_ROTATING)
        first = (int)pc_rng_below(&s->rng, rotations ? rotations : conditions_items);
    else if (order == PC_RANDOM)
        pc_rng_shuffle(&s->rng, s->order, s->order_count);
    for (int t = 0; t < plan->batch; t++)
        entries[t] = (order == PC_RANDOM ? s->order[t] : order == PC_ROTATING ? first + t : first) % conditions_items;
}

static pc_trial fresh_trial(pc_stream *s, int entry) {
    return s->plan->listed ? s->plan->listed[entry] : pc_items_draw(s->plan->conditions_items[entry], &s->rng);
}

static pc_trial pooled_trial(pc_stream *s, int entry) {
    const int entries = pc_stream_entries(s->plan), own = (s->ahead_count - entry + entries - 1) / entries;
    return s->ahead[entry + entries * pc_rng_below(&s->rng, own)];
}

static void choose_batch(pc_stream *s, pc_trial *trials) {
    int entries[PC_MAX_BATCH] = {0};
    (s->plan->listed ? choose_listed : choose_conditions)(s, entries);
    for (int t = 0; t < s->plan->batch; t++)
        trials[t] = s->plan->settings->pool ? pooled_trial(s, entries[t]) : fresh_trial(s, entries[t]);
}

static percept_status draw_pool(pc_stream *s, percept_error *err) {
    for (int t = 0; t < s->ahead_count; t++)
        s->ahead[t] = fresh_trial(s, t % pc_stream_entries(s->plan));
    return pc_present_ahead(s->presenter, s->ahead, s->ahead_count, &s->rng, s->storage, err);
}

static percept_status draw_small_batches(pc_stream *s, percept_error *err) {
    for (int t = 0; t < s->ahead_count; t += s->plan->batch)
        choose_batch(s, s->ahead + t);
    s->ahead_used = 0;
    return pc_present_ahead(s->presenter, s->ahead, s->ahead_count, &s->rng, s->storage, err);
}

percept_status pc_stream_open(const pc_stream_plan *plan, pc_presenter *presenter, pc_rng rng, pc_arena *arena,
                              pc_stream **stream, percept_error *err) {
    pc_stream *s = *stream = PC_NEW(arena, pc_stream, 1);
    if (!s)
        return pc_no_memory(err);
    const int pool = pc_stream_pool(plan), batch = plan->batch, conditions_items = plan->condition_count;
    *s = (pc_stream){.plan = plan, .presenter = presenter, .rng = rng, .ahead_count = pool};
    s->order_count =
        plan->listed ? plan->listed_count : (batch + conditions_items - 1) / conditions_items * conditions_items;
    s->order = PC_NEW(arena, int, s->order_count);
    if (!pool && presenter->inputs->sampled && 2 * batch <= PC_LANES)
        s->ahead_count = PC_LANES / batch * batch;
    s->ahead_used = s->ahead_count;
    s->ahead = PC_NEW(arena, pc_trial, s->ahead_count);
    s->storage = pc_presenter_storage(presenter, s->ahead_count, arena);
    if (arena->failed)
        return pc_no_memory(err);
    for (int i = 0; i < s->order_count; i++)
        s->order[i] = i;
    return pool ? draw_pool(s, err) : PERCEPT_OK;
}

percept_status pc_stream_next(pc_stream *stream, pc_batch *batch, percept_error *err) {
    pc_stream *s = stream;
    const int count = s->plan->batch;
    pc_trial chosen[PC_MAX_BATCH];
    const pc_trial *trials = chosen;
    if (s->ahead_count && !s->plan->settings->pool) {
        if (s->ahead_used == s->ahead_count && draw_small_batches(s, err))
            return pc_failed(err);
        trials = s->ahead + s->ahead_used;
        s->ahead_used += count;
    } else {
        choose_batch(s, chosen);
    }
    return pc_present(s->presenter, trials, count, &s->rng, batch, err);
}
