/* The table, plots and report of thresholds from reversals. */
#ifndef PERCEPT_RESULTS_PEOPLE_STAIRCASE_REPORT_H
#define PERCEPT_RESULTS_PEOPLE_STAIRCASE_REPORT_H

#include "analysis/curves/reversals.h"
#include "results/reports/page.h"

/* A line that says what a staircase's threshold is. */
const char *pc_staircase_definition(const pc_staircases *staircases, pc_arena *arena);

void pc_staircase_fill(const pc_staircases *staircases, int digits, pc_sheet *sheet);

/* Adds each staircase's track to a page, as pc_page_panels does. */
void pc_staircase_plots(const pc_staircases *staircases, int most, pc_page *page, pc_arena *arena);

/* Writes staircases.csv, report.html and figures/. */
percept_status pc_staircase_report(const pc_staircases *staircases, pc_sink *sink, const char *command, pc_arena *arena,
                                   percept_error *err);

#endif
