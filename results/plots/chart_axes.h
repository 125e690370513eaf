/* A chart being drawn, and where its cells stand along its axes. For chart.c. */
#ifndef PERCEPT_RESULTS_PLOTS_CHART_AXES_H
#define PERCEPT_RESULTS_PLOTS_CHART_AXES_H

#include "results/formulas/select.h"
#include "results/plots/figure.h"

/* Where cells stand along one axis: in time, at a number, or at a category. */
typedef struct {
    pc_names facets;
    const char *label;
    double *phase_starts; /* for time: by group, then phase */
    bool numeric, log;
    pc_parts categories;
} pc_dimension;

typedef struct {
    pc_cells cells;
    double value;
} pc_published_point;

typedef struct {
    const pc_data *data;
    const pc_chart *chart;
    pc_cells cells;
    pc_figure figure;
    pc_arena *arena;
    pc_dimension x, y;
    pc_parts series;
    pc_published_point *published;
    int published_count;
} pc_drawing;

/* The distinct places of some cells, rising, with the cells at each. */
typedef struct {
    double *places;
    pc_cells *cells;
    int count;
} pc_spread;

/* The same for every panel. */
pc_dimension pc_dimension_of(const pc_drawing *d, pc_names facets, pc_chart_scale scale);
pc_spread pc_spread_along(const pc_drawing *d, const pc_dimension *along, pc_cells cells);

#endif
