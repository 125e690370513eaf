/* The tables, plots and report of learning curves from trial files. */
#ifndef PERCEPT_RESULTS_CURVE_REPORT_H
#define PERCEPT_RESULTS_CURVE_REPORT_H

#include "analysis/cohorts.h"
#include "results/fit_report.h"

typedef struct {
    pc_learning learning;
    pc_transfers transfers;
    pc_cohorts cohorts;
} pc_curve_results;

/* The tables' names, in the order of their numbers. */
#define PC_CURVE_TABLES "sessions|curves|fits|transfer|cohorts|tests"
enum { PC_CURVE_TABLE_COUNT = 6 };

void pc_curve_csv(const pc_curve_results *results, int table, pc_arena *arena, pc_text *out);

/* Every table that has rows, aligned under its title. */
void pc_curve_text(const pc_curve_results *results, pc_arena *arena, pc_text *out);

/* Writes those tables as NAME.csv, with report.html and figures/. */
percept_status pc_curve_report(const pc_curve_results *results, const char *folder, const char *command,
                               pc_arena *arena, percept_error *err);

/* Adds the learning curves, and the cohorts if there are several subjects, to a page. */
void pc_curve_plots(const pc_curve_results *results, pc_page *page, pc_arena *arena);

#endif
