#include "protocols/trials/inputs.h"

enum { MOST_EXAMPLES = 32 };

typedef struct {
    const pc_source *source;
    const pc_item *items[MOST_EXAMPLES];
    pc_example described[MOST_EXAMPLES];
    int count;
} examples;

/* Each answer of each condition, at its easiest level. */
static void choose_examples(examples *chosen) {
    const pc_source *source = chosen->source;
    for (const pc_item *item = source->items; item < source->items + source->item_count; item++) {
        int i = 0;
        while (i < chosen->count &&
               (chosen->items[i]->condition != item->condition || chosen->items[i]->label != item->label))
            i++;
        if (i == chosen->count && i < MOST_EXAMPLES)
            chosen->items[chosen->count++] = item;
        else if (i < chosen->count && pc_item_is_easier(source, item, chosen->items[i]))
            chosen->items[i] = item;
    }
}

static percept_status draw_example(const void *context, int index, float *image, percept_error *err) {
    const examples *chosen = context;
    return pc_item_render(chosen->source, chosen->items[index], image, err);
}

static percept_status make_stage(const pc_design *design, pc_arena *arena, pc_inputs *inputs, percept_error *err) {
    const pc_source *source = &inputs->source;
    examples chosen = {.source = source};
    choose_examples(&chosen);
    for (int i = 0; i < chosen.count; i++) {
        const pc_source_condition *condition = &source->conditions[chosen.items[i]->condition];
        chosen.described[i] = (pc_example){.cue = condition->cue, .question = condition->question};
    }
    const pc_stage_display display = {.shape = source->shape,
                                      .black = source->black,
                                      .white = source->white,
                                      .pixels_per_degree = source->pixels_per_degree,
                                      .locations = source->location_count,
                                      .examples = chosen.described,
                                      .draw_example = draw_example,
                                      .context = &chosen,
                                      .example_count = chosen.count};
    if (pc_stage_make(design->stage, design->stage_settings, &display, arena, &inputs->stage, err))
        return pc_failed_at(err, "%s", pc_node_where(design->tree, "features"));
    inputs->size = pc_shape_size(inputs->stage.output);
    return PERCEPT_OK;
}

/* Conditions that share a pattern share their cue. */
static const pc_cue *cues_by_pattern(const pc_source *source, pc_arena *arena) {
    pc_cue *cues = PC_NEW(arena, pc_cue, source->pattern_count);
    for (const pc_item *item = source->items; cues && item < source->items + source->item_count; item++)
        if (item->pattern != PC_UNLISTED)
            cues[item->pattern] = source->conditions[item->condition].cue;
    return cues;
}

static percept_status render_all(const pc_inputs *inputs, const pc_cue *cues, int threads, float *clean,
                                 percept_error *err) {
    const pc_source *source = &inputs->source;
    int first_failure = source->pattern_count;
#pragma omp parallel num_threads(threads)
    {
        pc_arena work = {0};
        float *image = PC_NEW(&work, float, pc_shape_size(source->shape));
        float *scratch = pc_stage_scratch(&inputs->stage, &work);
        percept_error own = {0};
#pragma omp for schedule(dynamic)
        for (int pattern = 0; pattern < source->pattern_count; pattern++) {
            if (own.status)
                continue;
            if (!(work.failed ? pc_no_memory(&own) : source->type->render(source, pattern, image, &own))) {
                pc_stage_apply(&inputs->stage, image, cues[pattern], scratch, clean + pattern * inputs->size);
                continue;
            }
#pragma omp critical(pc_inputs)
            if (pattern < first_failure) {
                first_failure = pattern;
                *err = own;
            }
        }
        pc_arena_free(&work);
    }
    return first_failure < source->pattern_count ? pc_failed(err) : PERCEPT_OK;
}

static percept_status choose_engine(const pc_design *design, pc_arena *arena, pc_inputs *inputs, percept_error *err) {
    if (!design->stage->make_sampler || design->run.engine == PC_PIXELS_ENGINE)
        return PERCEPT_OK;
    if (inputs->source.noise_scale)
        pc_error_set(err, PERCEPT_BAD_INPUT, "the features engine needs the same noise on every value");
    else if (design->stage->make_sampler(&inputs->stage, arena, &inputs->sampler, err))
        return pc_failed(err);
    if (!inputs->sampler && design->run.engine == PC_FEATURES_ENGINE)
        return pc_failed_at(err, "%s", pc_node_where(design->tree, "engine"));
    return PERCEPT_OK;
}

percept_status pc_inputs_make(const pc_design *design, int threads, size_t *kept, pc_arena *arena, pc_inputs *inputs,
                              percept_error *err) {
    const char *where = pc_node_where(design->tree, "stimulus");
    *inputs = (pc_inputs){.intervals = 1};
    if (pc_source_open(design->source_type, design->source_conditions, design->source_condition_count,
                       design->stage->attends, threads, arena, &inputs->source, err))
        return pc_failed_at(err, "%s", where);
    for (int c = 0; c < inputs->source.condition_count; c++)
        if (inputs->source.conditions[c].intervals > inputs->intervals)
            inputs->intervals = inputs->source.conditions[c].intervals;
    if (make_stage(design, arena, inputs, err))
        return pc_failed(err);
    const size_t values = inputs->source.pattern_count * inputs->size;
    if ((*kept += values) > PC_MAX_KEPT_VALUES)
        return pc_refuse(err,
                         "%s: the stimuli's inputs would take more than the limit of %d MiB; use fewer or smaller ones",
                         where, PC_MAX_KEPT_VALUES >> 18);
    float *clean = PC_NEW(arena, float, values);
    const pc_cue *cues = cues_by_pattern(&inputs->source, arena);
    if (!clean || !cues)
        return pc_no_memory(err);
    inputs->clean = clean;
    return choose_engine(design, arena, inputs, err) ? pc_failed(err) : render_all(inputs, cues, threads, clean, err);
}
