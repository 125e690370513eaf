#include "results/reports/endpoints.h"

#include <math.h>
#include <string.h>

#include "analysis/statistics/stats.h"
#include "core/suggest.h"
#include "results/reports/findings.h"
#include "results/tables/samples.h"

pc_names pc_recorded_measures(const pc_data *data, pc_arena *arena) {
    const char **names = NULL;
    int count = 0;
    for (int group = 0; group < data->study->group_count; group++)
        for (const pc_cell *cell = data->first[group]; cell; cell = cell->next) {
            if (cell->key.table != PC_MEASURES || pc_names_find((pc_names){names, count}, cell->key.measure) >= 0)
                continue;
            if (!(names = pc_arena_grow(arena, names, count, sizeof *names)))
                return (pc_names){0};
            names[count++] = cell->key.measure;
        }
    return (pc_names){names, count};
}

bool pc_measure_is_derived(const pc_study *study, const char *measure) {
    for (int i = 0; i < study->derived_count; i++)
        if (!strcmp(study->derived[i].name, measure))
            return true;
    return false;
}

static bool is_baseline(const pc_data *data, const pc_cell *cell) {
    return pc_cell_baseline(data, cell) == pc_cell_beside(data, cell, "threshold");
}

pc_cells pc_select_improvements(const pc_data *data, pc_arena *arena) {
    const pc_cells ends = pc_select_measure(data, "improvement", PC_PHASE_ENDS, arena);
    pc_cells later = {0};
    for (int i = 0; i < ends.count; i++)
        if (!is_baseline(data, ends.items[i]))
            pc_cells_add(&later, ends.items[i], arena);
    return later;
}

/* The condition, with the test where another series measures the same of it. */
static const char *row_name(const pc_study *study, const pc_cell *cell, pc_arena *arena) {
    const pc_quantity quantity = pc_key_quantity(study, &cell->key);
    const char *condition = pc_key_condition(study, &cell->key);
    if (cell->key.test < 0 || cell->series == pc_test_series(quantity, pc_first_test(quantity, -1)))
        return condition;
    const char *name = pc_arena_printf(arena, "%s/%s", condition, pc_key_test(study, &cell->key));
    return name ? name : "";
}

static pc_reals sample_of(const pc_data *data, const pc_cell *cell, pc_arena *arena) {
    return pc_cells_sample(data, (pc_cells){&cell, cell != NULL}, arena);
}

/* Says how many observers it rests on if that is not all. */
static void add_estimate(pc_sheet *sheet, const pc_data *data, const pc_cell *cell) {
    const pc_reals sample = sample_of(data, cell, sheet->arena);
    pc_sheet_estimate(sheet, sample);
    if (cell && !cell->of_group && sample.count < data->study->observers && !sheet->arena->failed) {
        const char *estimate = sheet->cells[--sheet->count];
        pc_sheet_printf(sheet, "%s%s(n = %d)", estimate, *estimate ? " " : "", sample.count);
    }
}

static pc_sheet start_sheet(const pc_data *data, const char *columns, pc_arena *arena) {
    pc_sheet sheet = {.arena = arena};
    pc_sheet_factors(&sheet, data->study);
    pc_sheet_text(&sheet, "phase");
    pc_sheet_text(&sheet, "condition");
    if (columns)
        pc_sheet_header(&sheet, columns);
    return sheet;
}

static void start_row(pc_sheet *sheet, const pc_data *data, const pc_cell *cell) {
    pc_sheet_group(sheet, data->study, cell->key.group);
    pc_sheet_text(sheet, pc_key_phase(data->study, &cell->key));
    pc_sheet_text(sheet, row_name(data->study, cell, sheet->arena));
}

static void add_mean(pc_sheet *sheet, const pc_data *data, const pc_cell *cell, bool as_percentage) {
    const double mean = pc_mean(sample_of(data, cell, sheet->arena));
    if (isnan(mean))
        pc_sheet_text(sheet, "");
    else if (as_percentage)
        pc_sheet_printf(sheet, "%.0f%%", 100 * mean);
    else
        pc_sheet_printf(sheet, "%.3f", mean);
}

static bool is_tested_again(pc_cells cells, int index) {
    const pc_cell *cell = cells.items[index];
    for (int i = index + 1; i < cells.count && cells.items[i]->key.group == cell->key.group; i++)
        if (cells.items[i]->key.condition == cell->key.condition && cells.items[i]->series == cell->series)
            return true;
    return false;
}

pc_sheet pc_threshold_sheet(const pc_data *data, pc_arena *arena) {
    pc_sheet sheet = start_sheet(data, "before,after,improvement %,median %,in range,accuracy,level", arena);
    const pc_cells cells = pc_select_measure(data, "threshold", PC_PHASE_ENDS, arena);
    const bool mixed = pc_cells_mix_levels(cells);
    for (int i = 0; i < cells.count; i++) {
        const pc_cell *cell = cells.items[i];
        const bool first = is_baseline(data, cell);
        if (first && is_tested_again(cells, i))
            continue;
        const pc_cell *improvement = first ? NULL : pc_cell_beside(data, cell, "improvement");
        start_row(&sheet, data, cell);
        add_estimate(&sheet, data, first ? NULL : pc_cell_baseline(data, cell));
        add_estimate(&sheet, data, cell);
        add_estimate(&sheet, data, improvement);
        pc_sheet_number(&sheet, round(pc_quantile(sample_of(data, improvement, arena), 0.5, arena)) + 0.0, 9);
        add_mean(&sheet, data, pc_cell_beside(data, cell, "in_range"), true);
        add_mean(&sheet, data, pc_cell_beside(data, cell, "accuracy"), false);
        pc_sheet_text(&sheet, mixed ? cell->level_kind : "");
    }
    pc_sheet_drop_empty(&sheet);
    return sheet;
}

