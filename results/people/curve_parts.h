/* What the files of the learning-curve report share. Other code needs only results/people/curve_report.h. */
#ifndef PERCEPT_RESULTS_PEOPLE_CURVE_PARTS_H
#define PERCEPT_RESULTS_PEOPLE_CURVE_PARTS_H

#include "analysis/curves/learning_study.h"
#include "results/people/fit_report.h"

/* With fewer than PC_FULL_DIGITS a table is for reading, and lacks the rows that could never have had numbers. */
typedef void pc_table_filler(const pc_learning_study *study, int digits, pc_sheet *sheet);

pc_table_filler pc_fill_group, pc_fill_means, pc_fill_contrasts;
pc_table_filler pc_fill_curves, pc_fill_trial_fits, pc_fill_fits, pc_fill_transfer, pc_fill_cohorts, pc_fill_tests,
    pc_fill_sessions;

static inline pc_fit_results pc_session_fits(const pc_learning *learning) {
    return (pc_fit_results){.plan = &learning->plan.fit, .set = &learning->sessions.set, .fits = learning->fits};
}

static inline const char *pc_decay_name(int kind) {
    return kind == PC_POWER ? "power" : "exponential";
}

/* Its labels, or "all" if it has none. */
const char *pc_condition_name(const pc_learning_study *study, const pc_group_condition *condition, pc_arena *arena);

/* A panel with the study's steps along x, and its measure along y. */
pc_panel *pc_curve_panel(const pc_learning_study *study, const char *title, pc_figure *figure);

/* The mean learning curves beside the improvements. */
void pc_group_plot(const pc_learning_study *study, pc_page *page, pc_arena *arena);
/* Each subject's curves, their transfer, and the cohorts. */
void pc_curve_plots(const pc_learning_study *study, pc_page *page, pc_arena *arena);

#endif
