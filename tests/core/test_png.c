#include <arpa/inet.h>
#include <libdeflate.h>
#include <math.h>
#include <png.h>
#include <string.h>

#include "core/files/huffman.h"
#include "core/files/npy.h"
#include "core/files/png.h"
#include "core/random.h"
#include "tests/support/check.h"
#include "tests/support/fuzz.h"

static void png_keeps_values_to_half_a_step_and_clips_the_rest(void **state) {
    percept_error err;
    const char *path = pc_arena_printf(*state, "%s/a.png", scratch_folder(*state));
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    for (int trial = 0; trial < 40; trial++) {
        const pc_shape shape = {1 + pc_rng_below(&rng, 60), 1 + pc_rng_below(&rng, 60), trial % 2 ? 3 : 1};
        const int bits = trial & 2 ? 16 : 8;
        float *values = PC_NEW(*state, float, pc_shape_size(shape)), *read;
        for (size_t i = 0; i < pc_shape_size(shape); i++)
            values[i] = trial & 4 ? pc_rng_normal(&rng) : 3.0 * i / pc_shape_size(shape) - 1.5;
        pc_shape found;
        assert_ok(pc_png_write(path, shape, values, -1, 1, bits, &err));
        assert_ok(pc_png_read(path, 0, *state, &found, &read, &err));
        assert_memory_equal(&found, &shape, sizeof shape);
        for (size_t i = 0; i < pc_shape_size(shape); i++)
            assert_near(read[i], fmin(1, fmax(0, (values[i] + 1) / 2)), 0.51 / ((1 << bits) - 1));
    }
}

enum { ROWS = 9, COLUMNS = 11, PIXELS = ROWS * COLUMNS };

/* Has libpng write random samples of that kind, and gives each pixel's red, green, blue and alpha. */
static void write_kind(const char *path, int type, int bits, int interlace, pc_rng *rng, double pixels[PIXELS][4]) {
    FILE *stream = fopen(path, "wb");
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, stream);
    png_set_IHDR(png, info, COLUMNS, ROWS, bits, type, interlace, 0, 0);
    png_set_gAMA(png, info, 0.3);
    png_color palette[256];
    png_byte alphas[256], bytes[ROWS][8 * COLUMNS], *rows[ROWS];
    for (int i = 0; i < 256; i++) {
        palette[i] = (png_color){i, 255 - i, 7 * i};
        alphas[i] = 255 - 3 * i;
    }
    if (type == PNG_COLOR_TYPE_PALETTE) {
        png_set_PLTE(png, info, palette, 1 << bits);
        png_set_tRNS(png, info, alphas, 1 << bits, NULL);
    }
    const int channels = png_get_channels(png, info), top = (1 << bits) - 1;
    png_byte *at = NULL;
    for (int i = 0; i < PIXELS; i++) {
        if (i % COLUMNS == 0)
            at = rows[i / COLUMNS] = bytes[i / COLUMNS];
        int v[4] = {0};
        for (int k = 0; k < channels; k++) {
            v[k] = (int)pc_rng_below(rng, top + 1);
            if (bits == 16)
                *at++ = v[k] >> 8;
            *at++ = (png_byte)v[k];
        }
        for (int k = 0; k < 3; k++)
            pixels[i][k] = type == PNG_COLOR_TYPE_PALETTE ? ((png_byte *)&palette[v[0]])[k] / 255.0
                                                          : (double)v[channels < 3 ? 0 : k] / top;
        pixels[i][3] = type == PNG_COLOR_TYPE_PALETTE ? alphas[v[0]] / 255.0
                       : channels % 2                 ? 1
                                                      : (double)v[channels - 1] / top;
    }
    png_write_info(png, info);
    png_set_packing(png);
    png_write_image(png, rows);
    png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
    assert_int_equal(fclose(stream), 0);
}

static void every_kind_of_png_is_read(void **state) {
    static const struct {
        int type, least_bits, most_bits;
    } kinds[] = {{PNG_COLOR_TYPE_GRAY, 1, 16},
                 {PNG_COLOR_TYPE_PALETTE, 1, 8},
                 {PNG_COLOR_TYPE_GA, 8, 16},
                 {PNG_COLOR_TYPE_RGB, 8, 16},
                 {PNG_COLOR_TYPE_RGBA, 8, 16}};
    percept_error err;
    const char *path = pc_arena_printf(*state, "%s/a.png", scratch_folder(*state));
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    for (int i = 0; i < 2 * PC_COUNT(kinds); i++)
        for (int bits = kinds[i / 2].least_bits; bits <= kinds[i / 2].most_bits; bits *= 2) {
            double pixels[PIXELS][4];
            write_kind(path, kinds[i / 2].type, bits, i % 2, &rng, pixels);
            pc_shape shape;
            float *read;
            assert_ok(pc_png_read(path, 0.25f, *state, &shape, &read, &err));
            const int channels = kinds[i / 2].type & PNG_COLOR_MASK_COLOR ? 3 : 1;
            assert_memory_equal(&shape, (&(pc_shape){ROWS, COLUMNS, channels}), sizeof shape);
            for (int k = 0; k < PIXELS * channels; k++) {
                const double *pixel = pixels[k / channels];
                assert_near(read[k], pixel[k % channels] * pixel[3] + 0.25 * (1 - pixel[3]), 1e-6);
            }
        }
}

