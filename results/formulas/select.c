#include "results/formulas/select.h"

#include <limits.h>
#include <string.h>
#include <strings.h>

#include "core/suggest.h"

bool pc_selector_names(const pc_selector *selector, const char *facet) {
    for (int i = 0; i < selector->count; i++)
        if (!strcmp(selector->terms[i].facet, facet))
            return true;
    return false;
}

bool pc_selector_names_a_test(const pc_study *study, const pc_selector *selector) {
    for (int i = 0; i < selector->count; i++)
        if (selector->terms[i].test)
            return true;
    return pc_selector_names(selector, pc_test_facet(study));
}

static bool same_setting(const char *value, const char *wanted) {
    bool truth;
    if (!strcmp(value, "true") || !strcmp(value, "false"))
        return pc_parse_bool(wanted, &truth) && truth == (*value == 't');
    return !strcasecmp(value, wanted);
}

bool pc_term_fits(const pc_study *study, const pc_term *term, const pc_cell *cell, pc_arena *arena) {
    if (term->test && strcmp(term->test, pc_key_test(study, &cell->key)) != 0)
        return false;
    if (!strcmp(term->facet, "step"))
        return term->numeric && term->from <= cell->key.step && cell->key.step <= term->to;
    const char *value = pc_cell_facet(study, cell, term->facet, arena);
    double number;
    if (term->numeric && pc_parse_real(value, &number))
        return term->from <= number && number <= term->to;
    return pc_facet_is_setting(study, term->facet) ? same_setting(value, term->value) : !strcmp(value, term->value);
}

typedef enum { UNFIT, FITS, FITS_BY_TEST } fit;

static fit fit_of(const pc_study *study, const pc_selector *selector, const pc_cell *cell, pc_arena *arena) {
    if (strcmp(cell->key.measure, selector->measure) != 0)
        return UNFIT;
    bool fitting[PC_MAX_TERMS], by_test = false;
    for (int i = 0; i < selector->count; i++) {
        const pc_term *term = &selector->terms[i];
        fitting[i] = pc_term_fits(study, term, cell, arena);
        by_test |= fitting[i] && (term->test || !strcmp(term->facet, pc_test_facet(study)));
    }
    for (int i = 0; i < selector->count; i++) {
        bool some = fitting[i];
        for (int j = 0; j < selector->count && !some; j++)
            some = fitting[j] && !strcmp(selector->terms[i].facet, selector->terms[j].facet);
        if (!some)
            return UNFIT;
    }
    return by_test ? FITS_BY_TEST : FITS;
}

pc_picking pc_selector_picking(const pc_selector *selector) {
    int steps = 0;
    for (const pc_term *term = selector->terms; term < selector->terms + selector->count; term++)
        if (!strcmp(term->facet, "step"))
            steps += term->from < term->to ? 2 : 1;
    if (steps > 1)
        return (pc_picking){.history = PC_EVERY_STEP};
    return (pc_picking){.history = pc_selector_names(selector, "phase") ? PC_PHASE_ENDS : PC_LAST_STEP};
}

static bool any_has(const pc_names *lists, int count, const char *facet) {
    for (int i = 0; i < count; i++)
        if (pc_names_find(lists[i], facet) >= 0)
            return true;
    return false;
}

pc_picking pc_sorted_picking(const pc_study *study, const pc_selector *selector, const pc_names *lists, int count) {
    const bool by_phase = any_has(lists, count, "phase"), by_step = any_has(lists, count, "step");
    pc_picking picking = pc_selector_picking(selector);
    if (picking.history != PC_EVERY_STEP && by_phase)
        picking.history = by_step ? PC_PHASE_BOUNDS : PC_PHASE_ENDS;
    else if (by_step)
        picking.history = PC_EVERY_STEP;
    picking.tests = any_has(lists, count, pc_test_facet(study)) ? PC_EACH_TEST : PC_EACH_SERIES;
    return picking;
}

/* A cell that fits. Those of one line, condition and position compete to be the last. */
typedef struct {
    const pc_cell *cell;
    int line;
    bool by_test;
} candidate;

static int line_of(const pc_cell *cell, pc_test_choice tests) {
    return tests == PC_EACH_TEST ? cell->key.test : tests == PC_EACH_SERIES ? cell->series : INT_MIN;
}

static int precedence(const pc_cell *cell) {
    return cell->second ? 1 + cell->key.test : 0;
}

