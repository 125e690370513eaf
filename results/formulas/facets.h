/* Sorting cells by their facets.
 *
 * A facet is something that a cell has a value of: `phase`, `step`, `condition`, `test`, `at`, a factor, or a setting
 * of its condition's stimulus, such as `location`. A setting whose name is taken is written `stimulus.NAME`.
 *
 * Functions that only allocate give an empty result, and mark the arena, when memory runs out. */
#ifndef PERCEPT_RESULTS_FORMULAS_FACETS_H
#define PERCEPT_RESULTS_FORMULAS_FACETS_H

#include "results/tables/data.h"

/* One more facet, which no user can write: the series of tests, as in results/tables/series.h. */
extern const char pc_series_facet[];
/* Likewise for what a cell's level sets. */
extern const char pc_level_kind_facet[];

percept_status pc_facet_check(const pc_study *study, const char *facet, percept_error *err);
bool pc_facet_is_setting(const pc_study *study, const char *facet);

/* "" if the cell has no such facet, as a mix has no setting on which its members differ. */
const char *pc_cell_facet(const pc_study *study, const pc_cell *cell, const char *facet, pc_arena *arena);

/* Cells that share their values of some facets. */
typedef struct {
    const char *key;    /* tells it from the other parts, whatever their names hold */
    const char *values; /* such as "colour, 10" */
    const char *label;  /* such as "colour, units = 10": a number is given with its facet */
    pc_cells cells;
} pc_part;

typedef struct {
    pc_part *items;
    int count;
} pc_parts;

/* The parts come in the order first met, or by rising value of one numeric setting. Cells that lack a setting among the
 * facets are left out. */
pc_parts pc_split(const pc_study *study, pc_cells cells, pc_names facets, pc_arena *arena);
pc_parts pc_split_by(const pc_study *study, pc_cells cells, const char *facet, pc_arena *arena);

/* A part's one value as a number. A multiple, such as x10, counts as that number. */
bool pc_part_number(const pc_part *part, double *number);
/* True if all are numbers, or all multiples. */
bool pc_parts_are_numbers(pc_parts parts);

/* The position of the part with this key, or -1. */
int pc_parts_find(pc_parts parts, const char *key);

/* The factors' names, then `last` unless it is NULL. */
pc_names pc_factor_facets(const pc_study *study, const char *last, pc_arena *arena);
pc_names pc_facets_with(pc_names facets, const char *last, pc_arena *arena);

#endif
