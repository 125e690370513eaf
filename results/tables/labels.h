/* The labels of groups of trials, in tables and over panels. `skipped` has a bit for each column to leave out. */
#ifndef PERCEPT_RESULTS_TABLES_LABELS_H
#define PERCEPT_RESULTS_TABLES_LABELS_H

#include "core/number.h"
#include "results/tables/sheet.h"

/* Writes a header: the names of the label columns, and then `columns`, which has commas between them. A label named as
 * one of those gets "group_" before it. */
void pc_sheet_label_header(pc_sheet *sheet, pc_names labels, unsigned skipped, const char *columns);
void pc_sheet_labels(pc_sheet *sheet, const char *const *labels, int count, unsigned skipped);

/* Such as "anna, day 3". */
const char *pc_labels_title(pc_names names, const char *const *labels, unsigned skipped, pc_arena *arena);

#endif
