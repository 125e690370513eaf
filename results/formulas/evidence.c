#include "results/formulas/evidence.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

pc_evidence pc_evidence_start(const pc_data *data, const bool *groups, pc_arena *arena) {
    return (pc_evidence){.data = data, .groups = groups, .arena = arena, .notes = pc_text_in(arena)};
}

void pc_evidence_note(pc_evidence *evidence, const char *format, ...) {
    pc_text note = {0};
    va_list args;
    va_start(args, format);
    pc_text_vprintf(&note, format, args);
    va_end(args);
    if (evidence->notes)
        pc_text_item(evidence->notes, "; ", "%s", pc_text_string(&note));
    evidence->arena->failed |= note.failed || !evidence->notes || evidence->notes->failed;
    pc_text_free(&note);
}

void pc_evidence_add(pc_evidence *evidence, pc_cells cells) {
    for (int i = 0; i < cells.count; i++) {
        const pc_cell *cell = cells.items[i];
        if (cell->key.test >= 0)
            pc_cells_add(&evidence->cells, cell, evidence->arena);
        for (int source = 0; source < cell->sources.count; source++)
            pc_cells_add(&evidence->cells, cell->sources.items[source], evidence->arena);
        if (cell->notes)
            pc_evidence_note(evidence, "%s", cell->notes);
    }
}

static int count_stopped(const pc_data *data, int group) {
    int stopped = 0;
    for (int k = 0; k < data->study->observers; k++)
        stopped += data->stopped[group * data->study->observers + k];
    return stopped;
}

/* A value that ranges over a factor means something else when --only has left levels out. */
static void note_absent_levels(pc_evidence *evidence, const pc_selector *selector, pc_cells cells) {
    const pc_study *study = evidence->data->study;
    for (int f = 0; cells.count && f < study->factor_count; f++) {
        const pc_factor *factor = &study->factors[f];
        if (factor->separate || pc_selector_names(selector, factor->name))
            continue;
        int run = 0;
        for (int level = 0; level < factor->levels.count; level++) {
            int group = 0;
            while (group < study->group_count && study->group_levels[group * study->factor_count + f] != level)
                group++;
            run += group < study->group_count;
        }
        if (run < factor->levels.count)
            pc_evidence_note(evidence, "only %d of the %d levels of %s were run", run, factor->levels.count,
                             factor->name);
    }
}

/* A group that stopped before it recorded the measure has no cell to show it. */
static void note_absent_groups(pc_evidence *evidence, const pc_selector *selector, pc_cells cells) {
    const pc_study *study = evidence->data->study;
    for (int group = 0, next = 0; group < study->group_count; group++) {
        const int first = next;
        while (next < cells.count && cells.items[next]->key.group == group)
            next++;
        bool wanted = next == first && (!evidence->groups || evidence->groups[group]);
        for (int f = 0; wanted && f < study->factor_count; f++) {
            bool allowed = !pc_selector_names(selector, study->factors[f].name);
            for (const pc_term *term = selector->terms; term < selector->terms + selector->count; term++)
                allowed |= !strcmp(term->facet, study->factors[f].name) &&
                           pc_term_fits(study, term, &(pc_cell){.key.group = group}, evidence->arena);
            wanted = allowed;
        }
        if (wanted && count_stopped(evidence->data, group) == study->observers)
            pc_evidence_note(evidence, "all the observers of a group stopped before it");
    }
}

void pc_evidence_check_terms(pc_evidence *evidence, const pc_selector *selector, pc_cells cells) {
    if (cells.count == 0)
        pc_evidence_note(evidence, "the run has no %s", selector->text);
    for (const pc_term *term = selector->terms; term < selector->terms + selector->count; term++) {
        bool used = cells.count == 0;
        for (int i = 0; i < cells.count && !used; i++)
            used = pc_term_fits(evidence->data->study, term, cells.items[i], evidence->arena);
        if (!used)
            pc_evidence_note(evidence, "no %s has %s", selector->measure, term->text);
        if (term->ambiguous)
            pc_evidence_note(evidence, "'%s' is taken as the phase, not as condition=%s", term->value, term->value);
    }
    note_absent_groups(evidence, selector, cells);
    note_absent_levels(evidence, selector, cells);
}

void pc_evidence_check_samples(pc_evidence *evidence, const pc_sample *samples, int count) {
    int undefined = 0, defined = 0;
    for (int i = 0; i < count; i++) {
        undefined += samples[i].undefined;
        defined += samples[i].values.count;
    }
    if (undefined && defined)
        pc_evidence_note(evidence, "%d of %d values are undefined", undefined, undefined + defined);
}

static void note_mix(pc_evidence *evidence, const pc_cell *const pair[2]) {
    const pc_study *study = evidence->data->study;
    evidence->mixed = true;
    pc_evidence_note(evidence, "the tests '%s' and '%s' measure %s differently; name them with %s= to join them",
                     pc_key_test(study, &pair[0]->key), pc_key_test(study, &pair[1]->key), pair[0]->key.measure,
                     pc_test_facet(study));
}

