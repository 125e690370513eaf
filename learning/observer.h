/* An observer of the caller's own, which can sit any experiment as the built-in learners do. Public.
 *
 * Give it to a job (commands/job.h), and name it in a model as `learner: {type: outside, name: NAME}`. Its functions
 * are called on the thread that runs the job, for one simulated observer after another. A function that returns
 * PERCEPT_FAILED stops that observer, as diverged weights do; any other failure ends the job with its message.
 *
 * Later releases may add fields to the end of these structs. */
#ifndef PERCEPT_LEARNING_OBSERVER_H
#define PERCEPT_LEARNING_OBSERVER_H

#include <stddef.h>
#include <stdint.h>

#include "core/status.h"

/* What a person is shown before the experiment: each answer without noise, at its easiest. */
typedef struct {
    int task, location;   /* from 0; the task is the experiment's `network` */
    int row, column;      /* the pixel at which to look */
    const char *question; /* such as "orientation"; NULL if it has no name */
    const float *images;  /* the mean image of each class, one after another */
} percept_example;

typedef struct {
    int rows, columns, channels; /* of an image, or of what the model's feature stage makes of one */
    int classes;
    double low, high;         /* the values' usual range; for images, black and white */
    double pixels_per_degree; /* 0 if the stimuli have no such scale */
    uint64_t seed;            /* for all that this observer draws at random */
    int example_count;
    const percept_example *const *examples;
    int room_count; /* how many images `room` must hold */
} percept_observer_setup;

/* Images of one task and location, one after another in the room. They are valid only during the call. */
typedef struct {
    int count, task, location;
    const float *values;
} percept_images;

typedef struct {
    size_t size; /* sizeof(percept_observer) */
    void *context;

    /* Becomes a new observer, who has learnt nothing. It may point `*room` at memory of its own for the images to be
     * drawn in, which must last until the next start or the job's end. */
    percept_status (*start)(void *context, const percept_observer_setup *setup, float **room, percept_error *err);

    /* Learns nothing. With two classes it writes one number for each image, which is above 0 for class 1; of two
     * intervals, the one with the greater is chosen. With more, it writes one for each class, and the greatest wins. */
    percept_status (*answer)(void *context, const percept_images *images, float *evidence, percept_error *err);

    /* Follows each trial of training, and each exposure. `labels` has each image's class as the feedback tells it, or
     * is NULL without feedback. */
    percept_status (*learn)(void *context, const percept_images *images, const int *labels, percept_error *err);
} percept_observer;

#endif
