/* The tables, plots and report of psychometric fits to trial files. */
#ifndef PERCEPT_RESULTS_PEOPLE_FIT_REPORT_H
#define PERCEPT_RESULTS_PEOPLE_FIT_REPORT_H

#include "analysis/fits/group_fits.h"
#include "results/reports/page.h"
#include "results/tables/labels.h"

typedef struct {
    const pc_fit_plan *plan;
    const pc_trial_set *set;
    pc_group_fits fits;
    pc_curve_comparisons comparisons; /* none if the count is 0 */
} pc_fit_results;

/* Lines that give the curve's formula, and what the threshold and its limits are. */
const char *pc_fit_formula(const pc_fit_plan *plan, const pc_trial_set *set, pc_arena *arena);

/* A group's cell with its reason, the flag that would give it an estimate, and any warning of a poor fit. */
void pc_sheet_fit_note(pc_sheet *sheet, const pc_fit_results *results, int group);

/* The header's names for what groups share, each after a comma, and one group's cells under them. */
const char *pc_shared_columns(const pc_fit_plan *plan, pc_arena *arena);
void pc_sheet_shared(pc_sheet *sheet, const pc_fit_results *results, int group, int digits);

/* A full sheet has every column and seven digits; the other is for reading. */
pc_sheet pc_fit_sheet(const pc_fit_results *results, bool full, pc_arena *arena);
pc_sheet pc_comparison_sheet(const pc_fit_results *results, bool full, pc_arena *arena);

/* Writes fits.csv, comparisons.csv if there are any, report.html and figures/. */
percept_status pc_fit_report(const pc_fit_results *results, pc_sink *sink, const char *command, pc_arena *arena,
                             percept_error *err);

/* Adds each group's points and curve to a page, as pc_page_panels does. */
void pc_fit_plots(const pc_fit_results *results, const char *name, int most, pc_page *page, pc_arena *arena);

#endif