static void npy_images_are_read_back(void **state) {
    percept_error err;
    const char *path = pc_arena_printf(*state, "%s/a.npy", scratch_folder(*state));
    const double values[] = {1, -2, 3.5, 4, 5, 6, NAN};
    pc_shape shape;
    float *read;
    assert_ok(pc_npy_write(path, PC_FLOAT64, 3, (size_t[]){2, 1, 3}, values, &err));
    assert_ok(pc_npy_read_image(path, *state, &shape, &read, &err));
    assert_memory_equal(&shape, (&(pc_shape){2, 1, 3}), sizeof shape);
    for (int i = 0; i < 6; i++)
        assert_near(read[i], values[i], 0);
    assert_ok(pc_npy_write(path, PC_FLOAT64, 1, (size_t[]){6}, values, &err));
    assert_refused(pc_npy_read_image(path, *state, &shape, &read, &err), "must have the shape");
    assert_ok(pc_npy_write(path, PC_FLOAT64, 2, (size_t[]){3, 2}, values + 1, &err));
    assert_refused(pc_npy_read_image(path, *state, &shape, &read, &err), "not finite, in row 3");
}

/* Geometric frequencies make the deepest trees, and 0 bits a stream of one byte repeated. */
static void huffman_streams_unpack_and_come_close_to_the_entropy(void **state) {
    struct libdeflate_decompressor *reader = libdeflate_alloc_decompressor();
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    for (int trial = 0; trial < 100; trial++) {
        const size_t size = 1 + pc_rng_below(&rng, trial % 3 ? 9 : 200000);
        const int bits = trial % 10, geometric = bits == 9;
        uint8_t *bytes = PC_NEW(*state, uint8_t, size), *unpacked = PC_NEW(*state, uint8_t, size);
        uint8_t *packed = PC_NEW(*state, uint8_t, pc_huffman_bound(size));
        for (size_t i = 0; i < size; i++)
            bytes[i] =
                geometric ? (uint32_t)__builtin_ctz(pc_rng_next(&rng) | 1u << 31) : pc_rng_below(&rng, 1u << bits);
        const size_t length = pc_huffman_pack(bytes, size, packed);
        assert_int_equal(libdeflate_zlib_decompress(reader, packed, length, unpacked, size, NULL), 0);
        assert_memory_equal(bytes, unpacked, size);
        assert_true(length < 160 + size * (geometric ? 2.05 : bits + 1.01 / (1 << bits)) / 8);
    }
    libdeflate_free_decompressor(reader);
}

/* Mends the chunks' checksums, so that damage reaches the decoder. */
static void mend_checksums(pc_text *png) {
    for (size_t at = 8; at + 12 <= png->length;) {
        uint32_t word;
        memcpy(&word, png->data + at, 4);
        const size_t length = ntohl(word);
        if (at + 12 + length > png->length)
            return;
        word = htonl(libdeflate_crc32(0, png->data + at + 4, length + 4));
        memcpy(png->data + at + 8 + length, &word, 4);
        at += 12 + length;
    }
}

static void damaged_files_are_read_or_refused_by_name(void **state) {
    static const char *const words[] = {"PLTE", "tRNS", "IDAT", "IEND", "(", ")", "8192, ", "'<f8'", "'shape': ("};
    percept_error err;
    const char *path = pc_arena_printf(*state, "%s/damaged", scratch_folder(*state));
    const float values[24] = {0.5f, 1, 0.25f, [20] = 1};
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    for (int is_png = 0; is_png < 2; is_png++) {
        assert_ok(is_png ? pc_png_write(path, (pc_shape){2, 4, 3}, values, 0, 1, 8, &err)
                         : pc_npy_write(path, PC_FLOAT32, 2, (size_t[]){4, 6}, values, &err));
        pc_text sample = {0};
        assert_ok(pc_file_read(path, 1000, &sample, &err));
        int refused = 0;
        for (int round = 0; round < fuzz_rounds(500); round++) {
            pc_text damaged = {0};
            fuzz_mutate(&rng, sample.data, sample.length, (pc_names){words, PC_COUNT(words)}, &damaged);
            if (is_png)
                mend_checksums(&damaged);
            assert_ok(pc_file_write(path, &damaged, &err));
            pc_arena arena = {0};
            pc_shape shape;
            float *read;
            const percept_status status = is_png ? pc_png_read(path, 0, &arena, &shape, &read, &err)
                                                 : pc_npy_read_image(path, &arena, &shape, &read, &err);
            if (status)
                assert_refused(status, path);
            else
                assert_true(isfinite(read[pc_shape_size(shape) - 1]));
            refused += status != PERCEPT_OK;
            pc_arena_free(&arena);
            pc_text_free(&damaged);
        }
        assert_true(refused > 0);
        pc_text_free(&sample);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(png_keeps_values_to_half_a_step_and_clips_the_rest),
                                       arena_test(every_kind_of_png_is_read), arena_test(npy_images_are_read_back),
                                       arena_test(huffman_streams_unpack_and_come_close_to_the_entropy),
                                       arena_test(damaged_files_are_read_or_refused_by_name)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
