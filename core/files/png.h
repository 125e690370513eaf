/* PNG files. Samples are taken as they are stored: gamma and colour-profile chunks are neither read nor written. */
#ifndef PERCEPT_CORE_FILES_PNG_H
#define PERCEPT_CORE_FILES_PNG_H

#include <stdint.h>

#include "core/shape.h"
#include "core/text.h"

/* Reads any kind of PNG, of up to PC_MAX_SIDE a side, as values from 0 to 1 in one channel (grey) or three. A file
 * whose pixels are all grey has one channel however it was stored. Transparent pixels are laid over the grey
 * `backdrop`. A missing, truncated or damaged file is refused by name. */
percept_status pc_png_read(const char *path, float backdrop, pc_arena *arena, pc_shape *shape, float **values,
                           percept_error *err);

/* Appends the bytes of a file with 8-bit samples. The text is marked if memory runs out. */
void pc_png_encode(pc_shape shape, const uint16_t *samples, pc_text *bytes);

/* Writes one channel or three at 8 or 16 bits. Values from `black` to `white` span the range; others are clipped. */
percept_status pc_png_write(const char *path, pc_shape shape, const float *values, double black, double white, int bits,
                            percept_error *err);

/* For writing many files: a compressor and its buffers, for one thread, which last as long as the arena. */
typedef struct pc_png_writer pc_png_writer;

/* Takes images with no more rows, columns or channels than `largest`. NULL if memory ran out. */
pc_png_writer *pc_png_writer_make(pc_shape largest, int bits, pc_arena *arena);

/* Writes samples that run from 0 to 2^bits - 1. */
percept_status pc_png_writer_put(pc_png_writer *writer, const char *path, pc_shape shape, const uint16_t *samples,
                                 percept_error *err);

#endif
