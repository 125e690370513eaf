/* NumPy's .npy files, in format 1.0, little-endian and in C order. */
#ifndef PERCEPT_CORE_FILES_NPY_H
#define PERCEPT_CORE_FILES_NPY_H

#include "core/files/output.h"
#include "core/shape.h"

typedef enum { PC_FLOAT32 = 4, PC_FLOAT64 = 8 } pc_npy_type; /* the bytes in a value */

/* Writes an array of floats or doubles with `rank` extents, the last varying fastest. */
percept_status pc_npy_write(const char *path, pc_npy_type type, int rank, const size_t *extents, const void *values,
                            percept_error *err);

/* For an array too large to hold: opens the file and writes its header. The caller writes the values and commits. */
percept_status pc_npy_open(pc_output *output, const char *path, pc_npy_type type, int rank, const size_t *extents,
                           percept_error *err);

/* Reads a finite float32 or float64 array of rows by columns, or rows by columns by 1 or 3 channels. */
percept_status pc_npy_read_image(const char *path, pc_arena *arena, pc_shape *shape, float **values,
                                 percept_error *err);

#endif
