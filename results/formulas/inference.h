/* Tests between samples, each in the form that suits who is in them: repeated measures where they share observers.
 * If memory runs out these give NaN and mark the arena. */
#ifndef PERCEPT_RESULTS_FORMULAS_INFERENCE_H
#define PERCEPT_RESULTS_FORMULAS_INFERENCE_H

#include "analysis/statistics/stats.h"
#include "results/formulas/values.h"

typedef struct {
    pc_test test;
    bool repeated;
    int left_out;       /* observers that a repeated-measures test could not use, since some sample lacks them */
    double corrected_p; /* Greenhouse and Geisser's, for a repeated-measures ANOVA */
} pc_inference;

/* Welch's t or the paired t. */
pc_inference pc_compare_means(const pc_sample pair[2], pc_arena *arena);
/* The rank-sum or the signed-rank test. */
pc_inference pc_compare_ranks(const pc_sample pair[2], pc_arena *arena);
/* The one-way or the repeated-measures ANOVA. */
pc_inference pc_compare_levels(const pc_sample *samples, int count, pc_arena *arena);

#endif
