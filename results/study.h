/* What the results need to know of an experiment: its names, and the claims and figures that it asks for. */
#ifndef PERCEPT_RESULTS_STUDY_H
#define PERCEPT_RESULTS_STUDY_H

#include "core/number.h"

typedef struct {
    const char *name;
    pc_names levels;
    bool paired;   /* observer k has the same random streams at every level */
    bool separate; /* findings are judged at each level, not over all */
} pc_factor;

typedef struct {
    const char *name;
    pc_names keys, values; /* its settings, by which figures may arrange conditions */
} pc_condition_description;

/* Each `where` is the place in the experiment file, for messages. */
typedef struct {
    const char *name, *where, *formula;
} pc_derived_measure;

typedef struct {
    const char *name, *where, *measured, *published, *holds;
} pc_finding;

/* Published means: each row narrows the measure, and has a value for each column, a level of `across`. */
typedef struct {
    const char *name, *where, *measure, *across;
    pc_names rows, columns;
    const pc_reals *values;
} pc_published_table;

typedef enum { PC_CURVE, PC_BAR_CHART, PC_HEAT_MAP } pc_chart_kind;

/* Facets (results/select.h) say how cells are spread over the chart; cells that share a place are pooled. */
typedef struct {
    const char *name, *where, *measure, *caption;
    int kind; /* a pc_chart_kind */
    pc_names x, y, series, panels, published;
    bool median;
} pc_chart;

typedef struct {
    const char *name, *where, *measure, *across;
    pc_names within;
} pc_comparison;

typedef struct {
    const char *title, *description, *citation, *level_unit;
    double seed;
    int observers; /* in each group */
    const pc_factor *factors;
    int factor_count, group_count;
    const int *group_levels; /* by group, then factor */
    pc_names phases, phase_units;
    const int *phase_steps; /* by group, then phase */
    const pc_condition_description *conditions;
    const pc_derived_measure *derived;
    const pc_finding *findings;
    const pc_published_table *published;
    const pc_chart *charts;
    const pc_comparison *comparisons;
    int condition_count, derived_count, finding_count, published_count, chart_count, comparison_count;
} pc_study;

static inline const char *pc_group_level(const pc_study *study, int group, int factor) {
    return study->factors[factor].levels.values[study->group_levels[group * study->factor_count + factor]];
}

/* The position of a factor, or -1. */
int pc_study_factor(const pc_study *study, const char *name);

/* Such as "rule = colour, units = 10"; "" without factors. NULL if memory ran out. */
const char *pc_group_label(const pc_study *study, int group, pc_arena *arena);

typedef struct {
    const char *name, *label, *meaning;
} pc_measure_info;

/* The measures that runs record. Ends with a NULL name. */
extern const pc_measure_info pc_measures[];

/* A measure's axis label, with its unit. */
const char *pc_measure_label(const pc_study *study, const char *measure, pc_arena *arena);

#endif
