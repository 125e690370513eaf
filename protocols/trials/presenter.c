#include "protocols/trials/presenter.h"

#include <math.h>
#include <string.h>

#include "core/lanes.h"
#include "protocols/trials/frame_cache.h"

struct pc_presenter {
    const pc_inputs *inputs;
    double internal_noise;
    const pc_lane_kernels *kernels;
    pc_frame_cache *images, *features;
    pc_noise_maker noise_maker;
    float *image, *stage_scratch, *sampler_scratch;

    /* For each input of a batch. */
    pc_frame *frames;
    float *lanes, *storage;
    const float *rows[PC_MAX_BATCH];
    int networks[PC_MAX_BATCH], locations[PC_MAX_BATCH], patterns[PC_MAX_BATCH];
};

pc_presenter *pc_presenter_make(const pc_inputs *inputs, double internal_noise, int most_trials, pc_arena *arena) {
    const pc_stage *stage = &inputs->stage;
    const int most = PC_LANES * pc_lane_blocks(most_trials * inputs->intervals);
    pc_presenter *p = PC_NEW(arena, pc_presenter, 1);
    if (!p)
        return NULL;
    *p = (pc_presenter){.inputs = inputs,
                        .internal_noise = internal_noise,
                        .kernels = PC_KERNEL_FOR(pc_lanes, pc_cpu_isa()),
                        .images = pc_frame_cache_make(inputs, false, arena),
                        .features = pc_frame_cache_make(inputs, true, arena),
                        .noise_maker = {.shape = inputs->source.shape, .arena = arena},
                        .stage_scratch = pc_stage_scratch(stage, arena),
                        .frames = PC_NEW(arena, pc_frame, most),
                        .storage = PC_NEW(arena, float, most * inputs->size)};
    if (stage->type->apply)
        p->image = PC_NEW(arena, float, pc_shape_size(inputs->source.shape));
    if (inputs->sampler) {
        p->sampler_scratch = stage->type->sampler_scratch(inputs->sampler, arena);
        p->lanes = PC_NEW(arena, float, most * inputs->size);
    }
    return arena->failed ? NULL : p;
}

void pc_presenter_draw_in(pc_presenter *presenter, float *room) {
    presenter->storage = room;
}

/* Of the stimulus's noise, if that is plain, and the observer's together. */
static float plain_sd(const pc_presenter *p, const pc_frame *frame) {
    return (float)(p->internal_noise > 0 ? hypot(frame->noise.sd, p->internal_noise) : frame->noise.sd);
}

static bool is_noiseless(const pc_presenter *p, const pc_noise *noise) {
    return p->internal_noise == 0 && pc_noise_is_absent(noise);
}

/* The features engine needs no image. */
static bool can_sample(const pc_presenter *p, const pc_frame *frame) {
    return p->inputs->sampler && pc_noise_is_plain(&frame->noise);
}

static void draw_noise_block(const pc_presenter *p, pc_rng *rng, float *lanes) {
    p->inputs->stage.type->sample(p->inputs->sampler, rng, p->sampler_scratch, lanes);
}

/* The stage's response to white noise of sd 1, or NULL if memory ran out. */
static const float *take_spare_noise(const pc_presenter *p, pc_draws *draws) {
    const size_t size = p->inputs->size;
    if (!draws->spare_noise && !(draws->spare_noise = PC_NEW(draws->arena, float, PC_LANES *size)))
        return NULL;
    if (draws->spare_count == 0) {
        draw_noise_block(p, &draws->rng, p->lanes);
        p->kernels->to_rows(p->lanes, size, draws->spare_noise);
        draws->spare_count = PC_LANES;
    }
    return draws->spare_noise + (PC_LANES - draws->spare_count--) * size;
}

static percept_status sample_row(pc_presenter *p, const pc_frame *frame, pc_draws *draws, float *row,
                                 percept_error *err) {
    const float *clean, *noise = take_spare_noise(p, draws);
    if (!noise)
        return pc_no_memory(err);
    if (pc_frame_cache_get(p->features, frame, row, &clean, err))
        return pc_failed(err);
    p->kernels->add_one(clean, plain_sd(p, frame), noise, p->inputs->size, row);
    return PERCEPT_OK;
}

/* The pixels engine. */
static percept_status filter_row(pc_presenter *p, const pc_frame *frame, pc_rng *rng, float *row, percept_error *err) {
    const pc_inputs *inputs = p->inputs;
    const size_t pixels = pc_shape_size(inputs->source.shape);
    float *image = p->image ? p->image : row;
    const float *clean;
    if (pc_frame_cache_get(p->images, frame, image, &clean, err))
        return pc_failed(err);
    if (pc_noise_is_plain(&frame->noise) && !inputs->source.noise_scale && !is_noiseless(p, &frame->noise)) {
        pc_add_white_noise(clean, pixels, plain_sd(p, frame), NULL, rng, image);
    } else {
        if (pc_frame_add_noise(&inputs->source, frame, &p->noise_maker, rng, clean, image, err))
            return pc_failed(err);
        if (p->internal_noise > 0)
            pc_add_white_noise(image, pixels, p->internal_noise, NULL, rng, image);
    }
    if (image != row)
        pc_stage_apply(&inputs->stage, image, frame->cue, p->stage_scratch, row);
    return PERCEPT_OK;
}

