/* Reading a run's tables back. */
#include <math.h>
#include <string.h>

#include "core/files/file.h"
#include "core/lists.h"
#include "core/tables/table.h"
#include "results/tables/data.h"

const char *pc_cell_unguarded(const char *cell) {
    return cell + (cell[0] == '\'' && cell[1] && strchr("=+-@", cell[1]));
}

static bool is_group(const pc_study *study, const char *const *cells, int group) {
    for (int f = 0; f < study->factor_count; f++)
        if (strcmp(pc_group_level(study, group, f), pc_cell_unguarded(cells[f])) != 0)
            return false;
    return true;
}

percept_status pc_row_group(const pc_study *study, const pc_table *table, int *group, percept_error *err) {
    for (int tried = 0; tried < study->group_count; tried++, *group = (*group + 1) % study->group_count)
        if (is_group(study, table->cells, *group))
            return PERCEPT_OK;
    return pc_refuse(err, "%s:%d: the experiment has no such group", table->name, table->line);
}

percept_status pc_row_whole(const pc_table *table, int column, int min, int max, int *value, percept_error *err) {
    double number;
    if (!pc_parse_real(table->cells[column], &number) || number != floor(number) || number < min || number > max)
        return pc_refuse(err, "%s:%d: %s must be a whole number from %d to %d, not '%.40s'", table->name, table->line,
                         table->header.values[column], min, max, table->cells[column]);
    *value = (int)number;
    return PERCEPT_OK;
}

percept_status pc_run_table_open(const pc_study *study, const char *folder, pc_table_layout layout, pc_arena *arena,
                                 pc_table *table, percept_error *err) {
    const char *path = pc_arena_printf(arena, "%s/%s", folder, layout.file);
    pc_names columns;
    if (!path || pc_parse_names(layout.columns, arena, &columns, err))
        return pc_no_memory(err);
    if (pc_table_open(path, (pc_table_options){.strict = true}, arena, table, err))
        return pc_failed(err);
    const int factors = study->factor_count, known = factors + columns.count;
    bool expected = table->header.count == known || (layout.has_tests && table->header.count == known + 1 &&
                                                     !strcmp(table->header.values[known], pc_test_facet(study)));
    for (int i = 0; expected && i < known; i++)
        expected = !strcmp(pc_cell_unguarded(table->header.values[i]),
                           i < factors ? study->factors[i].name : columns.values[i - factors]);
    if (!expected)
        return pc_refuse(err, "%s:1: the columns must be the experiment's factors, then %s", path, layout.columns);
    return pc_table_next(table, err);
}

static percept_status read_real(const pc_table *table, int column, double *value, percept_error *err) {
    if (pc_parse_real(table->cells[column], value))
        return PERCEPT_OK;
    return pc_refuse(err, "%s:%d: %s must be a number, not '%.40s'", table->name, table->line,
                     table->header.values[column], table->cells[column]);
}

static percept_status read_row(pc_data *data, const pc_table *table, pc_key *key, percept_error *err) {
    const int first = data->study->factor_count, last = first + (key->table == PC_MEASURES ? 5 : 6);
    const char *test = last + 1 < table->header.count ? pc_cell_unguarded(table->cells[last + 1]) : "";
    const bool counts = key->table == PC_COUNTS;
    int observer, correct = 0, total = 0;
    double value = INFINITY;
    const char *phase = pc_cell_unguarded(table->cells[first + 1]), *label = pc_cell_unguarded(table->cells[first + 3]);
    key->measure = counts ? "correct" : pc_cell_unguarded(table->cells[first + 4]);
    if (pc_row_group(data->study, table, &key->group, err) ||
        pc_row_whole(table, first, 1, data->study->observers, &observer, err) ||
        pc_row_whole(table, first + 2, 0, 1 << 30, &key->step, err) ||
        (key->table != PC_MEASURES && read_real(table, first + (counts ? 4 : 5), &key->at, err)) ||
        (counts && (pc_row_whole(table, last, 0, 1 << 30, &total, err) ||
                    pc_row_whole(table, last - 1, 0, total, &correct, err))) ||
        (!counts && *table->cells[last] && read_real(table, last, &value, err)))
        return pc_failed(err);
    if (pc_key_place(data->study, phase, label, test, key, err))
        return pc_failed_at(err, "%s:%d", table->name, table->line);
    pc_cell *cell = pc_data_cell(data, *key);
    if (!cell)
        return pc_no_memory(err);
    if (!isnan(cell->values[observer - 1]))
        return pc_refuse(err, "%s:%d: this row repeats an earlier one", table->name, table->line);
    cell->values[observer - 1] = counts ? correct : value;
    if (counts)
        cell->totals[observer - 1] = total;
    return PERCEPT_OK;
}

static percept_status read_table(pc_data *data, const char *folder, pc_table_kind kind, pc_arena *work,
                                 percept_error *err) {
    const char *path = pc_arena_printf(work, "%s/%s", folder, pc_table_layouts[kind].file);
    if (path && kind != PC_MEASURES && !(pc_study_fills(data->study, kind) && pc_file_exists(path)))
        return PERCEPT_OK;
    pc_table table;
    if (pc_run_table_open(data->study, folder, pc_table_layouts[kind], work, &table, err))
        return pc_failed(err);
    for (pc_key key = {.table = kind}; table.cells;)
        if (read_row(data, &table, &key, err) || pc_table_next(&table, err))
            return pc_failed(err);
    return PERCEPT_OK;
}

percept_status pc_data_read(pc_data *data, const char *folder, percept_error *err) {
    percept_status status = PERCEPT_OK;
    for (pc_table_kind kind = PC_MEASURES; !status && kind < PC_TABLES; kind++) {
        pc_arena work = {0};
        status = read_table(data, folder, kind, &work, err);
        pc_arena_free(&work);
    }
    return status;
}
