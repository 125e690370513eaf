#include "features/filters.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/lanes.h"
#include "core/numerics.h"
#include "core/suggest.h"
#include "features/stages.h"

struct percept_stage {
    pc_arena arena;
    pc_shape image;
    pc_stage stage;
    float *scratch;
};

static percept_status find_type(const char *name, const pc_stage_type **type, percept_error *err) {
    pc_suggestion suggestion = {.given = name};
    for (int i = 0; (*type = pc_stage_types[i]); i++) {
        if (!strcmp((*type)->name, name))
            return PERCEPT_OK;
        pc_suggest(&suggestion, (*type)->name);
    }
    return pc_refuse_unknown(&suggestion, "feature stage", err);
}

static percept_status apply_setting(const pc_param *table, const char *setting, void *settings, pc_arena *arena,
                                    percept_error *err) {
    const size_t length = strcspn(setting, "=");
    pc_suggestion suggestion = {.given = pc_arena_strndup(arena, setting, length)};
    if (!suggestion.given)
        return pc_no_memory(err);
    if (!setting[length])
        return pc_refuse(err, "'%.80s' is not KEY=VALUE", setting);
    if (!strcmp(suggestion.given, "match"))
        return pc_refuse(err, "'match' needs an experiment's examples; give the settings themselves");
    const pc_param *param = pc_param_find(table, suggestion.given);
    if (param)
        return pc_param_set(param, setting + length + 1, settings, arena, err);
    for (param = table; param->name; param++)
        pc_suggest(&suggestion, param->name);
    return pc_refuse_unknown(&suggestion, "setting", err);
}

static percept_status make(const char *name, const char *const *list, const pc_stage_display *display,
                           percept_stage *made, percept_error *err) {
    pc_arena *arena = &made->arena;
    const pc_stage_type *type;
    if (find_type(name, &type, err))
        return pc_failed(err);
    void *settings = pc_arena_alloc(arena, 1, type->settings_size);
    if (!settings)
        return pc_no_memory(err);
    if (pc_param_defaults(type->params, settings, arena, err))
        return pc_failed(err);
    for (; list && *list; list++)
        if (apply_setting(type->params, *list, settings, arena, err))
            return pc_failed(err);
    if (pc_stage_make(type, settings, display, arena, &made->stage, err))
        return pc_failed(err);
    made->image = display->shape;
    made->scratch = pc_stage_scratch(&made->stage, arena);
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

percept_status percept_stage_new(const char *type, const char *const *settings, int rows, int columns, double black,
                                 double white, percept_stage **stage, percept_error *err) {
    if (rows < 1 || columns < 1 || rows > PC_MAX_SIDE || columns > PC_MAX_SIDE)
        return pc_refuse(err, "an image has 1 to %d rows and columns, not %d by %d", PC_MAX_SIDE, rows, columns);
    if (!(black < white && isfinite(white - black)))
        return pc_refuse(err, "black (%g) must be below white (%g)", black, white);
    if (!(*stage = calloc(1, sizeof **stage)))
        return pc_no_memory(err);
    pc_numerics_prepare();
    const pc_stage_display display = {.shape = {rows, columns, 1}, .black = black, .white = white, .locations = 1};
    if (!make(type, settings, &display, *stage, err))
        return PERCEPT_OK;
    percept_stage_free(*stage);
    *stage = NULL;
    return pc_failed(err);
}

void percept_stage_shape(const percept_stage *stage, int *rows, int *columns) {
    *rows = stage->stage.output.rows;
    *columns = stage->stage.output.columns;
}

percept_status percept_stage_apply(percept_stage *stage, const float *image, float *features, percept_error *err) {
    for (size_t i = 0; i < pc_shape_size(stage->image); i++)
        if (!isfinite(image[i]))
            return pc_refuse(err, "an image has a value that is not finite");
    const pc_cue middle = {.row = stage->image.rows / 2, .column = stage->image.columns / 2};
    pc_stage_apply(&stage->stage, image, middle, stage->scratch, features);
    if (pc_stage_normalises(&stage->stage))
        pc_normalise(features, pc_shape_size(stage->stage.output));
    return PERCEPT_OK;
}

void percept_stage_free(percept_stage *stage) {
    if (stage)
        pc_arena_free(&stage->arena);
    free(stage);
}
