#include "stimuli/shapes.h"

#include "stimuli/sources/source.h"

static const char *const shape_names[] = {"square", "circle", "bar", "triangle"};
static const char *const colour_names[] = {"green", "red", "blue", "yellow", "cyan", "magenta", "white"};
static const bool colour_masks[][3] = {{0, 1, 0}, {1, 0, 0}, {0, 0, 1}, {1, 1, 0}, {0, 1, 1}, {1, 0, 1}, {1, 1, 1}};
const pc_names pc_shape_names = {shape_names, PC_COUNT(shape_names)};
const pc_names pc_colour_names = {colour_names, PC_COUNT(colour_names)};

/* Measured on the authors' images. The study's results depend on each image having its own two levels. */
pc_shape_recipe pc_shape_recipe_for(int shape, int size) {
    static const percept_outline outlines[] = {PERCEPT_RECTANGLE, PERCEPT_ELLIPSE, PERCEPT_RECTANGLE, PERCEPT_TRIANGLE};
    static const double measures[PC_SHAPES_CLASSES][PC_SHAPES_CLASSES][4] = {
        {{20.5, 20.5, .07, .84}, {21.5, 21.5, .14, .86}, {11.5, 28, .04, .91}, {20.5, 20.5, .12, .84}},
        {{17, 17, .07, .86}, {19, 19, .14, .86}, {11.5, 25.5, .04, .80}, {17.5, 17.5, .10, .86}},
        {{14, 14, .09, .87}, {15, 15, .13, .86}, {8.5, 20, .09, .88}, {15, 15, .11, .83}},
        {{11.5, 11.5, .04, .83}, {10.5, 10.5, .11, .87}, {5.5, 13.5, .09, .89}, {12, 12, .10, .84}}};
    const double *m = measures[size][shape];
    return (pc_shape_recipe){.outline = outlines[shape], .width = m[0], .height = m[1], .low = m[2], .high = m[3]};
}

percept_shape pc_shape_from(pc_shape_recipe recipe, int colour) {
    percept_shape shape = {.outline = recipe.outline, .width = recipe.width, .height = recipe.height};
    for (int k = 0; k < 3; k++) {
        shape.background[k] = recipe.low;
        shape.colour[k] = colour_masks[colour][k] ? recipe.high : recipe.low;
    }
    return shape;
}

typedef struct {
    pc_task_settings common;
    int rule;
    double noise;
} settings;

static const pc_param params[] = {{"rule", PC_CHOICE, offsetof(settings, rule), "colour", 0, 0, PC_SHAPES_RULES,
                                   "what the four answers depend on", PC_PER_CONDITION},
                                  {"noise", PC_REAL, offsetof(settings, noise), "0", 0, 100, "",
                                   "the sd of the noise on each value; white is 1", PC_PER_CONDITION},
                                  PC_LATER_LEVELS_PARAM,
                                  PC_TASK_PARAMS,
                                  {NULL}};

enum { PATTERNS = PC_SHAPES_CLASSES * PC_SHAPES_CLASSES * PC_SHAPES_CLASSES };

/* A pattern's number is 16 size + 4 shape + colour. */
static int class_of(int pattern, int rule) {
    return (pattern >> 2 * rule) % PC_SHAPES_CLASSES;
}

static percept_status render(const pc_source *source, int pattern, float *out, percept_error *err) {
    const pc_shape_recipe recipe = pc_shape_recipe_for(class_of(pattern, PC_BY_SHAPE), class_of(pattern, PC_BY_SIZE));
    const percept_shape shape = pc_shape_from(recipe, class_of(pattern, PC_BY_COLOUR));
    return percept_shape_draw(&shape, out, source->shape.rows, source->shape.columns, err);
}

static void compose(const pc_source *source, const void *any, const pc_item *item, int label, pc_frame *frame) {
    (void)source, (void)label;
    frame->pattern = item->pattern;
    frame->noise.sd = ((const settings *)any)->noise;
}

static percept_status open_shapes(pc_source *source, pc_arena *arena, percept_error *err) {
    source->shape = (pc_shape){PC_SHAPES_SIDE, PC_SHAPES_SIDE, 3};
    source->classes = PC_SHAPES_CLASSES;
    source->pattern_count = PATTERNS;
    source->white = 1;
    source->level_unit = "";
    pc_item *items;
    if (pc_source_reserve(source, source->condition_count * PATTERNS, arena, &items, err))
        return pc_failed(err);
    for (int c = 0; c < source->condition_count; c++) {
        const settings *s = source->conditions[c].settings;
        for (int pattern = 0; pattern < PATTERNS; pattern++)
            *items++ = (pc_item){.condition = c,
                                 .level = 0,
                                 .label = class_of(pattern, s->rule),
                                 .pattern = pattern,
                                 .training_weight = 1,
                                 .test_weight = 1};
    }
    return PERCEPT_OK;
}

const pc_source_type pc_source_shapes = {.name = "shapes",
                                         .help = "64 coloured shapes, sorted by colour, shape or size",
                                         .params = params,
                                         .settings_size = sizeof(settings),
                                         .open = open_shapes,
                                         .compose = compose,
                                         .render = render};
