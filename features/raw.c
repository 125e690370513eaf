/* The stage that passes the image on as it is. */
#include "features/stage.h"

static const pc_param params[] = {PC_NORMALISE_PARAM("false"), {NULL}};

static percept_status make(const pc_stage_display *display, pc_arena *arena, pc_stage *stage, percept_error *err) {
    (void)arena, (void)err;
    stage->output = display->shape;
    stage->low = display->black;
    stage->high = display->white;
    return PERCEPT_OK;
}

const pc_stage_type pc_raw_stage = {.name = "raw",
                                    .help = "the pixels or coordinates themselves",
                                    .params = params,
                                    .settings_size = sizeof(pc_stage_settings),
                                    .linear = true,
                                    .make = make};
