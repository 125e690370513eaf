/* The tables, plots and report of learning curves from trial files. */
#ifndef PERCEPT_RESULTS_PEOPLE_CURVE_REPORT_H
#define PERCEPT_RESULTS_PEOPLE_CURVE_REPORT_H

#include "analysis/curves/learning_study.h"
#include "results/reports/page.h"

/* The tables' names, in the order of their numbers. */
#define PC_CURVE_TABLES "group|means|contrasts|curves|trial-fits|fits|transfer|cohorts|tests|sessions|staircases"

typedef enum {
    PC_GROUP_TABLE,
    PC_MEANS_TABLE,
    PC_CONTRASTS_TABLE,
    PC_CURVES_TABLE,
    PC_TRIAL_FITS_TABLE,
    PC_FITS_TABLE,
    PC_TRANSFER_TABLE,
    PC_COHORTS_TABLE,
    PC_TESTS_TABLE,
    PC_SESSIONS_TABLE,
    PC_STAIRCASES_TABLE,
    PC_CURVE_TABLE_COUNT
} pc_curve_table;

/* Lines that say what is measured, and which way is better. */
const char *pc_curve_definition(const pc_learning_study *study, pc_arena *arena);

/* A table in full, and the name of its file. */
pc_sheet pc_curve_sheet(const pc_learning_study *study, pc_curve_table table, pc_arena *arena);
const char *pc_curve_file(pc_curve_table table, pc_arena *arena);

/* Every table that has rows, aligned under its title. After a group's, long ones are only named. */
void pc_curve_text(const pc_learning_study *study, pc_arena *arena, pc_text *out);

/* Writes those tables as NAME.csv, with report.html and figures/. */
percept_status pc_curve_report(const pc_learning_study *study, pc_sink *sink, const char *command, pc_arena *arena,
                               percept_error *err);

#endif
