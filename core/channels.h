/* How an input is laid out, and where an observer is told to look. */
#ifndef PERCEPT_CORE_CHANNELS_H
#define PERCEPT_CORE_CHANNELS_H

#include "core/number.h"

/* A person is told where the stimulus will be, and so is a model. */
typedef struct {
    int location;    /* which of the experiment's distinct places, from 0 */
    int tile;        /* from 1; 0 if the image has none */
    int row, column; /* its pixel */
} pc_cue;

/* An input is an equal block of rows for each location, of which only the cued one is not 0, and then perhaps one that
 * all locations share. Most have just one block. */
typedef struct {
    int locations;
    bool shared;
    pc_reals angles; /* of its columns, in degrees anticlockwise from vertical; none if they are not orientations */
} pc_channel_layout;

#endif
