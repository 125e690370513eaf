/* The cells of a sheet, a MAT-file's variable or a turned table, on their way to CSV, so that one reader serves all.
 * Start from `pc_grid grid = {.arena = arena}`. Faults are remembered, and reported by pc_grid_write. */
#ifndef PERCEPT_CORE_TABLES_GRID_H
#define PERCEPT_CORE_TABLES_GRID_H

#include "core/number.h"
#include "core/text.h"

typedef struct {
    int row, column;
    const char *text;
} pc_grid_cell;

typedef struct {
    pc_arena *arena;
    pc_grid_cell *cells;
    size_t count, bytes;
    int rows, columns;
    const char **names; /* of the columns made by pc_grid_column */
    bool too_large;
} pc_grid;

/* Rows and columns count from 0, and may come in any order. The text is copied; an empty one is passed over. */
void pc_grid_set(pc_grid *grid, int row, int column, const char *text);

/* The column that has this name in row 0, which is added if it is new. Such a grid must get all its columns so. */
int pc_grid_column(pc_grid *grid, const char *name);

/* Compares two cells by the order of reading, and puts the cells in that order. */
int pc_grid_order(const void *first, const void *second);
void pc_grid_sort(pc_grid *grid);

/* True if one row of a sorted grid has every name. Numbers among them are passed over, but one must be a word. */
bool pc_grid_has_header(const pc_grid *grid, pc_names names);

/* Row n becomes line n + 1, with a cell for every column. Messages start with `name`. */
percept_status pc_grid_write(pc_grid *grid, const char *name, pc_text *csv, percept_error *err);

/* Appends a cell, in quotation marks if it needs them, and with spaces for its line breaks. */
void pc_csv_add_cell(pc_text *csv, const char *cell);

#endif
