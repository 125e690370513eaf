/* Saying in words what a formula's number is. */
#ifndef PERCEPT_RESULTS_FORMULAS_QUANTITY_H
#define PERCEPT_RESULTS_FORMULAS_QUANTITY_H

#include "results/formulas/formula.h"

/* Such as "threshold (degrees)", "difference in accuracy" or "p value". NULL if it has no short name, or if memory ran
 * out, which marks the arena. */
const char *pc_formula_quantity(const pc_study *study, const pc_formula *formula, pc_arena *arena);

#endif