/* Points `row` at the frame's input, which is in `room` unless it is one of the inputs' own. */
static percept_status draw_row(pc_presenter *p, const pc_frame *frame, pc_draws *draws, float *room, const float **row,
                               percept_error *err) {
    const pc_stage *stage = &p->inputs->stage;
    percept_status status;
    *row = room;
    if (is_noiseless(p, &frame->noise) && (frame->pattern != PC_UNLISTED || stage->type->linear))
        status = pc_frame_cache_get(p->features, frame, room, row, err);
    else if (can_sample(p, frame))
        status = sample_row(p, frame, draws, room, err);
    else
        status = filter_row(p, frame, &draws->rng, room, err);
    if (!status && pc_stage_normalises(stage)) {
        p->kernels->normalise_one(*row, stage->output, NULL, room);
        *row = room;
    }
    return status;
}

/* The features engine on a whole block. Spare lanes repeat the last frame. */
static percept_status sample_block(pc_presenter *p, const pc_frame *frames, int count, pc_rng *rng, float *lanes,
                                   percept_error *err) {
    const pc_inputs *inputs = p->inputs;
    const float *clean[PC_LANES];
    float sds[PC_LANES];
    for (int lane = 0; lane < PC_LANES; lane++) {
        const pc_frame *frame = &frames[lane < count ? lane : count - 1];
        if (pc_frame_cache_get(p->features, frame, p->storage + lane * inputs->size, &clean[lane], err))
            return pc_failed(err);
        sds[lane] = plain_sd(p, frame);
    }
    draw_noise_block(p, rng, lanes);
    p->kernels->from_rows(clean, sds, inputs->size, lanes);
    if (pc_stage_normalises(&inputs->stage))
        p->kernels->normalise(lanes, inputs->stage.output, NULL, lanes);
    return PERCEPT_OK;
}

static bool fills_lanes(const pc_presenter *p, int count) {
    bool fills = 2 * count > PC_LANES;
    for (int i = 0; fills && i < count; i++)
        fills = can_sample(p, &p->frames[i]);
    return fills;
}

/* Composes the trials that are not ready, and gives the number of inputs. */
static int list_inputs(pc_presenter *p, const pc_trial *trials, int count, pc_rng *rng) {
    const pc_inputs *inputs = p->inputs;
    int listed = 0;
    for (const pc_trial *trial = trials; trial < trials + count; trial++) {
        const pc_source_condition *condition = &inputs->source.conditions[trial->item->condition];
        const bool repeats =
            condition->listed && trial->level == trial->item->level && is_noiseless(p, &condition->noise);
        if (!trial->ready)
            pc_source_frames(&inputs->source, trial->item, trial->level, rng, p->frames + listed);
        for (int interval = 0; interval < condition->intervals; interval++, listed++) {
            p->rows[listed] = trial->ready ? trial->ready + interval * inputs->size : NULL;
            p->networks[listed] = trial->network;
            p->locations[listed] = condition->cue.location;
            p->patterns[listed] = repeats ? trial->item->pattern : -1;
        }
    }
    return listed;
}

percept_status pc_present(pc_presenter *presenter, const pc_trial *trials, int count, bool may_use_lanes,
                          pc_draws *draws, pc_batch *batch, percept_error *err) {
    pc_presenter *p = presenter;
    const size_t size = p->inputs->size;
    const int inputs = list_inputs(p, trials, count, &draws->rng);
    *batch = (pc_batch){
        .count = inputs, .rows = p->rows, .networks = p->networks, .locations = p->locations, .patterns = p->patterns};
    if (trials->ready)
        return PERCEPT_OK;
    percept_status status = PERCEPT_OK;
    if (may_use_lanes && fills_lanes(p, inputs)) {
        batch->lanes = p->lanes;
        batch->rows = NULL;
        for (int i = 0; !status && i < inputs; i += PC_LANES)
            status = sample_block(p, p->frames + i, inputs - i, &draws->rng, p->lanes + i * size, err);
        return status;
    }
    for (int i = 0; !status && i < inputs; i++)
        status = draw_row(p, &p->frames[i], draws, p->storage + i * size, &p->rows[i], err);
    return status;
}

percept_status pc_present_ahead(pc_presenter *presenter, pc_trial *trials, int count, pc_draws *draws, pc_arena *arena,
                                percept_error *err) {
    const pc_inputs *inputs = presenter->inputs;
    float *room = PC_NEW(arena, float, inputs->size * inputs->intervals * count);
    if (!room)
        return pc_no_memory(err);
    for (pc_trial *trial = trials; trial < trials + count; trial++) {
        pc_frame frames[PC_MAX_INTERVALS];
        const int intervals = pc_source_frames(&inputs->source, trial->item, trial->level, &draws->rng, frames);
        /* Frames of two intervals are never listed, so both are drawn into the room, one after the other. */
        for (int interval = 0; interval < intervals; interval++, room += inputs->size) {
            const float *row;
            if (draw_row(presenter, &frames[interval], draws, room, &row, err))
                return pc_failed(err);
            trial->ready = interval ? trial->ready : row;
        }
    }
    return PERCEPT_OK;
}
