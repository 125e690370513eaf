/* The shapes and entries of a MAT-file's arrays. */
#include "core/tables/mat.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "core/files/encoding.h"

static size_t count_of(const matvar_t *value) {
    return value->dims[0] * value->dims[1];
}

bool pc_mat_is_readable(const matvar_t *value) {
    if (!value || value->rank != 2 || !value->dims || value->isComplex || value->dims[0] > INT32_MAX ||
        value->dims[1] > INT32_MAX)
        return false;
    const enum matio_classes kind = value->class_type;
    return kind == MAT_C_CELL || kind == MAT_C_STRUCT || kind == MAT_C_CHAR ||
           (kind >= MAT_C_DOUBLE && kind <= MAT_C_UINT64);
}

void pc_mat_fields_add(pc_mat_fields *fields, const char *name, matvar_t *value, pc_arena *arena) {
    if (!name || !pc_mat_is_readable(value))
        return;
    for (int i = 0; i < fields->count; i++)
        if (!strcmp(fields->items[i].name, name))
            return;
    pc_mat_field *items = pc_arena_grow(arena, fields->items, fields->count, sizeof *items);
    if (!items)
        return;
    fields->items = items;
    items[fields->count++] = (pc_mat_field){.name = name, .value = value};
}

size_t pc_mat_characters(const matvar_t *value) {
    return value->class_type == MAT_C_CHAR && value->dims[0] == 1 ? value->dims[1] : 0;
}

matvar_t *pc_mat_cell(matvar_t *cells, size_t index) {
    matvar_t *cell = cells->data && index < count_of(cells) ? ((matvar_t **)cells->data)[index] : NULL;
    return pc_mat_is_readable(cell) ? cell : NULL;
}

bool pc_mat_holds_structs(matvar_t *value) {
    const matvar_t *first = value->class_type == MAT_C_CELL ? pc_mat_cell(value, 0) : value;
    return first && first->class_type == MAT_C_STRUCT;
}

bool pc_mat_is_matrix(const matvar_t *value) {
    return value->class_type != MAT_C_CHAR && value->class_type != MAT_C_STRUCT && value->dims[0] > 1 &&
           value->dims[1] > 1;
}

size_t pc_mat_length(const matvar_t *value) {
    if (count_of(value) == 0)
        return 0;
    const bool by_rows =
        value->class_type == MAT_C_CHAR || (pc_mat_is_matrix(value) && value->class_type != MAT_C_CELL);
    return by_rows ? value->dims[0] : count_of(value);
}

pc_mat_fields pc_mat_element(const pc_matio *matio, matvar_t *structs, size_t index, pc_arena *arena) {
    pc_mat_fields fields = {0};
    if (structs->class_type == MAT_C_CELL) {
        structs = pc_mat_cell(structs, index);
        index = 0;
    }
    if (!structs || structs->class_type != MAT_C_STRUCT || !structs->data || index >= count_of(structs))
        return fields;
    char *const *names = matio->field_names(structs);
    for (unsigned i = 0; names && i < matio->field_count(structs); i++)
        pc_mat_fields_add(&fields, names[i], matio->field(structs, i, index), arena);
    return fields;
}

static double number_at(const matvar_t *value, size_t index) {
    switch (value->data_type) {
    case MAT_T_DOUBLE:
        return ((const double *)value->data)[index];
    case MAT_T_SINGLE:
        return ((const float *)value->data)[index];
    case MAT_T_INT8:
        return ((const int8_t *)value->data)[index];
    case MAT_T_UINT8:
        return ((const uint8_t *)value->data)[index];
    case MAT_T_INT16:
        return ((const int16_t *)value->data)[index];
    case MAT_T_UINT16:
        return ((const uint16_t *)value->data)[index];
    case MAT_T_INT32:
        return ((const int32_t *)value->data)[index];
    case MAT_T_UINT32:
        return ((const uint32_t *)value->data)[index];
    case MAT_T_INT64:
        return (double)((const int64_t *)value->data)[index];
    case MAT_T_UINT64:
        return (double)((const uint64_t *)value->data)[index];
    default:
        return NAN;
    }
}

/* Characters are stored by column, in one byte or two. A single row may be UTF-8 of any length. */
static void add_characters(const matvar_t *value, size_t row, pc_text *text) {
    const size_t size = value->data_size, rows = value->dims[0];
    const size_t units = size ? value->nbytes / size : 0;
    pc_text characters = {0};
    for (size_t i = row; i < units; i += rows)
        pc_text_bytes(&characters, (const char *)value->data + i * size, size);
    int guessed_line;
    percept_error undecodable;
    if (!pc_decode(&characters, "",
                   size == 1   ? "UTF-8"
                   : size == 2 ? "UTF-16LE"
                               : "UTF-32LE",
                   &guessed_line, &undecodable))
        pc_text_add(text, pc_text_string(&characters));
    else
        pc_text_add(text, "?");
    text->failed |= characters.failed;
    pc_text_free(&characters);
}

void pc_mat_entry(matvar_t *value, size_t index, pc_text *text) {
    if (value->class_type == MAT_C_CELL) {
        matvar_t *cell = pc_mat_cell(value, index);
        for (int depth = 0; cell && cell->class_type == MAT_C_CELL && count_of(cell) == 1 && depth < PC_MAT_MOST_DEPTH;
             depth++)
            cell = pc_mat_cell(cell, 0);
        if (!cell || cell->class_type == MAT_C_CELL || pc_mat_length(cell) != 1)
            return;
        value = cell;
        index = 0;
    }
    if (!value->data || value->class_type == MAT_C_STRUCT)
        return;
    if (value->class_type == MAT_C_CHAR) {
        add_characters(value, index, text);
        return;
    }
    const bool stored = (index + 1) * value->data_size <= value->nbytes;
    const double number = stored ? number_at(value, index) : NAN;
    if (isfinite(number))
        pc_text_number(text, number, value->data_type == MAT_T_SINGLE ? 7 : 15);
    else
        pc_text_add(text, isnan(number) ? "NaN" : number > 0 ? "Inf" : "-Inf");
}
