/* Where an experiment's stimuli come from.
 *
 * A source lists items, each with a condition, a level and a right answer. A trial takes an item, perhaps at another
 * level, and shows a frame in each of its intervals. A frame is a noiseless image, and the noise to add to it. That
 * image is one of the source's listed patterns, which are rendered and filtered once, or else a weighted sum of a few
 * terms, each of which a linear feature stage need filter only once. */
#ifndef PERCEPT_STIMULI_SOURCES_SOURCE_H
#define PERCEPT_STIMULI_SOURCES_SOURCE_H

#include <stdint.h>

#include "core/channels.h"
#include "stimuli/noise.h"
#include "stimuli/spreads.h"

enum { PC_MAX_ITEMS = 200000, PC_MAX_CLASSES = 32, PC_MAX_INTERVALS = 2, PC_UNLISTED = -1, PC_TERM_VALUES = 14 };

typedef struct {
    int condition;
    double level; /* 0 if the source has no levels */
    int label;    /* the right answer, from 0 */
    int pattern;  /* items that look the same may share one; PC_UNLISTED if it is composed for each trial */
    /* Relative chances of being drawn. A held-out image has no training weight. */
    double training_weight, test_weight;
    int variant; /* for the source's own use */
} pc_item;

typedef struct {
    double weight;
    double values[PC_TERM_VALUES]; /* for the source's own use; equal bytes give equal images */
} pc_frame_term;

typedef struct {
    int pattern, term_count; /* a listed pattern, or PC_UNLISTED and terms */
    pc_cue cue;
    pc_noise noise;
    pc_frame_term terms[2];
} pc_frame;

typedef enum { PC_AS_USUAL, PC_HIGHER_IS_EASIER, PC_HIGHER_IS_HARDER } pc_level_direction;

/* Every source's settings start with these. */
typedef struct {
    pc_reals levels;
    const char *level_sets;
    int higher_is; /* a pc_level_direction */
    pc_names randomise, rove;
    int intervals; /* 0 is 1 */
    double level;  /* a trial's, if it sets no parameter */
} pc_task_settings;

