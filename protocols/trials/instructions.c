/* The noiseless examples that a learner may be shown before the experiment. */
#include <cblas.h>

#include "core/lanes.h"
#include "protocols/trials/planner.h"

enum { MOST_OF_A_CLASS = 64 };

static const pc_item *easiest_for_training(const pc_source *source, int condition) {
    const pc_item *easiest = NULL;
    for (const pc_item *item = source->items; item < source->items + source->item_count; item++)
        if (item->condition == condition && item->training_weight > 0 &&
            (!easiest || pc_item_is_easier(source, item, easiest)))
            easiest = item;
    return easiest;
}

static percept_status average_by_class(const pc_inputs *inputs, const pc_item *easiest, pc_arena *work, float *means,
                                       percept_error *err) {
    const pc_source *source = &inputs->source;
    const int size = (int)inputs->size;
    float *image = PC_NEW(work, float, pc_shape_size(source->shape)), *input = PC_NEW(work, float, size);
    float *scratch = pc_stage_scratch(&inputs->stage, work);
    if (work->failed)
        return pc_no_memory(err);
    int counts[PC_MAX_CLASSES] = {0};
    for (const pc_item *item = source->items; item < source->items + source->item_count; item++) {
        if (item->condition != easiest->condition || item->level != easiest->level || !(item->training_weight > 0) ||
            counts[item->label] == MOST_OF_A_CLASS)
            continue;
        if (pc_item_render(source, item, image, err))
            return pc_failed(err);
        pc_stage_apply(&inputs->stage, image, source->conditions[item->condition].cue, scratch, input);
        if (pc_stage_normalises(&inputs->stage))
            pc_normalise(input, size);
        cblas_saxpy(size, 1, input, 1, means + item->label * size, 1);
        counts[item->label]++;
    }
    for (int label = 0; label < source->classes; label++)
        cblas_sscal(size, counts[label] ? 1.0f / (float)counts[label] : 0, means + label * size, 1);
    return PERCEPT_OK;
}

percept_status pc_plan_instruct(pc_plan *plan, pc_arena *arena, percept_error *err) {
    const pc_design *design = plan->design;
    const pc_source *source = &plan->inputs->source;
    pc_instruction *instructions = PC_NEW(arena, pc_instruction, source->condition_count);
    plan->setup.instructions = instructions;
    for (int c = 0; c < source->condition_count; c++) {
        const pc_item *easiest = easiest_for_training(source, c);
        if (!easiest)
            continue;
        float *means = PC_NEW(arena, float, source->classes * plan->inputs->size);
        if (!instructions || !means)
            return pc_no_memory(err);
        pc_arena work = {0};
        const percept_status status = average_by_class(plan->inputs, easiest, &work, means, err);
        pc_arena_free(&work);
        if (status)
            return status;
        instructions[plan->setup.instruction_count++] =
            (pc_instruction){.network = design->conditions[design->condition_of_source[c]].network,
                             .location = plan->setup.layout.locations > 1 ? source->conditions[c].cue.location : 0,
                             .cue = source->conditions[c].cue,
                             .question = source->conditions[c].question,
                             .reference = source->conditions[c].reference,
                             .inputs = means};
    }
    return PERCEPT_OK;
}
