/* What the files of the MAT-file reader share. Other code needs only core/tables/table.h. */
#ifndef PERCEPT_CORE_TABLES_MAT_H
#define PERCEPT_CORE_TABLES_MAT_H

#include <matio.h>

#include "core/tables/parts.h"

enum { PC_MAT_MOST_DEPTH = 8 }; /* structs that lie deeper are passed over */

/* matio is loaded when a MAT-file is met, since it brings HDF5, which would double every command's start-up time. */
typedef struct {
    __typeof__(Mat_LogInitFunc) *set_log;
    __typeof__(Mat_Open) *open;
    __typeof__(Mat_Close) *close;
    __typeof__(Mat_VarReadNextInfo) *read_next_header;
    __typeof__(Mat_VarGetSize) *size_of;
    __typeof__(Mat_VarReadDataAll) *read_data;
    __typeof__(Mat_VarFree) *free;
    __typeof__(Mat_VarGetNumberOfFields) *field_count;
    __typeof__(Mat_VarGetStructFieldnames) *field_names;
    __typeof__(Mat_VarGetStructFieldByIndex) *field;
} pc_matio;

typedef struct {
    const char *name;
    matvar_t *value;
} pc_mat_field;

typedef struct {
    pc_mat_field *items;
    int count;
} pc_mat_fields;

/* Does nothing if the list has that name, or the value cannot be read. */
void pc_mat_fields_add(pc_mat_fields *fields, const char *name, matvar_t *value, pc_arena *arena);

/* False for objects, sparse and complex arrays, and arrays of more than two dimensions. */
bool pc_mat_is_readable(const matvar_t *value);
/* A struct, a struct array, or a cell array of structs. */
bool pc_mat_holds_structs(matvar_t *value);
/* Numbers or cells in more than one row and column. */
bool pc_mat_is_matrix(const matvar_t *value);
/* How many trials the value would fill: a vector's length, or the rows of a matrix or of text. */
size_t pc_mat_length(const matvar_t *value);

/* The length of one row of characters, as keys are often kept; 0 for other values. */
size_t pc_mat_characters(const matvar_t *value);
/* A cell array's entry, or NULL if it cannot be read. */
matvar_t *pc_mat_cell(matvar_t *cells, size_t index);

/* The fields of one of the structs that a value holds. */
pc_mat_fields pc_mat_element(const pc_matio *matio, matvar_t *structs, size_t index, pc_arena *arena);

/* Appends an entry as text: a number, a cell that holds one or a text, or a row of characters. */
void pc_mat_entry(matvar_t *value, size_t index, pc_text *text);

typedef struct {
    matvar_t *value;      /* a matrix or several structs; NULL for one struct or the workspace */
    pc_mat_fields fields; /* of that one */
    pc_mat_fields around; /* single values that hold for all its trials */
} pc_mat_table;

typedef struct {
    pc_matio matio;
    mat_t *handle;
    matvar_t **variables;
    int variable_count;
    const char *name;
    const pc_table_options *options;
    pc_arena *arena;
    pc_mat_table *tables;
    const char **names;
    int count;
} pc_mat;

percept_status pc_mat_read_table(void *source, int index, pc_grid *grid, pc_text *remarks, percept_error *err);

#endif
