#include "protocols/trials/frame_cache.h"

#include <string.h>

enum { MOST_SLOTS = 4096, MOST_VALUES = 1 << 22 };

/* A listed pattern, or else a term of weight 1 on no background. */
typedef struct {
    double pattern, term[PC_TERM_VALUES];
} part_key;

typedef struct {
    part_key key;
    float *values; /* NULL while it is empty */
} slot;

struct pc_frame_cache {
    const pc_inputs *inputs;
    bool filtered;
    size_t size;
    pc_arena *arena;
    slot *slots; /* a part has one place, by its hash */
    int slot_count;
    float *background, *image, *scratch;
};

pc_frame_cache *pc_frame_cache_make(const pc_inputs *inputs, bool filtered, pc_arena *arena) {
    pc_frame_cache *cache = PC_NEW(arena, pc_frame_cache, 1);
    if (!cache)
        return NULL;
    const size_t size = filtered ? inputs->size : pc_shape_size(inputs->source.shape);
    const size_t affordable = MOST_VALUES / size + 1;
    *cache = (pc_frame_cache){.inputs = inputs,
                              .filtered = filtered,
                              .size = size,
                              .arena = arena,
                              .slot_count = affordable < MOST_SLOTS ? (int)affordable : MOST_SLOTS};
    return cache;
}

static void fill(float *values, size_t size, float value) {
    for (size_t i = 0; i < size; i++)
        values[i] = value;
}

/* Most experiments show only listed patterns, and need none of this. */
static percept_status open_slots(pc_frame_cache *cache, percept_error *err) {
    const pc_inputs *inputs = cache->inputs;
    const size_t pixels = pc_shape_size(inputs->source.shape);
    cache->slots = PC_NEW(cache->arena, slot, cache->slot_count);
    cache->background = PC_NEW(cache->arena, float, cache->size);
    cache->image = cache->filtered ? PC_NEW(cache->arena, float, pixels) : cache->background;
    cache->scratch = cache->filtered ? pc_stage_scratch(&inputs->stage, cache->arena) : NULL;
    if (cache->arena->failed)
        return pc_no_memory(err);
    fill(cache->image, pixels, inputs->source.background);
    if (cache->filtered) /* a linear stage heeds no cue */
        pc_stage_apply(&inputs->stage, cache->image, (pc_cue){0}, cache->scratch, cache->background);
    return PERCEPT_OK;
}

static percept_status render_part(const pc_frame_cache *cache, const part_key *key, float *values, percept_error *err) {
    const pc_source *source = &cache->inputs->source;
    if (key->pattern != PC_UNLISTED)
        return source->type->render(source, (int)key->pattern, values, err);
    pc_frame_term term = {.weight = 1};
    memcpy(term.values, key->term, sizeof term.values);
    float *image = cache->filtered ? cache->image : values;
    fill(image, pc_shape_size(source->shape), 0);
    if (source->type->add_term(source, &term, 0, image, err))
        return pc_failed(err);
    if (cache->filtered)
        pc_stage_apply(&cache->inputs->stage, image, (pc_cue){0}, cache->scratch, values);
    return PERCEPT_OK;
}

static bool same_part(const part_key *a, const part_key *b) {
    bool same = a->pattern == b->pattern;
    for (int i = 0; i < PC_TERM_VALUES; i++)
        same &= a->term[i] == b->term[i];
    return same;
}

static percept_status find_part(pc_frame_cache *cache, const part_key *key, const float **values, percept_error *err) {
    const uint64_t hash =
        key->pattern != PC_UNLISTED ? (uint64_t)key->pattern : pc_hash(PC_HASH_START, key, sizeof *key) >> 20;
    slot *place = &cache->slots[hash % cache->slot_count];
    if (!place->values || !same_part(&place->key, key)) {
        if (!place->values && !(place->values = PC_NEW(cache->arena, float, cache->size)))
            return pc_no_memory(err);
        place->key = *key;
        if (render_part(cache, key, place->values, err))
            return pc_failed(err);
    }
    *values = place->values;
    return PERCEPT_OK;
}

static percept_status sum_terms(pc_frame_cache *cache, const pc_frame *frame, float *sum, percept_error *err) {
    memcpy(sum, cache->background, cache->size * sizeof *sum);
    for (const pc_frame_term *term = frame->terms; term < frame->terms + frame->term_count; term++) {
        part_key key = {.pattern = PC_UNLISTED};
        memcpy(key.term, term->values, sizeof key.term);
        const float *values, weight = (float)term->weight;
        if (find_part(cache, &key, &values, err))
            return pc_failed(err);
#pragma omp simd
        for (size_t i = 0; i < cache->size; i++)
            sum[i] += weight * values[i];
    }
    return PERCEPT_OK;
}

percept_status pc_frame_cache_get(pc_frame_cache *cache, const pc_frame *frame, float *room, const float **clean,
                                  percept_error *err) {
    const pc_inputs *inputs = cache->inputs;
    const bool listed = frame->pattern != PC_UNLISTED;
    if (listed && (cache->filtered || !inputs->stage.type->apply)) {
        *clean = inputs->clean + frame->pattern * inputs->size;
        return PERCEPT_OK;
    }
    if (!cache->slots && open_slots(cache, err))
        return pc_failed(err);
    if (listed)
        return find_part(cache, &(part_key){.pattern = frame->pattern}, clean, err);
    *clean = room;
    return sum_terms(cache, frame, room, err);
}
