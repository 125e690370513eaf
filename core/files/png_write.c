/* The few chunks are laid out here so that the pixels can be packed by libdeflate or, if they are noisy, by
 * core/files/huffman.h. Both are several times faster than the zlib under libpng. */
#include <arpa/inet.h>
#include <libdeflate.h>
#include <math.h>
#include <string.h>

#include "core/files/huffman.h"
#include "core/files/output.h"
#include "core/files/png.h"

struct pc_png_writer {
    struct libdeflate_compressor *compressor;
    int bytes_per_sample;
    uint8_t *lines, *packed;
    size_t packed_size;
    pc_text *file;
};

enum { FILTER_NONE = 0, FILTER_UP = 2 };

static void free_compressor(void *compressor) {
    libdeflate_free_compressor(compressor);
}

pc_png_writer *pc_png_writer_make(pc_shape largest, int bits, pc_arena *arena) {
    pc_png_writer *writer = PC_NEW(arena, pc_png_writer, 1);
    if (!writer || !(writer->compressor = libdeflate_alloc_compressor(3)) ||
        !pc_arena_defer(arena, free_compressor, writer->compressor))
        return NULL;
    writer->bytes_per_sample = bits / 8;
    const size_t size = pc_shape_size(largest) * writer->bytes_per_sample + largest.rows;
    writer->packed_size = pc_huffman_bound(size) + libdeflate_zlib_compress_bound(writer->compressor, 0);
    writer->lines = PC_NEW(arena, uint8_t, size);
    writer->packed = PC_NEW(arena, uint8_t, writer->packed_size);
    writer->file = pc_text_in(arena);
    return writer->lines && writer->packed && writer->file ? writer : NULL;
}

typedef struct {
    bool smooth; /* differences between rows vary less than the values; for noise they vary twice as much */
    bool noisy;  /* few samples equal the one above, so a search for repeats would not pay */
} texture;

static texture sample_texture(pc_shape shape, const uint16_t *samples) {
    enum { STEP = 61 };
    const size_t pitch = (size_t)shape.columns * shape.channels, size = pc_shape_size(shape);
    double count = 0, repeats = 0, sum = 0, squares = 0, differences = 0;
    for (size_t i = pitch; i < size; i += STEP) {
        const double value = samples[i], difference = value - samples[i - pitch];
        count++;
        repeats += difference == 0;
        sum += value;
        squares += value * value;
        differences += difference * difference;
    }
    return (texture){count * differences < count * squares - sum * sum, repeats < 0.5 * count};
}

static void store_bytes(const uint16_t *samples, size_t count, uint8_t *line) {
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        line[i] = (uint8_t)samples[i];
}

static void store_pairs(const uint16_t *samples, size_t count, uint8_t *line) {
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        line[2 * i] = samples[i] >> 8;
        line[2 * i + 1] = (uint8_t)samples[i];
    }
}

static size_t fill_lines(const pc_png_writer *writer, pc_shape shape, const uint16_t *samples, bool smooth) {
    const size_t pitch = (size_t)shape.columns * shape.channels, length = 1 + pitch * writer->bytes_per_sample;
    for (int r = 0; r < shape.rows; r++, samples += pitch) {
        uint8_t *line = writer->lines + r * length;
        *line++ = smooth ? FILTER_UP : FILTER_NONE;
        (writer->bytes_per_sample == 1 ? store_bytes : store_pairs)(samples, pitch, line);
    }
    for (int r = shape.rows - 1; smooth && r > 0; r--) {
        uint8_t *line = writer->lines + r * length;
        const uint8_t *above = line - length;
#pragma omp simd
        for (size_t i = 1; i < length; i++)
            line[i] -= above[i];
    }
    return shape.rows * length;
}

static void put_chunk(pc_text *file, const char *type, const void *data, size_t size) {
    const uint32_t length = htonl((uint32_t)size);
    const uint32_t check = htonl(libdeflate_crc32(libdeflate_crc32(0, type, 4), data, size));
    pc_text_bytes(file, &length, 4);
    pc_text_bytes(file, type, 4);
    pc_text_bytes(file, data, size);
    pc_text_bytes(file, &check, 4);
}

static void encode(pc_png_writer *writer, pc_shape shape, const uint16_t *samples, pc_text *file) {
    const texture kind = sample_texture(shape, samples);
    const size_t length = fill_lines(writer, shape, samples, kind.smooth);
    const size_t size = kind.noisy ? pc_huffman_pack(writer->lines, length, writer->packed)
                                   : libdeflate_zlib_compress(writer->compressor, writer->lines, length, writer->packed,
                                                              writer->packed_size);
    const uint32_t sides[] = {htonl(shape.columns), htonl(shape.rows)};
    uint8_t header[13] = {[8] = 8 * writer->bytes_per_sample, [9] = shape.channels == 3 ? 2 : 0};
    memcpy(header, sides, sizeof sides);
    pc_text_bytes(file, "\x89PNG\r\n\x1a\n", 8);
    put_chunk(file, "IHDR", header, sizeof header);
    put_chunk(file, "IDAT", writer->packed, size);
    put_chunk(file, "IEND", "", 0);
}

percept_status pc_png_writer_put(pc_png_writer *writer, const char *path, pc_shape shape, const uint16_t *samples,
                                 percept_error *err) {
    pc_text_clear(writer->file);
    encode(writer, shape, samples, writer->file);
    return pc_file_write(path, writer->file, err);
}

void pc_png_encode(pc_shape shape, const uint16_t *samples, pc_text *bytes) {
    pc_arena work = {0};
    pc_png_writer *writer = pc_png_writer_make(shape, 8, &work);
    if (writer)
        encode(writer, shape, samples, bytes);
    bytes->failed |= !writer;
    pc_arena_free(&work);
}

percept_status pc_png_write(const char *path, pc_shape shape, const float *values, double black, double white, int bits,
                            percept_error *err) {
    pc_arena arena = {0};
    pc_png_writer *writer = pc_png_writer_make(shape, bits, &arena);
    uint16_t *samples = PC_NEW(&arena, uint16_t, pc_shape_size(shape));
    for (size_t i = 0; samples && i < pc_shape_size(shape); i++)
        samples[i] = (uint16_t)lround(((1 << bits) - 1) * fmin(1, fmax(0, (values[i] - black) / (white - black))));
    const percept_status status =
        writer && samples ? pc_png_writer_put(writer, path, shape, samples, err) : pc_no_memory(err);
    pc_arena_free(&arena);
    return status;
}
