/* What the results need to know of an experiment: its names, and the claims and figures that it asks for. */
#ifndef PERCEPT_RESULTS_TABLES_STUDY_H
#define PERCEPT_RESULTS_TABLES_STUDY_H

#include "core/measure.h"
#include "core/param.h"

typedef struct {
    const char *name;
    pc_names levels;
    bool paired;              /* observer k has the same random streams at every level */
    bool separate;            /* findings are judged at each level, not over all */
    bool redefines_threshold; /* its levels differ in a test's method, criterion or estimator */
} pc_factor;

typedef struct {
    const int *values;
    int count;
} pc_indices;

/* A condition as one group has it. */
typedef struct {
    const void *settings;   /* of its stimulus, with all that it inherits; NULL for a mix */
    int network;            /* from 1 */
    pc_indices members;     /* of a mix; otherwise the condition itself */
    const char *level_kind; /* what its level sets, such as "tilt (degrees)"; "level" for the stimulus's own kind */
} pc_condition_description;

/* Two tests' values of a measure can be set side by side only if they have the same scale. */
typedef struct {
    const char *name;
    const char *scale; /* such as the method and criterion of a threshold */
} pc_test_measure;

/* What records measures: a test or, under the name "", a phase's record of its training. */
typedef struct {
    const char *name, *method;
    const pc_test_measure *measures;
    int measure_count;
    const bool *conditions; /* by condition, and then for "all" */
    const bool *phases;     /* all false for a test that is not enabled */
    int every;
    pc_reals at;
    bool log_levels; /* it works on their logarithms */
} pc_test_description;

struct pc_illustrating;

/* Adds a section of pictures to a report, if the run has any of its kind. */
typedef percept_status (*pc_illustrator)(const struct pc_illustrating *report, percept_error *err);

/* Every group has the same tests in the same order, and then the records of its phases. */
typedef struct {
    const pc_param *stimulus;          /* describes the conditions' settings */
    const char *notice;                /* on its learner, or NULL */
    const struct pc_stage_type *stage; /* for illustrators */
    const pc_condition_description *conditions;
    const pc_test_description *tests;
    int test_count;
} pc_group_description;

/* Each `where` is the place in the experiment file, for messages. */
typedef struct {
    const char *name, *where, *text;
    const struct pc_formula *formula;
} pc_derived_measure;

typedef struct {
    const char *name, *where, *measured, *published, *known, *holds;
    const struct pc_formula *measured_formula, *holds_formula;
} pc_finding;

/* Published means: each row narrows the measure, and has a value for each column, a level of `across`. */
typedef struct {
    const char *name, *where, *measure, *across;
    pc_names rows, columns;
    const pc_reals *values;
    const struct pc_selector *selectors; /* by row, each with room for a column's term */
    const struct pc_term *column_terms;
} pc_published_table;

typedef enum { PC_CURVE, PC_BAR_CHART, PC_HEAT_MAP } pc_chart_kind;

typedef enum { PC_AUTOMATIC_SCALE, PC_LINEAR_SCALE, PC_LOG_SCALE } pc_chart_scale;

typedef struct {
    const char *label; /* NULL or "" for the usual one */
    int scale;         /* a pc_chart_scale */
    pc_reals limits;   /* two, or none */
} pc_chart_axis;

/* Facets (results/formulas/select.h) say how cells are spread over the chart; cells that share a place are pooled. */
typedef struct {
    const char *name, *where, *measure, *caption;
    int kind; /* a pc_chart_kind */
    pc_names x, y, series, panels, published;
    bool median, geometric;
    pc_chart_axis x_axis, y_axis;
} pc_chart;

static inline bool pc_chart_has_log_y(const pc_chart *chart) {
    const bool by_itself = chart->y_axis.scale == PC_AUTOMATIC_SCALE && chart->geometric && chart->kind == PC_CURVE;
    return by_itself || chart->y_axis.scale == PC_LOG_SCALE;
}

typedef struct {
    const char *name, *where, *measure, *across;
    pc_names within;
} pc_comparison;

typedef struct {
    const char *title, *description, *citation, *level_unit, *model_name;
    double seed;
    int observers; /* in each group */
    const pc_factor *factors;
    int factor_count, group_count;
    const int *group_levels; /* by group, then factor */
    pc_names conditions, tests, phases, phase_units;
    const int *phase_steps; /* by group, then phase */
    const pc_group_description *groups;
    const pc_measure_info *measures;    /* all that a run can record */
    const pc_illustrator *illustrators; /* ends with NULL */
    const pc_derived_measure *derived;
    const pc_finding *findings;
    const pc_published_table *published;
    const pc_chart *charts;
    const pc_comparison *comparisons;
    int derived_count, finding_count, published_count, chart_count, comparison_count;
} pc_study;

static inline const char *pc_group_level(const pc_study *study, int group, int factor) {
    return study->factors[factor].levels.values[study->group_levels[group * study->factor_count + factor]];
}

static inline int pc_group_steps(const pc_study *study, int group, int phase) {
    return study->phase_steps[group * study->phases.count + phase];
}

/* The name of the facet and column for tests: "test", with underscores after it if a factor has that name. */
const char *pc_test_facet(const pc_study *study);

/* What a report must say of the first learner that has a notice, or NULL. */
const char *pc_study_notice(const pc_study *study);

/* The position of a factor, or -1. */
int pc_study_factor(const pc_study *study, const char *name);

/* Some groups that are judged together, because they share their levels of the separate factors. */
typedef struct {
    const bool *groups;
    const char *label; /* such as " [rate = 0.3]"; "" if there is only one such set */
} pc_group_set;

/* `named` has a bit for each factor that is not to set groups apart. Gives how many sets there are. */
int pc_separate_groups(const pc_study *study, unsigned named, pc_group_set **sets, pc_arena *arena);

/* Such as "rule = colour, units = 10"; "" without factors. NULL if memory ran out. */
const char *pc_group_label(const pc_study *study, int group, pc_arena *arena);

/* NULL for a derived measure. */
const pc_measure_info *pc_measure_find(const pc_study *study, const char *name);

/* A measure's axis label, with its unit. */
const char *pc_measure_label(const pc_study *study, const char *measure, pc_arena *arena);

#endif
