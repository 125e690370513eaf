#include "features/stage.h"

#include <string.h>

percept_status pc_stage_make(const pc_stage_type *type, const void *settings, const pc_stage_display *display,
                             pc_arena *arena, pc_stage *stage, percept_error *err) {
    *stage = (pc_stage){
        .type = type, .layout.locations = 1, .settings = pc_arena_copy(arena, settings, type->settings_size)};
    if (!stage->settings)
        return pc_no_memory(err);
    if (type->make(display, arena, stage, err))
        return pc_failed(err);
    if (pc_stage_normalises(stage)) {
        stage->high = 2.5;
        stage->low = -stage->high;
    }
    return PERCEPT_OK;
}

float *pc_stage_scratch(const pc_stage *stage, pc_arena *arena) {
    return stage->type->scratch ? stage->type->scratch(stage, arena) : NULL;
}

void pc_stage_apply(const pc_stage *stage, const float *image, pc_cue cue, float *scratch, float *out) {
    if (stage->type->apply)
        stage->type->apply(stage, image, cue, scratch, out);
    else
        memmove(out, image, pc_shape_size(stage->output) * sizeof *out);
}
