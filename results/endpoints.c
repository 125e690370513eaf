#include "results/endpoints.h"

#include <math.h>
#include <string.h>

#include "analysis/stats.h"
#include "core/suggest.h"
#include "results/extras.h"
#include "results/findings.h"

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

static const pc_cell *first_like(const pc_data *data, const pc_cell *cell, const char *measure) {
    const pc_cell *first = data->first[cell->key.group];
    while (first &&
           (strcmp(first->key.measure, measure) != 0 || strcmp(first->key.condition, cell->key.condition) != 0))
        first = first->next;
    return first;
}

pc_cells pc_select_improvements(const pc_data *data, pc_arena *arena) {
    const pc_cells ends = pc_select_measure(data, "improvement", PC_PHASE_ENDS, arena);
    pc_cells later = {0};
    for (int i = 0; i < ends.count; i++)
        if (first_like(data, ends.items[i], "improvement") != ends.items[i])
            pc_cells_add(&later, ends.items[i], arena);
    return later;
}

static pc_reals sample_of(const pc_data *data, const pc_cell *cell, pc_arena *arena) {
    return pc_cells_sample(data, (pc_cells){&cell, cell != NULL}, arena);
}

/* Says how many observers it rests on if that is not all. */
static void add_estimate(pc_sheet *sheet, const pc_data *data, const pc_cell *cell) {
    const pc_reals sample = sample_of(data, cell, sheet->arena);
    pc_sheet_estimate(sheet, sample);
    if (cell && sample.count < data->study->observers && !sheet->arena->failed) {
        const char *estimate = sheet->cells[--sheet->count];
        pc_sheet_printf(sheet, "%s%s(n = %d)", estimate, *estimate ? " " : "", sample.count);
    }
}

/* Another measure of the same test. */
static const pc_cell *beside(const pc_data *data, const pc_cell *cell, const char *measure) {
    pc_key key = cell->key;
    key.measure = measure;
    return pc_data_find(data, key);
}

static pc_sheet start_sheet(const pc_data *data, const char *columns, pc_arena *arena) {
    pc_sheet sheet = {arena};
    pc_sheet_factors(&sheet, data->study);
    pc_sheet_text(&sheet, "phase");
    pc_sheet_text(&sheet, "condition");
    if (columns)
        pc_sheet_header(&sheet, columns);
    return sheet;
}

static void start_row(pc_sheet *sheet, const pc_data *data, const pc_cell *cell) {
    pc_sheet_group(sheet, data->study, cell->key.group);
    pc_sheet_text(sheet, cell->key.phase);
    pc_sheet_text(sheet, cell->key.condition);
}

pc_sheet pc_threshold_sheet(const pc_data *data, pc_arena *arena) {
    pc_sheet sheet = start_sheet(data, "before,after,improvement %,median %,in range,accuracy", arena);
    pc_cells cells = pc_select_improvements(data, arena);
    const bool tested_once = cells.count == 0;
    if (tested_once)
        cells = pc_select_measure(data, "threshold", PC_PHASE_ENDS, arena);
    for (int i = 0; i < cells.count; i++) {
        const pc_cell *cell = cells.items[i];
        const pc_reals improvement = sample_of(data, tested_once ? NULL : cell, arena);
        start_row(&sheet, data, cell);
        add_estimate(&sheet, data, tested_once ? NULL : first_like(data, cell, "threshold"));
        add_estimate(&sheet, data, beside(data, cell, "threshold"));
        add_estimate(&sheet, data, tested_once ? NULL : cell);
        pc_sheet_number(&sheet, round(pc_quantile(improvement, 0.5, arena)), 9);
        pc_sheet_printf(&sheet, "%.0f%%", 100 * pc_mean(sample_of(data, beside(data, cell, "in_range"), arena)));
        pc_sheet_printf(&sheet, "%.3f", pc_mean(sample_of(data, beside(data, cell, "accuracy"), arena)));
    }
    pc_sheet_drop_empty(&sheet);
    return sheet;
}

/* The last record of the reward says less than final_reward does. */
static bool is_shown_elsewhere(const pc_data *data, const pc_cell *cell) {
    if (!strcmp(cell->key.measure, "reward") || pc_measure_is_derived(data->study, cell->key.measure))
        return true;
    return beside(data, cell, "threshold") && strstr(" threshold improvement in_range accuracy ", cell->key.measure);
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
    for (const pc_part *group = groups.items; group < groups.items + groups.count; group++) {
        const pc_parts rows = pc_split_by(data->study, group->cells, "condition", arena);
        for (int row = 0; row < rows.count; row++) {
            const pc_cells own = rows.items[row].cells;
            start_row(&sheet, data, own.items[0]);
            for (int column = first_column, next = 0; column < sheet.columns; column++) {
                const bool has = next < own.count && !strcmp(own.items[next]->key.measure, sheet.cells[column]);
                add_estimate(&sheet, data, has ? own.items[next++] : NULL);
            }
        }
    }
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
    pc_sheet_number(sheet, data->study->observers - sample.count, 9);
    sheet->arena->failed |= work.failed;
    pc_arena_free(&work);
}

pc_sheet pc_median_sheet(const pc_data *data, bool derived, pc_arena *arena) {
    pc_sheet sheet = {arena};
    pc_sheet_text(&sheet, derived ? "measure" : "phase");
    pc_sheet_factors(&sheet, data->study);
    pc_sheet_header(&sheet, "condition,mean,median,95 % low,95 % high,undefined");
    for (int i = 0; i < (derived ? data->study->derived_count : 1); i++) {
        const pc_cells cells = derived ? pc_select_measure(data, data->study->derived[i].name, PC_LAST_STEP, arena)
                                       : pc_select_improvements(data, arena);
        for (int k = 0; k < cells.count; k++) {
            pc_sheet_text(&sheet, derived ? cells.items[k]->key.measure : cells.items[k]->key.phase);
            pc_sheet_group(&sheet, data->study, cells.items[k]->key.group);
            pc_sheet_text(&sheet, derived ? "" : cells.items[k]->key.condition);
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
