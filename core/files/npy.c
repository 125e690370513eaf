#include "core/files/npy.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "values are read and written as they lie in memory");

/* A file starts with these 8 bytes, which end in its version, the length of a Python dictionary in 2 more (4 from
 * version 2 on), and the dictionary. */
static const char magic[8] = "\x93NUMPY\1";
enum { PREAMBLE = 10, ALIGNMENT = 64 };

percept_status pc_npy_open(pc_output *output, const char *path, pc_npy_type type, int rank, const size_t *extents,
                           percept_error *err) {
    if (pc_output_open(output, path, err))
        return pc_failed(err);
    pc_text header = {0};
    pc_text_printf(&header, "{'descr': '<f%d', 'fortran_order': False, 'shape': (", (int)type);
    for (int i = 0; i < rank; i++)
        pc_text_printf(&header, "%zu, ", extents[i]);
    pc_text_add(&header, ")}");
    pc_text_printf(&header, "%*s\n", (int)(ALIGNMENT - 1 - (PREAMBLE + header.length) % ALIGNMENT), "");
    const uint16_t length = (uint16_t)header.length;
    pc_output_write(output, magic, sizeof magic);
    pc_output_write(output, &length, sizeof length);
    pc_output_drain(output, &header);
    pc_text_free(&header);
    return PERCEPT_OK;
}

percept_status pc_npy_write(const char *path, pc_npy_type type, int rank, const size_t *extents, const void *values,
                            percept_error *err) {
    size_t size = type;
    for (int i = 0; i < rank; i++)
        size *= extents[i];
    pc_output output;
    if (pc_npy_open(&output, path, type, rank, extents, err))
        return pc_failed(err);
    pc_output_write(&output, values, size);
    return pc_output_commit(&output, err);
}

static bool parse_shape(const char *header, pc_shape *shape) {
    const char *at = strstr(header, "'shape': (");
    if (!at)
        return false;
    long extents[3] = {0, 0, 1};
    at = strchr(at, '(') + 1;
    for (int rank = 0; *at != ')'; rank++) {
        char *end;
        if (rank == PC_COUNT(extents) || (extents[rank] = strtol(at, &end, 10)) < 1 || extents[rank] > PC_MAX_SIDE)
            return false;
        at = end + strspn(end, ", ");
    }
    *shape = (pc_shape){(int)extents[0], (int)extents[1], (int)extents[2]};
    return shape->columns && (shape->channels == 1 || shape->channels == 3);
}

static percept_status parse_image(pc_text *file, pc_arena *arena, pc_shape *shape, float **values, percept_error *err) {
    enum { VERSION_AT = 6 };
    const int version =
        file->length > PREAMBLE + 2 && !memcmp(file->data, magic, VERSION_AT) ? file->data[VERSION_AT] : 0;
    if (version < 1 || version > 3)
        return pc_refuse(err, "is not a .npy file of format 1.0 to 3.0");
    const size_t preamble = version == 1 ? PREAMBLE : PREAMBLE + 2;
    uint32_t length = 0;
    memcpy(&length, file->data + sizeof magic, preamble - sizeof magic);
    if (!length || file->length - preamble < length)
        return pc_refuse(err, "is truncated");
    char *header = file->data + preamble;
    header[length - 1] = '\0';
    const pc_npy_type type = strstr(header, "'<f4'") ? PC_FLOAT32 : PC_FLOAT64;
    if ((type == PC_FLOAT64 && !strstr(header, "'<f8'")) || !strstr(header, "'fortran_order': False"))
        return pc_refuse(err, "must hold float32 or float64 in C order; save numpy.ascontiguousarray(image, 'f4')");
    if (!parse_shape(header, shape))
        return pc_refuse(err, "must have the shape (rows, columns) or (rows, columns, 3), up to %d a side",
                         PC_MAX_SIDE);
    const size_t count = pc_shape_size(*shape);
    if (file->length - preamble - length < count * type)
        return pc_refuse(err, "is truncated");
    if (!(*values = PC_NEW(arena, float, count)))
        return pc_no_memory(err);
    for (size_t i = 0; i < count; i++) {
        union {
            float narrow;
            double wide;
        } value;
        memcpy(&value, header + length + i * type, type);
        if (!isfinite((*values)[i] = type == PC_FLOAT32 ? value.narrow : (float)value.wide))
            return pc_refuse(err, "holds a value that is not finite, in row %zu", 1 + i / (count / shape->rows));
    }
    return PERCEPT_OK;
}

percept_status pc_npy_read_image(const char *path, pc_arena *arena, pc_shape *shape, float **values,
                                 percept_error *err) {
    pc_text file = {0};
    percept_status status = pc_file_read(path, (size_t)1 << 30, &file, err);
    if (!status && parse_image(&file, arena, shape, values, err))
        status = pc_failed_at(err, "%s", path);
    pc_text_free(&file);
    return status;
}
