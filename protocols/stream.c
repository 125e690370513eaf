#include "protocols/stream.h"

struct pc_stream {
    const pc_stream_plan *plan;
    pc_presenter *presenter;
    pc_rng rng;
    int *order; /* of the repeated list of conditions, or of the listed items */
    int order_count, next_listed;
    uint64_t batches_chosen;
    /* Trials drawn ahead: the pool, or enough small batches to fill a block of the sampler's lanes. */
    pc_trial *ahead;
    float *storage;
    int ahead_count, ahead_used;
};

static void choose_listed(pc_stream *s, pc_trial *trials) {
    for (int t = 0; t < s->plan->batch; t++) {
        if (s->next_listed == 0 && s->plan->settings->order == PC_SHUFFLED)
            pc_rng_shuffle(&s->rng, s->order, s->order_count);
        trials[t] = s->plan->listed[s->order[s->next_listed]];
        s->next_listed = s->next_listed + 1 < s->order_count ? s->next_listed + 1 : 0;
    }
}

/* `batches` is how many the phase, or the pool, has in all. */
static void choose_batch(pc_stream *s, double batches, pc_trial *trials) {
    const pc_stream_plan *plan = s->plan;
    const int order = plan->settings->order, hands = plan->hand_count, rotations = plan->settings->rotations;
    if (order == PC_LISTED || order == PC_SHUFFLED) {
        choose_listed(s, trials);
        return;
    }
    const uint64_t index = s->batches_chosen++;
    const int whole_batch = order == PC_BLOCKED ? (int)((double)index * hands / batches) % hands : (int)(index % hands);
    const int start = order == PC_ROTATING ? (int)pc_rng_below(&s->rng, rotations ? rotations : hands) : 0;
    if (order == PC_RANDOM)
        pc_rng_shuffle(&s->rng, s->order, s->order_count);
    for (int t = 0; t < plan->batch; t++) {
        const int hand = order == PC_RANDOM ? s->order[t] : order == PC_ROTATING ? start + t : whole_batch;
        trials[t] = pc_hand_draw(plan->hands[hand % hands], &s->rng);
    }
}

static percept_status draw_ahead(pc_stream *s, double batches, percept_error *err) {
    for (int t = 0; t < s->ahead_count; t += s->plan->batch)
        choose_batch(s, batches, s->ahead + t);
    s->ahead_used = 0;
    return pc_present_ahead(s->presenter, s->ahead, s->ahead_count, &s->rng, s->storage, err);
}

percept_status pc_stream_open(const pc_stream_plan *plan, pc_presenter *presenter, pc_rng rng, pc_arena *arena,
                              pc_stream **stream, percept_error *err) {
    pc_stream *s = *stream = PC_NEW(arena, pc_stream, 1);
    if (!s)
        return pc_no_memory(err);
    const int pool = plan->settings->pool, batch = plan->batch, hands = plan->hand_count;
    *s = (pc_stream){plan, presenter, rng};
    s->order_count = plan->listed ? plan->listed_count : (batch + hands - 1) / hands * hands;
    s->order = PC_NEW(arena, int, s->order_count);
    s->ahead_count = pool ? pool : presenter->world->sampled && 2 * batch <= PC_LANES ? PC_LANES / batch * batch : 0;
    s->ahead_used = s->ahead_count;
    s->ahead = PC_NEW(arena, pc_trial, s->ahead_count + batch);
    s->storage = pc_presenter_storage(presenter, s->ahead_count, arena);
    if (arena->failed)
        return pc_no_memory(err);
    for (int i = 0; i < s->order_count; i++)
        s->order[i] = i;
    return pool ? draw_ahead(s, (double)pool / batch, err) : PERCEPT_OK;
}

percept_status pc_stream_next(pc_stream *stream, pc_batch *batch, percept_error *err) {
    pc_stream *s = stream;
    const int count = s->plan->batch;
    pc_trial chosen[PC_MAX_BATCH];
    const pc_trial *trials = chosen;
    if (s->plan->settings->pool) {
        for (int t = 0; t < count; t++)
            chosen[t] = s->ahead[pc_rng_below(&s->rng, s->ahead_count)];
    } else if (s->ahead_count) {
        if (s->ahead_used == s->ahead_count && draw_ahead(s, s->plan->batches, err))
            return pc_failed(err);
        trials = s->ahead + s->ahead_used;
        s->ahead_used += count;
    } else {
        choose_batch(s, s->plan->batches, chosen);
    }
    return pc_present(s->presenter, trials, count, &s->rng, batch, err);
}