static bool is_shown_elsewhere(const pc_data *data, const pc_cell *cell) {
    const pc_measure_info *info = pc_measure_find(data->study, cell->key.measure);
    if (!info || info->showing == PC_SHOWN_OVER_TRAINING)
        return true;
    return pc_cell_beside(data, cell, "threshold");
}

/* A row for each name among the cells, which are of one group and phase and in the order of the columns. */
static void add_endpoint_rows(pc_sheet *sheet, const pc_data *data, pc_cells cells, int first_column) {
    const char **names = PC_NEW(sheet->arena, const char *, cells.count);
    for (int i = 0; names && i < cells.count; i++)
        names[i] = row_name(data->study, cells.items[i], sheet->arena);
    for (int row = 0; names && row < cells.count; row++) {
        if (pc_names_find((pc_names){names, row}, names[row]) >= 0)
            continue;
        start_row(sheet, data, cells.items[row]);
        for (int column = first_column; column < sheet->columns; column++) {
            const pc_cell *cell = NULL;
            for (int i = row; i < cells.count && !cell; i++)
                if (!strcmp(names[i], names[row]) && !strcmp(cells.items[i]->key.measure, sheet->cells[column]))
                    cell = cells.items[i];
            add_estimate(sheet, data, cell);
        }
    }
}

pc_sheet pc_endpoint_sheet(const pc_data *data, pc_arena *arena) {
    const pc_names measures = pc_recorded_measures(data, arena);
    pc_sheet sheet = start_sheet(data, NULL, arena);
    const int first_column = sheet.count;
    pc_cells cells = {0};
    for (int m = 0; m < measures.count; m++) {
        const pc_cells ends = pc_select_measure(data, measures.values[m], PC_PHASE_ENDS, arena);
        const int before = cells.count;
        for (int i = 0; i < ends.count; i++)
            if (!is_shown_elsewhere(data, ends.items[i]))
                pc_cells_add(&cells, ends.items[i], arena);
        if (cells.count > before)
            pc_sheet_text(&sheet, measures.values[m]);
    }
    pc_sheet_header(&sheet, "");
    const pc_parts groups = pc_split(data->study, cells, pc_factor_facets(data->study, "phase", arena), arena);
    for (int i = 0; i < groups.count; i++)
        add_endpoint_rows(&sheet, data, groups.items[i].cells, first_column);
    return sheet;
}

static void add_median_cells(pc_sheet *sheet, const pc_data *data, const pc_cell *cell) {
    pc_arena work = {0};
    const pc_reals sample = sample_of(data, cell, &work);
    const pc_interval interval = pc_median_interval(data->study, sample, &work);
    pc_sheet_estimate(sheet, sample);
    pc_sheet_number(sheet, pc_quantile(sample, 0.5, &work), 3);
    pc_sheet_number(sheet, interval.low, 3);
    pc_sheet_number(sheet, interval.high, 3);
    pc_sheet_number(sheet, cell->of_group && sample.count ? 0 : data->study->observers - sample.count, 9);
    sheet->arena->failed |= work.failed;
    pc_arena_free(&work);
}

pc_sheet pc_median_sheet(const pc_data *data, bool derived, pc_arena *arena) {
    pc_sheet sheet = {.arena = arena};
    pc_sheet_text(&sheet, derived ? "measure" : "phase");
    pc_sheet_factors(&sheet, data->study);
    pc_sheet_header(&sheet, "condition,mean,median,95 % low,95 % high,undefined");
    for (int i = 0; i < (derived ? data->study->derived_count : 1); i++) {
        const pc_cells cells = derived ? pc_select_measure(data, data->study->derived[i].name, PC_LAST_STEP, arena)
                                       : pc_select_improvements(data, arena);
        for (int k = 0; k < cells.count; k++) {
            pc_sheet_text(&sheet,
                          derived ? cells.items[k]->key.measure : pc_key_phase(data->study, &cells.items[k]->key));
            pc_sheet_group(&sheet, data->study, cells.items[k]->key.group);
            pc_sheet_text(&sheet, derived ? "" : row_name(data->study, cells.items[k], arena));
            add_median_cells(&sheet, data, cells.items[k]);
        }
    }
    pc_sheet_drop_empty(&sheet);
    return sheet;
}

pc_interval pc_median_interval(const pc_study *study, pc_reals sample, pc_arena *arena) {
    pc_rng rng = pc_rng_stream((uint64_t)study->seed, 0, 0, "bootstrap");
    return pc_bootstrap_interval(sample, true, 1000, &rng, arena);
}
