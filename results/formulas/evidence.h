/* What a number rests on, and what a reader must be told of that. A failed allocation marks the arena. */
#ifndef PERCEPT_RESULTS_FORMULAS_EVIDENCE_H
#define PERCEPT_RESULTS_FORMULAS_EVIDENCE_H

#include "results/formulas/select.h"
#include "results/formulas/values.h"

typedef struct {
    const pc_data *data;
    const bool *groups; /* that count, as in pc_picking */
    pc_arena *arena;
    pc_cells cells; /* the recorded ones that were used */
    pc_text *notes;
    const pc_cell *unnamed_threshold; /* the first that was picked without naming its test */
    /* Of the calls of exceeds and equivalent: the sum of the squares of what their means miss by, each as a share of
     * its bound. */
    double shortfall;
    bool mixed; /* it joins tests that do not belong together, so it must not be shown as a result */
} pc_evidence;

pc_evidence pc_evidence_start(const pc_data *data, const bool *groups, pc_arena *arena);

void pc_evidence_note(pc_evidence *evidence, const char *format, ...) PC_PRINTF(2, 3);

/* Derived cells stand for those that they came from. */
void pc_evidence_add(pc_evidence *evidence, pc_cells cells);

/* Notes terms that picked none of the selector's cells, or could be read in two ways. */
void pc_evidence_check_terms(pc_evidence *evidence, const pc_selector *selector, pc_cells cells);

/* Notes the observers that some samples lack, unless they lack all. */
void pc_evidence_check_samples(pc_evidence *evidence, const pc_sample *samples, int count);

/* Picks and adds a selector's cells, from one test for each condition, and notes what that passes over. */
pc_cells pc_evidence_select(pc_evidence *evidence, const pc_selector *selector);

/* Each cell once, in any arena. */
pc_cells pc_evidence_cells(const pc_evidence *evidence, pc_arena *arena);

/* The notes, with those on thresholds out of range and on stopped observers; "" if there are none. */
const char *pc_evidence_notes(pc_evidence *evidence);

#endif
