/* Picking cells.
 *
 * A selector is a measure and terms that narrow it by its facets (results/formulas/facets.h), as in
 *     threshold[training, ori1_loc1, sessions=12]
 * where a bare word is a phase or a condition. Terms of one facet are alternatives.
 *
 * Functions that only allocate give an empty result, and mark the arena, when memory runs out. */
#ifndef PERCEPT_RESULTS_FORMULAS_SELECT_H
#define PERCEPT_RESULTS_FORMULAS_SELECT_H

#include "results/formulas/facets.h"

enum { PC_MAX_TERMS = 48 };

#define PC_WORD_ENDINGS " []()+-*/<>=,\t\n"

typedef struct pc_term {
    const char *text; /* as written */
    const char *facet, *value;
    const char *test; /* what follows the slash of CONDITION/TEST, or NULL */
    bool numeric;     /* it matches any number from `from` to `to`, however that is written */
    double from, to;
    bool ambiguous; /* a bare word that is both a phase and a condition, taken as the phase */
} pc_term;

typedef struct pc_selector {
    const char *text, *measure;
    int count;
    pc_term terms[PC_MAX_TERMS];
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

bool pc_selector_names(const pc_selector *selector, const char *facet);
bool pc_selector_names_a_test(const pc_study *study, const pc_selector *selector);
bool pc_term_fits(const pc_study *study, const pc_term *term, const pc_cell *cell, pc_arena *arena);

/* How much of a condition's history to take, of what the selector allows. */
typedef enum {
    PC_LAST_STEP,
    PC_PHASE_ENDS,
    PC_PHASE_BOUNDS, /* the ends, and any step 0 */
    PC_EVERY_STEP
} pc_history;

/* What to take where several tests give the measure and the selector names none. */
typedef enum { PC_FIRST_TEST, PC_EACH_SERIES, PC_EACH_TEST } pc_test_choice;

typedef struct {
    pc_history history;
    pc_test_choice tests;
    const bool *groups; /* by group, whether it counts; NULL for all */
} pc_picking;

/* What a selector asks for by itself: each step that a range or list of steps names, the end of each phase that it
 * names, or else the last; and the first test. */
pc_picking pc_selector_picking(const pc_selector *selector);

/* What it asks for when the cells will be sorted by these lists of facets, and by their series. */
pc_picking pc_sorted_picking(const pc_study *study, const pc_selector *selector, const pc_names *lists, int count);

pc_cells pc_select(const pc_data *data, const pc_selector *selector, pc_picking picking, pc_arena *arena);
/* One measure, from each series of tests. */
pc_cells pc_select_measure(const pc_data *data, const char *measure, pc_history history, pc_arena *arena);

/* Adds to `apart` the factors whose levels define the cells' thresholds differently, unless one of the lists has them.
 */
pc_names pc_with_criteria_apart(const pc_study *study, pc_cells cells, const pc_names *lists, int count, pc_names apart,
                                pc_arena *arena);

/* Finds two cells, of one measure, whose tests do not belong together. */
bool pc_cells_mix_tests(pc_cells cells, const pc_cell *pair[2]);

#endif
