/* The formulas of findings and derived measures; docs/experiment-files.md gives the language.
 *
 * A value is a list of numbers: a selector gives one for each observer of each cell that it picks. Arithmetic pairs
 * lists of equal length and otherwise takes their means; comparisons always take means. */
#ifndef PERCEPT_RESULTS_FORMULA_H
#define PERCEPT_RESULTS_FORMULA_H

#include "results/select.h"

typedef struct {
    const double *numbers; /* NaN where an observer has no value */
    int count;
    pc_cells cells; /* the cells that it came from; in arithmetic, the first operand's */
} pc_value;

typedef struct {
    const pc_data *data;
    const bool *groups; /* as for pc_select */
    pc_value measured;  /* what the word `measured` stands for */
    pc_arena *arena;
} pc_formula_scope;

/* Cells that are absent give an empty value, not a failure; so evaluating on empty data checks a formula. */
percept_status pc_formula_evaluate(const char *formula, const pc_formula_scope *scope, pc_value *value,
                                   percept_error *err);

/* The value's defined numbers. */
pc_reals pc_value_sample(pc_value value, pc_arena *arena);

enum { PC_MAX_ARGUMENTS = 16 };

typedef struct {
    const pc_formula_scope *scope;
    const pc_value *values;
    int count;
    const char *word; /* the facet or table that the function takes last, if it takes one */
    pc_value *result;
} pc_call;

typedef struct {
    const char *name;
    int min_values, max_values;
    bool takes_word;
    percept_status (*apply)(const pc_call *call, percept_error *err);
} pc_function;

/* Ends with a NULL name. */
extern const pc_function pc_functions[];

percept_status pc_value_of(double number, pc_arena *arena, pc_value *value, percept_error *err);
double pc_value_mean(pc_value value);

/* The cells under one published value. */
percept_status pc_published_cells(const pc_formula_scope *scope, const pc_published_table *table, int row, int column,
                                  pc_cells *cells, percept_error *err);
percept_status pc_published_find(const pc_study *study, const char *name, const pc_published_table **table,
                                 percept_error *err);

#endif
