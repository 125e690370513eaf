/* The extent of an image, a feature map or a vector. Values are stored row by row, channels innermost. */
#ifndef PERCEPT_CORE_SHAPE_H
#define PERCEPT_CORE_SHAPE_H

#include <stddef.h>

enum { PC_MAX_SIDE = 8192 }; /* the most rows or columns that an image may have */

typedef struct {
    int rows, columns, channels;
} pc_shape;

static inline size_t pc_shape_size(pc_shape shape) {
    return (size_t)shape.rows * (size_t)shape.columns * (size_t)shape.channels;
}

#endif
