/* The tables, plots and report of psychometric fits to trial files. */
#ifndef PERCEPT_RESULTS_FIT_REPORT_H
#define PERCEPT_RESULTS_FIT_REPORT_H

#include "analysis/group_fits.h"
#include "results/page.h"

enum { PC_MOST_PANELS = 120 }; /* tables hold every group, but plots stop here */

typedef struct {
    const pc_fit_plan *plan;
    const pc_trial_set *set;
    const percept_fit *fits;
    pc_comparisons comparisons; /* none if the count is 0 */
} pc_fit_results;

/* Lines that give the curve's formula, and what the threshold and its limits are. NULL if memory ran out. */
const char *pc_fit_formula(const pc_fit_plan *plan, const char *level_name, pc_arena *arena);

/* A full sheet has every column and seven digits; the other is for reading. */
pc_sheet pc_fit_sheet(const pc_fit_results *results, bool full, pc_arena *arena);
pc_sheet pc_comparison_sheet(const pc_fit_results *results, bool full, pc_arena *arena);

/* Writes fits.csv, comparisons.csv if there are any, report.html and figures/. */
percept_status pc_fit_report(const pc_fit_results *results, const char *folder, const char *command, pc_arena *arena,
                             percept_error *err);

typedef struct {
    void (*add)(const void *context, int index, pc_figure *figure);
    const void *context;
    int count;
} pc_panel_source;

/* Adds panels to a page, a dozen to a figure, in figures named NAME, NAME-2 and so on. */
void pc_page_panels(pc_page *page, pc_panel_source panels, const char *name, const char *caption, pc_arena *arena);

/* In that way, each group's points and curve. */
void pc_fit_plots(const pc_fit_results *results, const char *name, pc_page *page, pc_arena *arena);

/* Writes a header: the names of the label columns but `except`, which may be -1, and then `columns`, which has commas
 * between them. A label named as one of those gets "group_" before it. */
void pc_sheet_label_header(pc_sheet *sheet, pc_names labels, int except, const char *columns);
void pc_sheet_labels(pc_sheet *sheet, const char *const *labels, int count, int except);

/* The labels but `except`, as a panel's title. */
const char *pc_labels_title(pc_names names, const char *const *labels, int except, pc_arena *arena);

#endif
