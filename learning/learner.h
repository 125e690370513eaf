/* The interface that every learner stands behind. A learner is a constant pc_learner_type; an observer is one state
 * made from it, used by one thread. */
#ifndef PERCEPT_LEARNING_LEARNER_H
#define PERCEPT_LEARNING_LEARNER_H

#include "core/cancel.h"
#include "core/channels.h"
#include "core/measure.h"
#include "core/param.h"
#include "core/random.h"
#include "core/shape.h"

enum { PC_MAX_BATCH = 512, PC_MAX_NETWORKS = 16, PC_MAX_WEIGHTS = 1 << 26 };

/* Some inputs, each of one image. A learner is never told their levels, and their classes only as feedback. */
typedef struct {
    int count;
    const float *lanes;       /* whole blocks, as in core/lanes.h; NULL unless the learner takes lanes */
    const float *const *rows; /* each input, if there are no lanes */
    const int *networks;      /* which of the learner's networks answers, from 0 */
    const int *locations;     /* that were cued, as in the setup's layout */
    const int *patterns;      /* inputs with the same number are identical; -1 for a noisy input */
    bool answers_suffice;     /* nothing will be learnt, and only the evidence's sign is used */
} pc_batch;

typedef struct {
    int answer;     /* the class, from 0 */
    float evidence; /* with two classes: for class 1 over class 0, so its sign is the answer */
} pc_response;

enum { PC_NOT_TOLD = -1 };

typedef struct {
    const int *told; /* each input's class, as the feedback has it, or PC_NOT_TOLD; only unsupervised rules act then */
    bool passive;    /* an exposure: no answer was asked for */
    bool just_answered; /* the last call was `respond`, on this very batch and about to learn */
    unsigned frozen;    /* bit i keeps stage i from learning */
} pc_lesson;

/* What a person is shown before an experiment: one condition's noiseless inputs, at its easiest level. */
typedef struct {
    int network, location; /* as in the setup's layout */
    pc_cue cue;
    const char *question; /* such as "orientation"; NULL if it has no name */
    double reference;     /* that an orientation is judged against, in degrees */
    const float *inputs;  /* the mean for each class, one after another */
} pc_instruction;

typedef struct {
    const void *settings;
    pc_shape input;
    pc_channel_layout layout;
    const pc_instruction *instructions; /* if it takes them; none for an observer that is about to be loaded */
    int instruction_count;
    double low, high;         /* the inputs' usual range */
    double pixels_per_degree; /* of the stimuli; 0 if they have no such scale */
    pc_cancel cancel;
    int classes, pattern_count, largest_batch;
    const void *shared; /* what `prepare` made; NULL for an observer whose arrays are about to be loaded */
} pc_learner_setup;

/* Part of an observer's state, for saving, loading and export. */
typedef struct {
    const char *name;
    void *data;
    bool doubles; /* otherwise floats */
    int rank, extents[4];
    int pitch; /* values from one run of the last extent to the next; 0 if they follow on */
} pc_array;

typedef struct {
    pc_array *items;
    int count;
} pc_arrays;

/* A failed allocation marks the arena. */
void pc_arrays_add(pc_arrays *arrays, pc_array array, pc_arena *arena);

/* What a learner says of its own weights: one number, or one for each position. */
typedef struct {
    const char *name;
    double value;
    const float *profile;
    int profile_length;
} pc_reading;

/* How an experiment trains a learner, with a bit for each stage. */
typedef struct {
    unsigned learning, taught; /* not frozen in some batch; and in some batch with feedback */
    bool starts_saved;
    bool has_shared_input; /* as in the layout */
} pc_learner_use;

typedef struct {
    const char *name, *help;
    const pc_param *params;
    size_t settings_size;
    pc_names stages;                 /* the parts that can be frozen */
    const pc_measure_info *measures; /* that `read_weights` may give; optional */
    const char *networks_param;      /* the parameter that gives it several networks, if it can have them */
    const char *notice;              /* what every report must say of it, or NULL */
    bool takes_instructions;
    bool is_outside; /* its state is the caller's, so its observers run one at a time, and cannot be saved */
    bool takes_lanes;
    bool learns_in_batches;   /* otherwise it learns from each trial before it answers the next */
    bool represents_in_place; /* its representation has the shape of its input */

    /* Refuses inputs or settings that the learner cannot work with, and gives its number of networks. */
    percept_status (*check)(const pc_learner_setup *setup, int *networks, percept_error *err);

    /* Optional: the stages that these settings leave out. */
    unsigned (*absent_stages)(const void *settings);
    /* The stages that these settings let learn with no feedback. */
    unsigned (*unsupervised_stages)(const void *settings);
    /* Optional: why a parameter can have no effect, in words that follow "since"; NULL if it can have one. */
    const char *(*why_idle)(const void *settings, const char *parameter, pc_learner_use use);

    /* Optional: work done once for all observers, on up to `examples` training inputs. Its result depends only on
     * the parameters nested under the key `prepared_by`. */
    const char *prepared_by;
    int examples;
    percept_status (*prepare)(const pc_learner_setup *setup, const pc_batch *examples, pc_rng *rng, pc_arena *arena,
                              const void **shared, percept_error *err);

    /* NULL if memory ran out. */
    void *(*create)(const pc_learner_setup *setup, pc_rng *rng, pc_arena *arena);

    /* Optional, after that. It may point `*room` at memory for a whole batch, in which the inputs are then drawn. */
    percept_status (*start)(void *state, float **room, percept_error *err);

    /* Answers each input, and learns nothing. This and `learn` give PERCEPT_FAILED, naming the rate, if the weights
     * have diverged. */
    percept_status (*respond)(void *state, const pc_batch *batch, bool about_to_learn, pc_rng *rng,
                              pc_response *responses, percept_error *err);
    percept_status (*learn)(void *state, const pc_batch *batch, pc_lesson lesson, pc_rng *rng, percept_error *err);

    /* Everything that `create` draws or `learn` changes. */
    void (*arrays)(void *state, pc_arena *arena, pc_arrays *arrays);

    /* The rest are optional. */
    void (*reset_optimiser)(void *state);
    /* From 0 to 1, how near the last response was to a class, for a learner that can be partly right. */
    double (*reward)(const void *state, int label);
    pc_reading (*read_weights)(const void *state);
    /* The input as the learner's perceptual stage gives it, trial after trial, in the arena. NULL without memory. */
    float *(*represent)(void *state, const pc_batch *batch, pc_arena *arena, int *size);
    /* The input as the learner would redraw it, likewise. */
    float *(*reconstruct)(void *state, const pc_batch *batch, pc_arena *arena);
} pc_learner_type;

/* True if the parameter is the one named, or is nested under it. */
bool pc_parameter_is_under(const char *parameter, const char *name);

#endif
