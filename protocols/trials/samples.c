#include "protocols/trials/samples.h"

#include <math.h>

enum { MOST_CONDITIONS = 12, MOST_PIXELS = 1 << 22, VECTOR_TRIALS = 16 };

static void record_symmetric(pc_observer *o, const char *condition, const char *name, pc_shape shape,
                             const float *values) {
    double reach = 1e-30;
    for (size_t i = 0; i < pc_shape_size(shape); i++)
        reach = fmax(reach, fabsf(values[i]));
    pc_record_picture(o->record, condition, name,
                      (pc_picture){.shape = shape, .values = values, .low = -reach, .high = reach}, 1);
}

/* A row for each of several trials of each label. */
static percept_status record_vectors(pc_observer *o, const char *condition, pc_item_set items, pc_rng *rng,
                                     pc_arena *work, percept_error *err) {
    const int count = (int)pc_items_balanced(items, VECTOR_TRIALS, NULL, NULL);
    const pc_source *source = &o->plan->inputs->source;
    const size_t size = pc_shape_size(source->shape);
    pc_trial *trials = PC_NEW(work, pc_trial, count);
    float *values = PC_NEW(work, float, count *size);
    if (!trials || !values)
        return pc_no_memory(err);
    pc_items_balanced(items, VECTOR_TRIALS, rng, trials);
    pc_noise_maker maker = {.shape = source->shape, .arena = work};
    for (int t = 0; t < count; t++) {
        pc_frame frames[PC_MAX_INTERVALS];
        const pc_frame *last = &frames[pc_source_frames(source, trials[t].item, trials[t].level, rng, frames) - 1];
        float *row = values + t * size;
        if (pc_frame_render(source, last, row, err) || pc_frame_add_noise(source, last, &maker, rng, row, row, err))
            return pc_failed(err);
    }
    record_symmetric(o, condition, "vectors", (pc_shape){count, source->shape.columns, source->shape.channels}, values);
    return PERCEPT_OK;
}

/* Of two intervals, the one that holds class 1. */
static percept_status record_images(pc_observer *o, const char *condition, const pc_item *item, pc_rng *rng,
                                    pc_arena *work, percept_error *err) {
    const pc_inputs *inputs = o->plan->inputs;
    const pc_source *source = &inputs->source;
    float *image = PC_NEW(work, float, pc_shape_size(source->shape)), *map = PC_NEW(work, float, inputs->size);
    float *scratch = pc_stage_scratch(&inputs->stage, work);
    if (work->failed)
        return pc_no_memory(err);
    pc_noise_maker maker = {.shape = source->shape, .arena = work};
    pc_frame frames[PC_MAX_INTERVALS];
    const int intervals = pc_source_frames(source, item, item->level, rng, frames);
    const pc_frame *frame = &frames[intervals == 1 ? 0 : item->label];
    if (pc_frame_render(source, frame, image, err))
        return pc_failed(err);
    for (int noisy = 0; noisy <= !pc_noise_is_absent(&frame->noise); noisy++) {
        if (noisy && pc_frame_add_noise(source, frame, &maker, rng, image, image, err))
            return pc_failed(err);
        const double margin = noisy * frame->noise.sd;
        pc_record_picture(
            o->record, condition, noisy ? "noisy-stimulus" : "stimulus",
            (pc_picture){
                .shape = source->shape, .values = image, .low = source->black - margin, .high = source->white + margin},
            1);
        if (inputs->stage.type->title) {
            pc_stage_apply(&inputs->stage, image, frame->cue, scratch, map);
            record_symmetric(o, condition, noisy ? "noisy-features" : "features", inputs->stage.output, map);
        }
    }
    return PERCEPT_OK;
}

/* Shows the easiest level. A condition may have stimuli only for training, or only for tests. */
static percept_status record_condition(pc_observer *o, int condition, pc_rng *rng, pc_arena *work, percept_error *err) {
    const pc_design *design = o->plan->design;
    const pc_source *source = &o->plan->inputs->source;
    const pc_item *easiest = NULL;
    for (const pc_item *item = source->items; item < source->items + source->item_count; item++)
        if (item->condition == design->conditions[condition].source &&
            (!easiest || pc_item_is_easier(source, item, easiest)))
            easiest = item;
    if (!easiest)
        return PERCEPT_OK;
    pc_item_set items;
    if (pc_items_select(design, source, condition, (pc_reals){&easiest->level, 1}, easiest->test_weight > 0, work,
                        &items, err))
        return pc_failed(err);
    const char *name = design->conditions[condition].name;
    return source->shape.rows == 1 ? record_vectors(o, name, items, rng, work, err)
                                   : record_images(o, name, pc_items_draw(items, rng).item, rng, work, err);
}

percept_status pc_record_samples(pc_observer *observer, pc_arena *work, percept_error *err) {
    const pc_plan *plan = observer->plan;
    pc_rng rng = pc_observer_rng(observer, "samples", 0);
    if (pc_shape_size(plan->inputs->source.shape) > MOST_PIXELS)
        return PERCEPT_OK;
    for (int c = 0; c < plan->design->condition_names.count && c < MOST_CONDITIONS; c++)
        if (record_condition(observer, c, &rng, work, err))
            return pc_failed(err);
    return PERCEPT_OK;
}
