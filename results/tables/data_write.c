/* Writing a run's tables. */
#include <math.h>

#include "analysis/statistics/stats.h"
#include "core/files/output.h"
#include "results/formulas/values.h"

enum { DIGITS = 9 };

static void add_header(const pc_study *study, const char *columns, pc_text *text) {
    for (int f = 0; f < study->factor_count; f++) {
        pc_text_csv(text, study->factors[f].name);
        pc_text_add(text, ",");
    }
    pc_text_printf(text, "%s,%s\n", columns, pc_test_facet(study));
}

static const char *group_columns(const pc_study *study, int group, pc_arena *arena) {
    pc_text text = {0};
    for (int f = 0; f < study->factor_count; f++) {
        pc_text_csv(&text, pc_group_level(study, group, f));
        pc_text_add(&text, ",");
    }
    return pc_text_keep(&text, arena);
}

static const char *key_columns(const pc_study *study, const pc_key *key, pc_arena *arena) {
    const char *label = pc_key_label(study, key, arena);
    pc_text text = {0};
    pc_text_csv(&text, pc_key_phase(study, key));
    pc_text_printf(&text, ",%d,", key->step);
    pc_text_csv(&text, label ? label : "");
    pc_text_add(&text, ",");
    if (key->table != PC_COUNTS) {
        pc_text_csv(&text, key->measure);
        pc_text_add(&text, ",");
    }
    if (key->table != PC_MEASURES)
        pc_text_printf(&text, "%.12g,", key->at);
    return pc_text_keep(&text, arena);
}

static const char *row_ending(const pc_study *study, const pc_key *key, pc_arena *arena) {
    pc_text text = {0};
    pc_text_add(&text, ",");
    pc_text_csv(&text, pc_key_test(study, key));
    pc_text_add(&text, "\n");
    return pc_text_keep(&text, arena);
}

/* One group's cells of one table, with the columns that their rows share. */
typedef struct {
    const char *factors;
    pc_cells cells;
    const char **keys, **endings;
} group_rows;

static bool gather(const pc_data *data, int group, pc_table_kind table, pc_arena *arena, group_rows *rows) {
    *rows = (group_rows){.factors = group_columns(data->study, group, arena)};
    for (const pc_cell *cell = data->first[group]; cell; cell = cell->next)
        if (cell->key.table == table && !cell->unreached)
            pc_cells_add(&rows->cells, cell, arena);
    rows->keys = PC_NEW(arena, const char *, rows->cells.count);
    rows->endings = PC_NEW(arena, const char *, rows->cells.count);
    for (int i = 0; rows->keys && rows->endings && i < rows->cells.count; i++) {
        rows->keys[i] = key_columns(data->study, &rows->cells.items[i]->key, arena);
        rows->endings[i] = row_ending(data->study, &rows->cells.items[i]->key, arena);
    }
    return !arena->failed;
}

static void add_observer_rows(const group_rows *rows, int observer, pc_text *text) {
    char number[16];
    snprintf(number, sizeof number, "%d,", observer + 1);
    for (int i = 0; i < rows->cells.count; i++) {
        const pc_cell *cell = rows->cells.items[i];
        if (isnan(cell->values[observer]))
            continue;
        pc_text_add(text, rows->factors);
        pc_text_add(text, number);
        pc_text_add(text, rows->keys[i]);
        if (cell->totals)
            pc_text_printf(text, "%d,%d", (int)cell->values[observer], (int)cell->totals[observer]);
        else
            pc_text_number(text, cell->values[observer], cell->key.table == PC_PROFILES ? 6 : DIGITS);
        pc_text_add(text, rows->endings[i]);
    }
}

static void add_summary_rows(const pc_data *data, const group_rows *rows, pc_text *text) {
    for (int i = 0; i < rows->cells.count; i++) {
        pc_arena work = {0};
        const pc_reals sample = pc_cells_sample(data, (pc_cells){&rows->cells.items[i], 1}, &work);
        pc_text_printf(text, "%s%s", rows->factors, rows->keys[i]);
        pc_text_number(text, pc_mean(sample), DIGITS);
        pc_text_add(text, ",");
        pc_text_number(text, pc_sd(sample), DIGITS);
        pc_text_printf(text, ",%d%s", sample.count, rows->endings[i]);
        text->failed |= work.failed;
        pc_arena_free(&work);
    }
}

static percept_status write_table(const pc_data *data, const char *folder, pc_table_kind table, bool summary,
                                  percept_error *err) {
    const pc_table_layout layout =
        summary ? (pc_table_layout){.file = "summary.csv", .columns = "phase,step,condition,measure,mean,sd,n"}
                : pc_table_layouts[table];
    const char *path = pc_arena_printf(data->arena, "%s/%s", folder, layout.file);
    pc_output output;
    if (!path)
        return pc_no_memory(err);
    if (pc_output_open(&output, path, err))
        return pc_failed(err);
    output.durable = true; /* the journal is removed once the tables are written */
    pc_text text = {0};
    add_header(data->study, layout.columns, &text);
    for (int group = 0; group < data->study->group_count && !text.failed; group++) {
        pc_arena work = {0};
        group_rows rows;
        text.failed |= !gather(data, group, table, &work, &rows);
        if (summary && !text.failed)
            add_summary_rows(data, &rows, &text);
        for (int k = 0; !summary && !text.failed && k < data->study->observers; k++) {
            add_observer_rows(&rows, k, &text);
            pc_output_drain(&output, &text);
        }
        pc_arena_free(&work);
    }
    pc_output_drain(&output, &text);
    pc_text_free(&text);
    return pc_output_commit(&output, err);
}

static bool has_cells(const pc_data *data, pc_table_kind table) {
    for (int group = 0; group < data->study->group_count; group++)
        for (const pc_cell *cell = data->first[group]; cell; cell = cell->next)
            if (cell->key.table == table)
                return true;
    return false;
}

percept_status pc_data_write(const pc_data *data, const char *folder, percept_error *err) {
    for (pc_table_kind table = PC_MEASURES; table < PC_TABLES; table++)
        if ((table == PC_MEASURES || has_cells(data, table)) && write_table(data, folder, table, false, err))
            return pc_failed(err);
    return write_table(data, folder, PC_MEASURES, true, err);
}
