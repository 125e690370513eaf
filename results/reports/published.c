#include "results/reports/published.h"

#include <string.h>

#include "analysis/statistics/stats.h"
#include "core/suggest.h"
#include "results/formulas/values.h"

percept_status pc_published_find(const pc_study *study, const char *name, const pc_published_table **table,
                                 percept_error *err) {
    pc_suggestion suggestion = {.given = name};
    for (int i = 0; i < study->published_count; i++) {
        *table = &study->published[i];
        if (!strcmp((*table)->name, name))
            return PERCEPT_OK;
        pc_suggest(&suggestion, (*table)->name);
    }
    return pc_refuse_unknown(&suggestion, "published table", err);
}

bool pc_published_names(const pc_published_table *table, const char *facet) {
    for (int row = 0; row < table->rows.count; row++)
        if (pc_selector_names(&table->selectors[row], facet))
            return true;
    return !strcmp(table->across, facet);
}

int pc_published_sets(const pc_study *study, const pc_published_table *table, pc_group_set **sets, pc_arena *arena) {
    unsigned named = 0;
    for (int f = 0; f < study->factor_count; f++)
        named |= (unsigned)pc_published_names(table, study->factors[f].name) << f;
    return pc_separate_groups(study, named, sets, arena);
}

pc_cells pc_published_cells(const pc_published_table *table, int row, int column, pc_evidence *evidence) {
    pc_selector selector = table->selectors[row];
    selector.terms[selector.count++] = table->column_terms[column];
    evidence->mixed = false;
    evidence->unnamed_threshold = NULL;
    const pc_cells cells = pc_evidence_select(evidence, &selector);
    return evidence->mixed ? (pc_cells){0} : cells;
}

static void add_row(const pc_data *data, const pc_published_table *table, int row, pc_group_set set, pc_sheet *shown,
                    pc_sheet *all) {
    pc_sheet_printf(shown, "%s%s", table->rows.values[row], set.label);
    for (int column = 0; column < table->columns.count; column++) {
        pc_arena work = {0};
        pc_evidence evidence = pc_evidence_start(data, set.groups, &work);
        const pc_cells cells = pc_published_cells(table, row, column, &evidence);
        const pc_sample observers = pc_value_sample(data->study, pc_value_of_cells(data->study, cells, &work), &work);
        const pc_reals sample = observers.values;
        pc_evidence_check_samples(&evidence, &observers, 1);
        const double published = table->values[row].values[column];
        const char *notes = pc_evidence_notes(&evidence);
        if (sample.count)
            pc_sheet_printf(shown, "%.3g%s (%g)", pc_mean(sample), *notes ? "*" : "", published);
        else
            pc_sheet_printf(shown, "not measured (%g)", published);
        pc_sheet_text(all, table->name);
        pc_sheet_printf(all, "%s%s", table->rows.values[row], set.label);
        pc_sheet_printf(all, "%s=%s", table->across, table->columns.values[column]);
        pc_sheet_number(all, pc_mean(sample), 6);
        pc_sheet_number(all, pc_standard_error(sample), 6);
        pc_sheet_number(all, published, 9);
        pc_sheet_text(all, notes);
        all->arena->failed |= work.failed;
        pc_arena_free(&work);
    }
}

void pc_published_compare(const pc_data *data, const pc_published_table *table, pc_sheet *shown, pc_sheet *all) {
    pc_sheet_text(shown, table->across);
    for (int column = 0; column < table->columns.count; column++)
        pc_sheet_text(shown, table->columns.values[column]);
    pc_sheet_header(shown, "");
    pc_group_set *sets;
    const int set_count = pc_published_sets(data->study, table, &sets, shown->arena);
    for (int row = 0; row < table->rows.count; row++)
        for (int i = 0; i < set_count; i++)
            add_row(data, table, row, sets[i], shown, all);
}