/* Drops the cells of tests that yield to an earlier one on the same condition. */
static int keep_first_tests(const pc_study *study, pc_history history, candidate *candidates, int count,
                            pc_arena *arena) {
    const int phases = history == PC_LAST_STEP ? 1 : study->phases.count;
    const pc_cell **firsts = PC_NEW(arena, const pc_cell *, (study->conditions.count + 1) * phases);
    if (!firsts)
        return 0;
    for (const candidate *c = candidates; c < candidates + count; c++) {
        const pc_cell **first = &firsts[c->cell->key.condition * phases + c->cell->key.phase % phases];
        if (!c->by_test && (!*first || precedence(c->cell) < precedence(*first)))
            *first = c->cell;
    }
    int kept = 0;
    for (const candidate *c = candidates; c < candidates + count; c++) {
        const pc_cell *first = firsts[c->cell->key.condition * phases + c->cell->key.phase % phases];
        if (c->by_test || precedence(c->cell) == precedence(first) || c->cell->series == first->series)
            candidates[kept++] = *c;
    }
    return kept;
}

static bool competes(const candidate *a, const candidate *b, pc_history history) {
    const pc_key *x = &a->cell->key, *y = &b->cell->key;
    return a->line == b->line && x->condition == y->condition && x->at == y->at &&
           (history == PC_LAST_STEP || x->phase == y->phase) &&
           (history != PC_PHASE_BOUNDS || (x->step == 0) == (y->step == 0));
}

static int keep_latest(pc_history history, candidate *candidates, int count) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
        int place = 0;
        while (place < kept && !competes(&candidates[i], &candidates[place], history))
            place++;
        if (place == kept)
            candidates[kept++] = candidates[i];
        else if (pc_key_is_later(&candidates[i].cell->key, &candidates[place].cell->key))
            candidates[place] = candidates[i];
    }
    return kept;
}

static void select_in_group(const pc_data *data, const pc_selector *selector, pc_picking picking, int group,
                            pc_cells *cells, pc_arena *arena) {
    pc_arena work = {0};
    candidate *candidates = NULL;
    int count = 0;
    for (const pc_cell *cell = data->first[group]; cell; cell = cell->next) {
        const fit how = fit_of(data->study, selector, cell, &work);
        if (how == UNFIT)
            continue;
        if (!(candidates = pc_arena_grow(&work, candidates, count, sizeof *candidates)))
            break;
        const bool by_test = how == FITS_BY_TEST;
        candidates[count++] = (candidate){
            .cell = cell, .line = line_of(cell, by_test ? PC_EACH_TEST : picking.tests), .by_test = by_test};
    }
    if (candidates && picking.tests == PC_FIRST_TEST)
        count = keep_first_tests(data->study, picking.history, candidates, count, &work);
    if (candidates && picking.history != PC_EVERY_STEP)
        count = keep_latest(picking.history, candidates, count);
    for (int i = 0; candidates && i < count; i++)
        pc_cells_add(cells, candidates[i].cell, arena);
    arena->failed |= work.failed;
    pc_arena_free(&work);
}

pc_cells pc_select(const pc_data *data, const pc_selector *selector, pc_picking picking, pc_arena *arena) {
    pc_cells cells = {0};
    for (int group = 0; group < data->study->group_count; group++)
        if (!picking.groups || picking.groups[group])
            select_in_group(data, selector, picking, group, &cells, arena);
    return cells;
}

pc_cells pc_select_measure(const pc_data *data, const char *measure, pc_history history, pc_arena *arena) {
    const pc_picking picking = {.history = history, .tests = PC_EACH_SERIES};
    return pc_select(data, &(pc_selector){.measure = measure}, picking, arena);
}

pc_names pc_with_criteria_apart(const pc_study *study, pc_cells cells, const pc_names *lists, int count, pc_names apart,
                                pc_arena *arena) {
    for (const pc_factor *factor = study->factors; factor < study->factors + study->factor_count; factor++)
        if (factor->redefines_threshold && !any_has(lists, count, factor->name) &&
            pc_split_by(study, cells, factor->name, arena).count > 1)
            apart = pc_facets_with(apart, factor->name, arena);
    return apart;
}

/* One test that a factor changes is no rival of itself: the factor's levels are kept apart instead. */
static bool are_rivals(const pc_cell *a, const pc_cell *b) {
    if (a->key.test == b->key.test)
        return false;
    return a->key.group == b->key.group ? a->series != b->series : strcmp(a->scale, b->scale) != 0;
}

bool pc_cells_mix_tests(pc_cells cells, const pc_cell *pair[2]) {
    for (int i = 1, first_in_group = 0; i < cells.count; i++) {
        pair[1] = cells.items[i];
        if (pair[1]->key.group != cells.items[first_in_group]->key.group)
            first_in_group = i;
        pair[0] = cells.items[first_in_group == i ? 0 : first_in_group];
        if (are_rivals(pair[0], pair[1]))
            return true;
    }
    return false;
}
