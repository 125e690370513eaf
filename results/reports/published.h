/* Tables of published means, and the measured ones beside them. */
#ifndef PERCEPT_RESULTS_REPORTS_PUBLISHED_H
#define PERCEPT_RESULTS_REPORTS_PUBLISHED_H

#include "results/formulas/evidence.h"
#include "results/tables/sheet.h"

percept_status pc_published_find(const pc_study *study, const char *name, const pc_published_table **table,
                                 percept_error *err);

/* True if its measure, rows or columns are narrowed by this facet. */
bool pc_published_names(const pc_published_table *table, const char *facet);

/* The sets of groups that it is laid beside, one at each level of the separate factors that it does not name. */
int pc_published_sets(const pc_study *study, const pc_published_table *table, pc_group_set **sets, pc_arena *arena);

/* The cells under one published value; none if they would mix tests. */
pc_cells pc_published_cells(const pc_published_table *table, int row, int column, pc_evidence *evidence);

/* Lays the table beside the measured means in `shown`, and adds its rows to `all`, which is published.csv. */
void pc_published_compare(const pc_data *data, const pc_published_table *table, pc_sheet *shown, pc_sheet *all);

#endif