static void note_other_tests(pc_evidence *evidence, const pc_selector *selector, pc_picking picking, pc_cells chosen) {
    const pc_study *study = evidence->data->study;
    picking.tests = PC_EACH_SERIES;
    const pc_cells all = pc_select(evidence->data, selector, picking, evidence->arena);
    for (int i = 0; all.count > chosen.count && i < all.count; i++) {
        const pc_cell *other = all.items[i], *used = NULL;
        for (int j = 0; j < chosen.count && !(used && used->series == other->series); j++)
            if (chosen.items[j]->key.group == other->key.group &&
                chosen.items[j]->key.condition == other->key.condition)
                used = chosen.items[j];
        if (!used || used->series == other->series)
            continue;
        pc_evidence_note(evidence, "%s is from the test '%s', not '%s'; choose with %s=", selector->measure,
                         pc_key_test(study, &used->key), pc_key_test(study, &other->key), pc_test_facet(study));
        return;
    }
}

/* Thresholds at different criteria are not comparable even in separate selectors. */
static void check_criteria(pc_evidence *evidence, const pc_cell *cell) {
    const pc_cell *first = evidence->unnamed_threshold;
    cell = cell->unnamed_threshold ? cell->unnamed_threshold : cell;
    if (strcmp(cell->key.measure, "threshold") != 0)
        return;
    if (!first)
        evidence->unnamed_threshold = cell;
    else if (first->key.test != cell->key.test && strcmp(first->scale, cell->scale) != 0)
        note_mix(evidence, (const pc_cell *const[]){first, cell});
}

pc_cells pc_evidence_select(pc_evidence *evidence, const pc_selector *selector) {
    pc_picking picking = pc_selector_picking(selector);
    picking.groups = evidence->groups;
    const pc_cells cells = pc_select(evidence->data, selector, picking, evidence->arena);
    pc_evidence_add(evidence, cells);
    pc_evidence_check_terms(evidence, selector, cells);
    if (pc_cells_mix_levels(cells))
        pc_evidence_note(evidence, "%s takes in conditions whose levels set different things; name the conditions",
                         selector->measure);
    const pc_cell *pair[2];
    if (cells.count == 0 || pc_selector_names_a_test(evidence->data->study, selector))
        return cells;
    if (pc_cells_mix_tests(cells, pair))
        note_mix(evidence, pair);
    else
        note_other_tests(evidence, selector, picking, cells);
    check_criteria(evidence, cells.items[0]);
    return cells;
}

static int by_key(const void *left, const void *right) {
    const pc_key *a = &(*(const pc_cell *const *)left)->key, *b = &(*(const pc_cell *const *)right)->key;
    const int gaps[] = {a->group - b->group, a->phase - b->phase,         a->step - b->step,
                        a->test - b->test,   a->condition - b->condition, (a->at > b->at) - (a->at < b->at)};
    for (int i = 0; i < PC_COUNT(gaps); i++)
        if (gaps[i])
            return gaps[i];
    return strcmp(a->measure, b->measure);
}

static pc_cells each_once(pc_cells cells, pc_arena *arena) {
    pc_cells distinct = {0};
    if (cells.count)
        qsort(cells.items, cells.count, sizeof(const pc_cell *), by_key);
    for (int i = 0; i < cells.count; i++)
        if (i == 0 || cells.items[i] != cells.items[i - 1])
            pc_cells_add(&distinct, cells.items[i], arena);
    return distinct;
}

pc_cells pc_evidence_cells(const pc_evidence *evidence, pc_arena *arena) {
    return each_once(evidence->cells, arena);
}

static void note_range(pc_evidence *evidence) {
    const pc_data *data = evidence->data;
    pc_cells thresholds = {0};
    for (int i = 0; i < evidence->cells.count; i++) {
        const pc_cell *cell = evidence->cells.items[i];
        const bool improvement = !strcmp(cell->key.measure, "improvement");
        const pc_cell *used[] = {
            improvement || !strcmp(cell->key.measure, "threshold") ? pc_cell_beside(data, cell, "threshold") : NULL,
            improvement ? pc_cell_baseline(data, cell) : NULL};
        for (int j = 0; j < PC_COUNT(used); j++)
            if (used[j])
                pc_cells_add(&thresholds, used[j], evidence->arena);
    }
    thresholds = each_once(thresholds, evidence->arena);
    int outside = 0, all = 0;
    bool undefined = false;
    for (int i = 0; i < thresholds.count; i++) {
        const pc_cell *in_range = pc_cell_beside(data, thresholds.items[i], "in_range");
        for (int k = 0; in_range && k < data->study->observers; k++) {
            outside += in_range->values[k] == 0;
            undefined |= isinf(thresholds.items[i]->values[k]) != 0;
            all += !isnan(in_range->values[k]);
        }
    }
    if (outside)
        pc_evidence_note(evidence, "%d of %d thresholds are %soutside the tested range", outside, all,
                         undefined ? "undefined or " : "");
}

static void note_stops(pc_evidence *evidence) {
    int stopped = 0, all = 0;
    for (int i = 0; i < evidence->cells.count; i++) {
        const int group = evidence->cells.items[i]->key.group;
        if (i > 0 && group == evidence->cells.items[i - 1]->key.group)
            continue;
        stopped += count_stopped(evidence->data, group);
        all += evidence->data->study->observers;
    }
    if (stopped)
        pc_evidence_note(evidence, "%d of %d observers stopped early", stopped, all);
}

const char *pc_evidence_notes(pc_evidence *evidence) {
    evidence->cells = pc_evidence_cells(evidence, evidence->arena);
    note_range(evidence);
    note_stops(evidence);
    return evidence->notes ? pc_text_string(evidence->notes) : "";
}
