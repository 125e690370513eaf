/* Writing a run's tables. */
#include <string.h>

#include "analysis/statistics/stats.h"
#include "core/lists.h"
#include "results/formulas/values.h"

enum { DIGITS = 9, PROFILE_DIGITS = 6, PLACE_DIGITS = 12 };

static int digits_of(pc_table_kind table) {
    return table == PC_PROFILES ? PROFILE_DIGITS : DIGITS;
}

percept_status pc_run_table_start(const pc_study *study, const char *file, const char *columns, pc_sink *sink,
                                  pc_table_writer *writer, percept_error *err) {
    pc_arena work = {0};
    const char *names[PC_MOST_RUN_COLUMNS];
    int count = 0;
    pc_names own = {0};
    percept_status status = pc_parse_names(columns, &work, &own, err);
    for (int f = 0; f < study->factor_count; f++)
        names[count++] = study->factors[f].name;
    for (int i = 0; i < own.count; i++)
        names[count++] = own.values[i];
    names[count++] = pc_test_facet(study);
    if (!status)
        status = pc_sink_open_table(sink, file, (pc_names){names, count}, writer, err);
    writer->output.durable = true; /* the journal is removed once the tables are written */
    pc_arena_free(&work);
    return status;
}

pc_field *pc_group_fields(const pc_study *study, int group, pc_field row[PC_MOST_RUN_COLUMNS]) {
    for (int f = 0; f < study->factor_count; f++)
        row[f] = pc_text_field(pc_group_level(study, group, f));
    return row + study->factor_count;
}

/* One group's cells of one table, with the labels of their conditions. */
typedef struct {
    int group;
    pc_cells cells;
    const char **labels;
} group_rows;

static group_rows gather(const pc_data *data, int group, pc_table_kind table, pc_arena *arena) {
    group_rows rows = {.group = group};
    for (const pc_cell *cell = data->first[group]; cell; cell = cell->next)
        if (cell->key.table == table && !cell->unreached)
            pc_cells_add(&rows.cells, cell, arena);
    rows.labels = PC_NEW(arena, const char *, rows.cells.count);
    for (int i = 0; rows.labels && i < rows.cells.count; i++)
        rows.labels[i] = pc_key_label(data->study, &rows.cells.items[i]->key, arena);
    return arena->failed ? (group_rows){0} : rows;
}

static pc_field *key_fields(const pc_study *study, const pc_key *key, const char *label, pc_field *field) {
    *field++ = pc_text_field(pc_key_phase(study, key));
    *field++ = pc_whole_field(key->step);
    *field++ = pc_text_field(label);
    if (key->table != PC_COUNTS)
        *field++ = pc_text_field(key->measure);
    if (key->table != PC_MEASURES)
        *field++ = pc_number_field(key->at, PLACE_DIGITS);
    return field;
}

static void add_observer_rows(const pc_study *study, const group_rows *rows, int observer, pc_table_writer *writer) {
    pc_field row[PC_MOST_RUN_COLUMNS], *const after_factors = pc_group_fields(study, rows->group, row);
    *after_factors = pc_whole_field(observer + 1);
    for (int i = 0; i < rows->cells.count; i++) {
        const pc_cell *cell = rows->cells.items[i];
        if (isnan(cell->values[observer]))
            continue;
        pc_field *field = key_fields(study, &cell->key, rows->labels[i], after_factors + 1);
        *field++ = cell->totals ? pc_whole_field(cell->values[observer])
                                : pc_number_field(cell->values[observer], digits_of(cell->key.table));
        if (cell->totals)
            *field++ = pc_whole_field(cell->totals[observer]);
        *field = pc_text_field(pc_key_test(study, &cell->key));
        pc_table_writer_add(writer, row);
    }
}

static void add_summary_rows(const pc_data *data, const group_rows *rows, pc_table_writer *writer) {
    pc_field row[PC_MOST_RUN_COLUMNS], *const after_factors = pc_group_fields(data->study, rows->group, row);
    for (int i = 0; i < rows->cells.count; i++) {
        const pc_cell *cell = rows->cells.items[i];
        pc_arena work = {0};
        const pc_reals sample = pc_cells_sample(data, (pc_cells){&cell, 1}, &work);
        pc_field *field = key_fields(data->study, &cell->key, rows->labels[i], after_factors);
        *field++ = pc_number_field(pc_mean(sample), DIGITS);
        *field++ = pc_number_field(pc_sd(sample), DIGITS);
        *field++ = pc_whole_field(sample.count);
        *field = pc_text_field(pc_key_test(data->study, &cell->key));
        pc_table_writer_add(writer, row);
        writer->failed |= work.failed;
        pc_arena_free(&work);
    }
}

static percept_status write_table(const pc_data *data, pc_sink *sink, pc_table_kind table, bool summary,
                                  percept_error *err) {
    const pc_table_layout layout =
        summary ? (pc_table_layout){.file = "summary.csv", .columns = "phase,step,condition,measure,mean,sd,n"}
                : pc_table_layouts[table];
    pc_table_writer writer;
    if (pc_run_table_start(data->study, layout.file, layout.columns, sink, &writer, err))
        return pc_failed(err);
    for (int group = 0; group < data->study->group_count && !writer.failed; group++) {
        pc_arena work = {0};
        const group_rows rows = gather(data, group, table, &work);
        if (summary)
            add_summary_rows(data, &rows, &writer);
        for (int k = 0; !summary && k < data->study->observers; k++)
            add_observer_rows(data->study, &rows, k, &writer);
        writer.failed |= work.failed;
        pc_arena_free(&work);
    }
    return pc_table_writer_close(&writer, PERCEPT_OK, err);
}

static bool has_cells(const pc_data *data, pc_table_kind table) {
    for (int group = 0; group < data->study->group_count; group++)
        for (const pc_cell *cell = data->first[group]; cell; cell = cell->next)
            if (cell->key.table == table)
                return true;
    return false;
}

percept_status pc_data_write(const pc_data *data, pc_sink *sink, percept_error *err) {
    for (pc_table_kind table = PC_MEASURES; table < PC_TABLES; table++)
        if ((table == PC_MEASURES || has_cells(data, table)) && write_table(data, sink, table, false, err))
            return pc_failed(err);
    return write_table(data, sink, PC_MEASURES, true, err);
}

static void copy_as_written(const pc_cell *cell, pc_data *copy) {
    pc_key key = cell->key;
    key.at = pc_round_to_digits(key.at, PLACE_DIGITS);
    pc_cell *copied = NULL;
    for (int k = 0; k < copy->study->observers; k++) {
        if (isnan(cell->values[k]) || (!copied && !(copied = pc_data_cell(copy, key))))
            continue;
        copied->values[k] = pc_round_to_digits(cell->values[k], digits_of(key.table));
        if (cell->totals)
            copied->totals[k] = cell->totals[k];
    }
}

percept_status pc_data_as_written(const pc_data *data, pc_arena *arena, pc_data *copy, percept_error *err) {
    const pc_study *study = data->study;
    if (pc_data_make(study, arena, copy, err))
        return pc_failed(err);
    memcpy(copy->stopped, data->stopped, sizeof *data->stopped * study->group_count * study->observers);
    for (pc_table_kind table = PC_MEASURES; table < PC_TABLES; table++)
        for (int group = 0; group < study->group_count; group++)
            for (const pc_cell *cell = data->first[group]; cell; cell = cell->next)
                if (cell->key.table == table)
                    copy_as_written(cell, copy);
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}
