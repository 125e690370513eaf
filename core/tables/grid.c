#include "core/tables/grid.h"

#include <stdlib.h>
#include <string.h>

#include "core/files/unpack.h"
#include "core/suggest.h"
#include "core/tables/state.h"

void pc_grid_set(pc_grid *grid, int row, int column, const char *text) {
    if (!text || !*text || grid->too_large)
        return;
    grid->rows = row < grid->rows ? grid->rows : row + 1;
    grid->columns = column < grid->columns ? grid->columns : column + 1;
    grid->bytes += strlen(text) + sizeof *grid->cells;
    grid->too_large = grid->bytes + (double)grid->rows * grid->columns > PC_MAX_UNPACKED_BYTES ||
                      grid->columns > PC_TABLE_MAX_COLUMNS;
    pc_grid_cell *cells = pc_arena_grow(grid->arena, grid->cells, grid->count, sizeof *cells);
    const char *kept = pc_arena_strdup(grid->arena, text);
    if (!cells || !kept)
        return;
    grid->cells = cells;
    cells[grid->count++] = (pc_grid_cell){.row = row, .column = column, .text = kept};
}

int pc_grid_column(pc_grid *grid, const char *name) {
    if (!name || !*name || grid->too_large || grid->arena->failed)
        return 0;
    const int known = pc_names_find((pc_names){grid->names, grid->columns}, name), column = grid->columns;
    if (known >= 0)
        return known;
    const char **names = pc_arena_grow(grid->arena, grid->names, column, sizeof *names);
    if (!names || !(names[column] = pc_arena_strdup(grid->arena, name)))
        return 0;
    grid->names = names;
    pc_grid_set(grid, 0, column, name);
    return column;
}

int pc_grid_order(const void *first, const void *second) {
    const pc_grid_cell *a = first, *b = second;
    return a->row != b->row ? a->row - b->row : a->column - b->column;
}

void pc_grid_sort(pc_grid *grid) {
    for (size_t i = 1; i < grid->count; i++)
        if (pc_grid_order(&grid->cells[i - 1], &grid->cells[i]) > 0) {
            qsort(grid->cells, grid->count, sizeof *grid->cells, pc_grid_order);
            return;
        }
}

static bool row_has(const pc_grid_cell *first, const pc_grid_cell *end, const char *name) {
    while (first < end && !pc_names_alike(first->text, name))
        first++;
    return first < end;
}

bool pc_grid_has_header(const pc_grid *grid, pc_names names) {
    for (size_t first = 0, end = 0; first < grid->count && grid->cells[first].row < PC_SAMPLE_ROWS; first = end) {
        while (end < grid->count && grid->cells[end].row == grid->cells[first].row)
            end++;
        int words = 0, found = 0;
        for (int i = 0; i < names.count; i++) {
            const bool word = !pc_cell_is_number(names.values[i]);
            words += word;
            found += word && row_has(grid->cells + first, grid->cells + end, names.values[i]);
        }
        if (words && found == words)
            return true;
    }
    return false;
}

static void add_on_one_line(pc_text *csv, const char *text, bool doubling_quotes) {
    for (;; text++) {
        const size_t plain = strcspn(text, doubling_quotes ? "\r\n\"" : "\r\n");
        pc_text_bytes(csv, text, plain);
        if (!*(text += plain))
            return;
        pc_text_add(csv, *text == '"' ? "\"\"" : " ");
    }
}

void pc_csv_add_cell(pc_text *csv, const char *cell) {
    const char *quote = strpbrk(cell, ",\"#%") ? "\"" : "";
    pc_text_add(csv, quote);
    add_on_one_line(csv, cell, true);
    pc_text_add(csv, quote);
}

percept_status pc_grid_write(pc_grid *grid, const char *name, pc_text *csv, percept_error *err) {
    if (grid->arena->failed)
        return pc_no_memory(err);
    if (grid->too_large)
        return grid->columns > PC_TABLE_MAX_COLUMNS
                   ? pc_refuse(err, "%s: has more than the limit of %d columns", name, PC_TABLE_MAX_COLUMNS)
                   : pc_refuse_unpacked_size(name, err);
    pc_grid_sort(grid);
    pc_text_clear(csv);
    size_t next = 0;
    for (int row = 0; row < grid->rows; row++)
        for (int column = 0; column < grid->columns; column++) {
            const pc_grid_cell place = {.row = row, .column = column};
            const char *text = "";
            while (next < grid->count && !pc_grid_order(&grid->cells[next], &place))
                text = grid->cells[next++].text;
            /* A single column may hold whole lines, where a spreadsheet did not know their separator. */
            if (grid->columns == 1)
                add_on_one_line(csv, text, false);
            else
                pc_csv_add_cell(csv, text);
            pc_text_add(csv, column + 1 < grid->columns ? "," : "\n");
        }
    pc_text_bytes(csv, "", 0);
    return csv->failed ? pc_no_memory(err) : PERCEPT_OK;
}