// clang-format off
#define PC_TASK_PARAM(name, kind, fallback, min, max, unit, help) \
    {#name, kind, offsetof(pc_task_settings, name), fallback, min, max, unit, help, PC_PER_CONDITION | PC_LATER}
#define PC_TASK_PARAMS \
    PC_TASK_PARAM(level_sets, PC_TEXT, "", 0, 0, "", "the numeric parameter that a trial's level sets; by default the task's own"), \
    PC_TASK_PARAM(higher_is, PC_CHOICE, "usual", 0, 0, "usual|easier|harder", "what a higher level is; usually easier, but for noise"), \
    PC_TASK_PARAM(randomise, PC_NAMES, "", 0, 0, "", "parameters drawn for each image, as NAME=REACH either way, or phase"), \
    PC_TASK_PARAM(rove, PC_NAMES, "", 0, 0, "", "the same, but drawn once for both intervals of a trial")
#define PC_INTERVALS_PARAM \
    PC_TASK_PARAM(intervals, PC_INT, "1", 1, PC_MAX_INTERVALS, "", "with 2, the answer is the interval that holds class 1")
/* For sources whose stimuli have no levels of their own to set. */
#define PC_LATER_LEVELS_PARAM PC_TASK_PARAM(levels, PC_REALS, "", -1e9, 1e9, "", "the values of the parameter that level_sets names")
// clang-format on

/* A condition as the experiment gives it, and then as the open source has it. */
typedef struct {
    const char *name;
    const void *settings; /* the source's, with this condition's overrides */

    const pc_param *level_param; /* what the level sets; NULL for the source's own kind of level */
    const char *level_unit;
    bool higher_is_harder;
    bool takes_any_level; /* not only those of its items */
    bool listed;          /* at their own levels, its items show their patterns in `noise` */
    int intervals;
    pc_spreads each_image, each_trial;
    const char *question; /* that the observer is asked, such as "orientation"; NULL if the source has no name for it */
    double reference;     /* of an orientation task, in degrees */
    pc_cue cue;
    pc_noise noise;
} pc_source_condition;

typedef struct pc_source_type pc_source_type;

typedef struct {
    const pc_source_type *type;
    const pc_source_condition *conditions;
    int condition_count;
    bool cued_tile_only; /* an image that is a column of tiles is cut to the one that holds the stimulus */
    int location_count;
    int threads; /* that `open` may use */

    /* The type's `open` sets the rest. */
    pc_shape shape; /* a plain vector is one row */
    int classes;
    pc_names labels;      /* the classes' names; none if they have only numbers */
    const pc_item *items; /* in the order that a phase with `order: listed` shows them */
    int item_count, pattern_count;
    double pixels_per_degree; /* 0 if it has no such scale */
    float background;         /* under the terms */
    const float *noise_scale; /* a factor on the sd of plain noise for each value, or NULL for 1 */
    double black, white;      /* the values that a picture of a stimulus shows as black and white */
    const char *level_unit;   /* of its own kind of level, for axes */
    const char *warnings;     /* lines that the user should see, each ending in a newline; NULL or "" for none */
    uint64_t fingerprint;     /* of all that it read from files; 0 if it read none */
    const void *state;
} pc_source;

/* Every function but `open` is safe from several threads at once. */
struct pc_source_type {
    const char *name, *help;
    const pc_param *params;
    size_t settings_size;

    /* Optional: the parameter that the level sets unless `level_sets` names another, or NULL. */
    const char *(*usual_level)(const void *settings);
    /* Optional: why a condition's parameter can have no effect, in words that follow "since"; or NULL. */
    const char *(*why_idle)(const void *settings, const char *parameter);

    /* Optional, for an open source: fills in a condition's question, its reference, and its cue's tile and pixel. */
    void (*instruct)(const pc_source *source, pc_source_condition *condition);

    /* Builds the source in the arena. Parameters that are not PC_PER_CONDITION are equal in all of its conditions. Bad
     * settings and bad files are refused here, before any training. */
    percept_status (*open)(pc_source *source, pc_arena *arena, percept_error *err);
    /* Fills in a zeroed frame with the item as class `label`. The settings hold the trial's level and draws. */
    void (*compose)(const pc_source *source, const void *settings, const pc_item *item, int label, pc_frame *frame);
    /* Writes all values of a listed pattern. */
    percept_status (*render)(const pc_source *source, int pattern, float *out, percept_error *err);
    /* Adds a term to an image with that background. Optional: a source without it shows only its patterns, so its items
     * are repeated at each level of a parameter that `level_sets` names. */
    percept_status (*add_term)(const pc_source *source, const pc_frame_term *term, float background, float *image,
                               percept_error *err);
};

/* Each condition needs only its name and settings. There is at least one. */
percept_status pc_source_open(const pc_source_type *type, const pc_source_condition *conditions, int count,
                              bool cued_tile_only, int threads, pc_arena *arena, pc_source *source, percept_error *err);

/* The direction and the level's unit, which need no open source. An unknown `level_sets` is refused. */
percept_status pc_source_condition_settle(const pc_source_type *type, pc_source_condition *condition,
                                          percept_error *err);

/* The class that an interval shows: with two, class 1 is in the one that is the right answer. */
static inline int pc_class_shown(int answer, int intervals, int interval) {
    return intervals == 1 ? answer : interval == answer;
}

/* Composes one trial's frames, and gives their number. `rng` may be NULL, for the set values of what is drawn. */
int pc_source_frames(const pc_source *source, const pc_item *item, double level, pc_rng *rng,
                     pc_frame frames[PC_MAX_INTERVALS]);

/* Writes a frame's noiseless image. */
percept_status pc_frame_render(const pc_source *source, const pc_frame *frame, float *image, percept_error *err);
/* Writes that with its noise to `noisy`, which may be the same. */
percept_status pc_frame_add_noise(const pc_source *source, const pc_frame *frame, pc_noise_maker *maker, pc_rng *rng,
                                  const float *clean, float *noisy, percept_error *err);

/* For a type's `open`: room for so many zeroed items, which become the source's. */
percept_status pc_source_reserve(pc_source *source, double count, pc_arena *arena, pc_item **items, percept_error *err);

/* An item's noiseless image, as its own class and with nothing drawn at random. */
percept_status pc_item_render(const pc_source *source, const pc_item *item, float *out, percept_error *err);

/* For items of one condition. */
static inline bool pc_item_is_easier(const pc_source *source, const pc_item *item, const pc_item *than) {
    return source->conditions[item->condition].higher_is_harder ? item->level < than->level : item->level > than->level;
}

static inline const pc_task_settings *pc_task_of(const pc_source_condition *condition) {
    return condition->settings;
}

#endif
