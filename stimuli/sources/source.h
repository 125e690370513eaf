/* Where an experiment's stimuli come from.
 *
 * A source is a finite list of items. A trial draws one item of its condition, level and label by weight, and shows
 * that item's noiseless pattern plus fresh Gaussian noise. Because the patterns are finite, each is rendered and
 * filtered once. */
#ifndef PERCEPT_STIMULI_SOURCES_SOURCE_H
#define PERCEPT_STIMULI_SOURCES_SOURCE_H

#include <stdint.h>

#include "core/param.h"
#include "core/shape.h"

enum { PC_MAX_ITEMS = 200000, PC_MAX_CLASSES = 32 };

typedef struct {
    int condition;
    double level; /* higher is easier; 0 if the source has no levels */
    int label;    /* the right answer, from 0 */
    int pattern;  /* items that look the same may share one */
    /* Relative chances of being drawn. A held-out image has no training weight. */
    double training_weight, test_weight;
} pc_item;

typedef struct pc_source {
    pc_shape shape; /* a plain vector is one row */
    int classes;
    pc_names labels;      /* the classes' names; none if they have only numbers */
    const pc_item *items; /* in the order that a phase with `order: listed` shows them */
    int item_count, pattern_count;
    const double *noise;      /* the sd of the noise on each value, by condition */
    const float *noise_scale; /* a factor on that sd for each value, or NULL for 1 */
    double black, white;      /* the values that a picture of a stimulus shows as black and white */
    const char *level_unit;   /* for axes, such as "degrees" */
    const char *warnings;     /* lines that the user should see, each ending in a newline; NULL or "" for none */
    uint64_t fingerprint;     /* of all that it read from files; 0 if it read none */
    const void *state;
    /* Writes all pc_shape_size(shape) values of a noiseless pattern. Safe from several threads at once. */
    percept_status (*render)(const struct pc_source *source, int pattern, float *out, percept_error *err);
} pc_source;

typedef struct {
    const char *name;
    const void *settings; /* the source's settings with this condition's overrides */
} pc_source_condition;

typedef struct {
    const char *name, *help;
    const pc_param *params;
    size_t settings_size;
    /* Builds the source in the arena. There is at least one condition, and parameters that are not PC_PER_CONDITION
     * are equal in all. Bad settings and bad files are refused here, before any training. */
    percept_status (*open)(const pc_source_condition *conditions, int count, pc_arena *arena, pc_source *source,
                           percept_error *err);
} pc_source_type;

/* For a source's `open`: gives the source `per_condition` zeroed items and a noise sd for each condition. */
percept_status pc_source_reserve(pc_source *source, int conditions, double per_condition, pc_arena *arena,
                                 pc_item **items, double **noise, percept_error *err);

/* Refuses a list of levels that is empty or holds one twice. */
percept_status pc_source_check_levels(pc_reals levels, percept_error *err);

#endif
