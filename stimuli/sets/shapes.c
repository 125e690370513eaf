/* Sets of coloured shapes, whose values are luminances. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/suggest.h"
#include "stimuli/sets/image.h"
#include "stimuli/shapes.h"

enum {
    RESOLUTION,
    BACKGROUND,
    FOREGROUND,
    X,
    Y,
    ANGLE,
    JITTER,
    NOISE,
    SIZE,
    SIZE_CLASS,
    SHAPE,
    COLOUR,
    X_MOVE,
    Y_MOVE
};

const pc_param pc_set_shapes_params[] = {
    PC_SET_LIST(RESOLUTION, "resolution", "28", 1, PC_MAX_SIDE, "pixels", "the side of the image"),
    PC_SET_LIST(BACKGROUND, "background", "", 0, 1, "", "luminance; by default the study's, from 0.04 to 0.14"),
    PC_SET_LIST(FOREGROUND, "foreground", "", 0, 1, "",
                "luminance of a named colour's lit channels; by default the study's, from 0.8 to 0.91"),
    PC_SET_LIST(X, "x", "0", -PC_MAX_SIDE, PC_MAX_SIDE, PC_LENGTH, "position, right of the centre"),
    PC_SET_LIST(Y, "y", "0", -PC_MAX_SIDE, PC_MAX_SIDE, PC_LENGTH, "position, above the centre"),
    PC_SET_LIST(ANGLE, "angle", "0", -360, 360, "degrees", "anticlockwise"),
    PC_SET_LIST(JITTER, "jitter", "0", 0, PC_MAX_SIDE, PC_LENGTH, "each image moves by up to this much on each axis"),
    PC_SET_LIST(NOISE, "noise", "0", 0, 100, "", "the sd of the noise on each channel, where black to white is 1"),
    PC_SET_LIST(SIZE, "size", "", 0.001, PC_MAX_SIDE, PC_LENGTH,
                "the shape's height; by default the study's four, scaled to the resolution"),
    PC_SET_LIST(SIZE_CLASS, "size_class", "0..3", 0, 3, "", "which of the study's sizes, from the largest"),
    PC_SET_WORDS(SHAPE, "shape", "square,circle,bar,triangle", "outlines"),
    PC_SET_WORDS(COLOUR, "colour", "green,red,blue,yellow",
                 "those, cyan, magenta, white, or three luminances as #RRGGBB"),
    {"rule", PC_CHOICE, PC_SET_AT(rule), "colour", 0, 0, PC_SHAPES_RULES, "what the manifest's label stands for"},
    PC_SET_IMAGE_PARAMS,
    {NULL}};

static bool is_hex_colour(const char *word) {
    return word[0] == '#' && strlen(word) == 7 && strspn(word + 1, "0123456789abcdefABCDEF") == 6;
}

static const char *word_of(const pc_set *set, const pc_set_item *item, int list) {
    return set->settings.lists[list].words.values[item->at[list]];
}

static pc_shape_recipe study_recipe(const pc_set *set, const pc_set_item *item) {
    return pc_shape_recipe_for(pc_names_find(pc_shape_names, word_of(set, item, SHAPE)), (int)item->values[SIZE_CLASS]);
}

static percept_status prepare(pc_set *set, percept_error *err) {
    pc_set_list *lists = set->settings.lists;
    if (lists[SIZE].reals.count && !lists[SIZE_CLASS].given)
        lists[SIZE_CLASS].reals.count = 1;
    int index;
    for (int i = 0; i < lists[SHAPE].words.count; i++)
        if (pc_names_require(pc_shape_names, lists[SHAPE].words.values[i], "shape", &index, err))
            return pc_failed(err);
    for (int i = 0; i < lists[COLOUR].words.count; i++) {
        const char *colour = lists[COLOUR].words.values[i];
        if (!is_hex_colour(colour) && pc_names_require(pc_colour_names, colour, "colour", &index, err))
            return pc_failed(err);
    }
    if (pc_set_require_whole(set, RESOLUTION, err) || pc_set_require_whole(set, SIZE_CLASS, err))
        return pc_failed(err);
    return pc_set_prepare_images(set, err);
}

static percept_status describe(const pc_set *set, pc_set_item *item, percept_error *err) {
    (void)err;
    const pc_set_settings *s = &set->settings;
    const pc_shape_recipe recipe = study_recipe(set, item);
    double *v = item->values;
    v[BACKGROUND] = isnan(v[BACKGROUND]) ? recipe.low : v[BACKGROUND];
    v[FOREGROUND] = isnan(v[FOREGROUND]) ? recipe.high : v[FOREGROUND];
    v[SIZE] = isnan(v[SIZE]) ? recipe.height * v[RESOLUTION] / PC_SHAPES_SIDE : v[SIZE];
    if (v[JITTER] > 0) {
        pc_rng rng = pc_rng_stream(s->seed, 0, item->index, "jitter");
        v[X_MOVE] = v[JITTER] * (2 * pc_rng_uniform(&rng) - 1);
        v[Y_MOVE] = v[JITTER] * (2 * pc_rng_uniform(&rng) - 1);
    }
    const int by_size = s->lists[SIZE].reals.count ? SIZE : SIZE_CLASS;
    item->label = item->at[s->rule == PC_BY_COLOUR ? COLOUR : s->rule == PC_BY_SHAPE ? SHAPE : by_size];
    snprintf(item->condition, sizeof item->condition, "all");
    item->shape = (pc_shape){v[RESOLUTION], v[RESOLUTION], 3};
    const double cosine = fabs(cos(v[ANGLE] * M_PI / 180)), sine = fabs(sin(v[ANGLE] * M_PI / 180));
    const double width = v[SIZE] * recipe.width / recipe.height;
    const bool round = recipe.outline == PERCEPT_ELLIPSE;
    const double across = round ? width : width * cosine + v[SIZE] * sine,
                 up = round ? v[SIZE] : width * sine + v[SIZE] * cosine;
    item->cropped = fmax(2 * (fabs(v[X]) + v[JITTER]) + across, 2 * (fabs(v[Y]) + v[JITTER]) + up) > v[RESOLUTION] + 1;
    item->outside = fmax(2 * fabs(v[X] + v[X_MOVE]) - across, 2 * fabs(v[Y] + v[Y_MOVE]) - up) > v[RESOLUTION];
    item->centre = item->luminance = item->amplitude = 0.5;
    item->slope = 1;
    item->noise.sd = v[NOISE];
    return PERCEPT_OK;
}

static percept_status draw(const pc_set *set, const pc_set_item *item, float *out, percept_error *err) {
    const double *v = item->values;
    const pc_shape_recipe study = study_recipe(set, item);
    const pc_shape_recipe recipe = {.outline = study.outline,
                                    .width = study.width * v[SIZE] / study.height,
                                    .height = v[SIZE],
                                    .low = v[BACKGROUND],
                                    .high = v[FOREGROUND]};
    const char *colour = word_of(set, item, COLOUR);
    const bool hex = is_hex_colour(colour);
    percept_shape shape = pc_shape_from(recipe, hex ? 0 : pc_names_find(pc_colour_names, colour));
    for (int k = 0; hex && k < 3; k++)
        shape.colour[k] = (strtol(colour + 1, NULL, 16) >> 8 * (2 - k) & 255) / 255.0;
    shape.x = v[X] + v[X_MOVE];
    shape.y = v[Y] + v[Y_MOVE];
    shape.angle = v[ANGLE];
    return percept_shape_draw(&shape, out, item->shape.rows, item->shape.columns, err);
}

static const pc_param derived[] = {{"x_jitter", .unit = PC_LENGTH}, {"y_jitter", .unit = PC_LENGTH}, {NULL}};
const pc_set_kind pc_set_shapes = {.name = "shapes",
                                   .params = pc_set_shapes_params,
                                   .derived = derived,
                                   .prepare = prepare,
                                   .describe = describe,
                                   .draw = draw,
                                   .save = pc_set_save_image};
