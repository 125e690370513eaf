/* The coloured shapes of Granato et al. (2022): four colours, four shapes and four sizes. */
#ifndef PERCEPT_STIMULI_SHAPES_H
#define PERCEPT_STIMULI_SHAPES_H

#include "core/number.h"
#include "stimuli/render.h"

enum { PC_SHAPES_SIDE = 28, PC_SHAPES_CLASSES = 4 };

/* What an observer sorts by, in the order of PC_SHAPES_RULES. */
enum { PC_BY_COLOUR, PC_BY_SHAPE, PC_BY_SIZE };
#define PC_SHAPES_RULES "colour|shape|size"

/* The study's four colours come first. */
extern const pc_names pc_shape_names, pc_colour_names;

typedef struct {
    percept_outline outline;
    double width, height; /* pixels, in an image of PC_SHAPES_SIDE */
    double low, high;     /* the background, and a colour's brightest channel */
} pc_shape_recipe;

/* Size 0 is the largest. */
pc_shape_recipe pc_shape_recipe_for(int shape, int size);

/* The shape, centred and upright, in one of pc_colour_names. */
percept_shape pc_shape_from(pc_shape_recipe recipe, int colour);

#endif
