/* The structure of a set of representations. Points are rows of `size` floats; labels count from 0. */
#ifndef PERCEPT_ANALYSIS_STATISTICS_CLUSTERS_H
#define PERCEPT_ANALYSIS_STATISTICS_CLUSTERS_H

#include "core/arena.h"
#include "core/random.h"

typedef struct {
    const float *values;
    int count, size;
} pc_points;

/* Writes each point's scores on the first two principal components. A component's largest score is positive. */
percept_status pc_principal_scores(pc_points points, pc_arena *arena, double *first, double *second,
                                   percept_error *err);

/* Lloyd's k-means in the plane, the best of `starts` random starts. Gives the mean, over clusters, of the distance from
 * the centre to the farthest member. */
percept_status pc_k_means(const double *x, const double *y, int count, int k, int starts, pc_rng *rng, pc_arena *arena,
                          int *clusters, double *radius, percept_error *err);

/* Pearson's r between two points' values; 0 if either is flat. */
double pc_row_correlation(const float *a, const float *b, int size);

/* Hubert and Arabie's adjusted Rand index: 1 for the same partition, about 0 for unrelated ones. */
double pc_adjusted_rand(const int *a, const int *b, int count);

/* (between - within) / (between + within), for the mean Euclidean distance of pairs with unlike and like labels. */
double pc_categorical_index(pc_points points, const int *labels);

#endif
