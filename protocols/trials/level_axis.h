/* The axis on which a method works. Its places are levels or their logarithms, turned if need be so that they rise with
 * ease. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_LEVEL_AXIS_H
#define PERCEPT_PROTOCOLS_TRIALS_LEVEL_AXIS_H

#include <math.h>
#include <stdbool.h>

/* With zeros, places are the levels themselves. */
typedef struct {
    bool log, turned;
    double shift;
} pc_level_axis;

static inline double pc_place_of_level(pc_level_axis axis, double level) {
    const double value = axis.log ? log10(level) : level;
    return (axis.turned ? -value : value) + axis.shift;
}

static inline double pc_level_at_place(pc_level_axis axis, double place) {
    const double value = axis.turned ? axis.shift - place : place - axis.shift;
    return axis.log ? pow(10, value) : value;
}

#endif
