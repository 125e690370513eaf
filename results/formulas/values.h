/* Numbers taken from cells, and whose numbers they are.
 *
 * The observer is the unit of every statistic: a sample has one number for each, the mean of its own cells. Observer k
 * is one observer in all groups that differ only in paired factors.
 *
 * These give an empty result, and mark the arena, when memory runs out. */
#ifndef PERCEPT_RESULTS_FORMULAS_VALUES_H
#define PERCEPT_RESULTS_FORMULAS_VALUES_H

#include "results/formulas/facets.h"

/* Plain numbers or, if there are cells, a row of numbers for each cell with one for each observer. */
typedef struct {
    const double *numbers; /* NaN where an observer has no value */
    int count;
    pc_cells cells;
    unsigned merged; /* a bit for each factor and other facet in which arithmetic has joined different cells */
    bool of_groups;  /* a row's numbers are one number, repeated */
} pc_value;

pc_value pc_value_of_number(double number, pc_arena *arena);
pc_value pc_value_of_cells(const pc_study *study, pc_cells cells, pc_arena *arena);

/* Gives two values the same rows. Rows stay apart in the facets that both range over alike, and in the others each
 * observer's own cells are averaged. */
void pc_values_align(const pc_study *study, pc_value *a, pc_value *b, pc_arena *arena);

/* The rows of a value that has cells, sorted by a facet. There are no parts if arithmetic has merged that facet. */
int pc_value_split(const pc_study *study, pc_value value, const char *facet, pc_value **parts, pc_arena *arena);

/* The defined numbers, in the rising order of their observers. Plain numbers have no observers. */
typedef struct {
    pc_reals values;
    const int *observers;
    int undefined; /* how many were left out */
} pc_sample;

pc_sample pc_value_sample(const pc_study *study, pc_value value, pc_arena *arena);
double pc_value_mean(const pc_study *study, pc_value value, pc_arena *arena);
pc_reals pc_cells_sample(const pc_data *data, pc_cells cells, pc_arena *arena);

/* Samples of values that are to be compared, in which the same observer has the same number. */
const pc_sample *pc_values_samples(const pc_study *study, const pc_value *values, int count, pc_arena *arena);

#endif
