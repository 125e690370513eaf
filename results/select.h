/* Picking cells, and sorting them by facets.
 *
 * A facet is something that a cell has a value of: `phase`, `step`, `condition`, `at`, a factor, or a setting of its
 * condition, such as `location`. A selector is a measure and terms that narrow it, as in
 *     threshold[training, ori1_loc1, sessions=12]
 * where a bare word is a phase or a condition. Terms of one facet are alternatives.
 *
 * Functions that only allocate give an empty result, and mark the arena, when memory runs out. */
#ifndef PERCEPT_RESULTS_SELECT_H
#define PERCEPT_RESULTS_SELECT_H

#include "results/data.h"

enum { PC_MAX_TERMS = 48 };

typedef struct {
    const char *measure;
    int count;
    const char *facets[PC_MAX_TERMS], *values[PC_MAX_TERMS];
} pc_selector;

/* Reads a selector at `*text` and moves past it. Unknown names are refused; a factor's unknown level just matches
 * nothing, since a run may have left it out. */
percept_status pc_selector_read(const pc_study *study, const char **text, pc_arena *arena, pc_selector *selector,
                                percept_error *err);
/* The same for a text that is one selector and nothing else. */
percept_status pc_selector_parse(const pc_study *study, const char *text, pc_arena *arena, pc_selector *selector,
                                 percept_error *err);
/* Adds terms written as between the brackets. */
percept_status pc_selector_narrow(const pc_study *study, const char *terms, pc_arena *arena, pc_selector *selector,
                                  percept_error *err);
percept_status pc_facet_check(const pc_study *study, const char *facet, percept_error *err);

typedef struct {
    const pc_cell **items;
    int count;
} pc_cells;

void pc_cells_add(pc_cells *cells, const pc_cell *cell, pc_arena *arena);

/* How much of a condition's history to take, of what the selector allows. */
typedef enum {
    PC_LAST_STEP,
    PC_PHASE_ENDS,
    PC_PHASE_BOUNDS, /* the ends, and any step 0 */
    PC_EVERY_STEP
} pc_history;

/* The history that a selector asks for by itself: each step that a range or list of steps names, the end of each phase
 * that it names, or else the last. */
pc_history pc_selector_history(const pc_selector *selector);

/* The history that these lists of facets ask for by naming `phase`, `step` or both. */
pc_history pc_history_for(const pc_names *lists, int count);

/* Only groups for which `groups` is true count, or all if it is NULL. */
pc_cells pc_select(const pc_data *data, const pc_selector *selector, pc_history history, const bool *groups,
                   pc_arena *arena);
/* Every cell of one measure. */
pc_cells pc_select_measure(const pc_data *data, const char *measure, pc_history history, pc_arena *arena);

/* The cells' defined values. */
pc_reals pc_cells_sample(const pc_data *data, pc_cells cells, pc_arena *arena);

/* "" if the cell has no such facet. */
const char *pc_cell_facet(const pc_study *study, const pc_cell *cell, const char *facet, pc_arena *arena);

/* Cells that share their values of some facets. */
typedef struct {
    const char *values; /* such as "colour, 10" */
    const char *label;  /* such as "colour, units = 10": a number is given with its facet */
    pc_cells cells;
} pc_part;

typedef struct {
    pc_part *items;
    int count;
} pc_parts;

/* The parts come in the order first met. */
pc_parts pc_split(const pc_study *study, pc_cells cells, pc_names facets, pc_arena *arena);
pc_parts pc_split_by(const pc_study *study, pc_cells cells, const char *facet, pc_arena *arena);

/* The position of the part with these values, or -1. */
int pc_parts_find(pc_parts parts, const char *values);

/* The factors' names, then `last` unless it is NULL. */
pc_names pc_factor_facets(const pc_study *study, const char *last, pc_arena *arena);

#endif
