#include "results/plots/chart_axes.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <string.h>

#include "core/suggest.h"

static bool is_tested_at_start(const pc_drawing *d, int group) {
    const pc_cell *first = d->data->first[group];
    return first && first->key.step == 0 && first->key.phase == 0;
}

/* Phases follow one another, alike in every chart. A first phase of one step that has no test before it, such as
 * pre-training, ends at time 0.
 * Cells that are all of one phase are drawn by its own steps. */
static void lay_out_time(const pc_drawing *d, pc_dimension *time) {
    const pc_study *study = d->data->study;
    const int phases = study->phases.count;
    int first = phases, last = 0;
    for (int i = 0; i < d->cells.count; i++) {
        first = (int)fmin(first, d->cells.items[i]->key.phase);
        last = (int)fmax(last, d->cells.items[i]->key.phase);
    }
    time->phase_starts = PC_NEW(d->arena, double, study->group_count *phases);
    for (int slot = 0; time->phase_starts && first < last && slot < study->group_count * phases; slot++)
        time->phase_starts[slot] = slot % phases
                                       ? time->phase_starts[slot - 1] + study->phase_steps[slot - 1]
                                       : -(study->phase_steps[slot] == 1 && !is_tested_at_start(d, slot / phases));
    const char *unit = study->phase_units.values[last];
    time->label =
        first == last && phases > 1 ? pc_arena_printf(d->arena, "%s of %s", unit, study->phases.values[last]) : unit;
    time->numeric = true;
}

static const char *facet_label(const pc_drawing *d, const char *facet) {
    const pc_measure_info *measure = pc_measure_find(d->data->study, d->cells.items[0]->key.measure);
    const char *unit = d->data->study->level_unit;
    if (strcmp(facet, "at") != 0)
        return facet;
    const char *level = measure && measure->at_label ? measure->at_label : "level";
    if (measure && measure->showing == PC_SHOWN_AS_MAP)
        return level;
    return *unit && strcmp(unit, "levels") != 0 ? pc_arena_printf(d->arena, "%s (%s)", level, unit) : level;
}

/* Numbers that span a factor of 20 get a log axis. Bars stand at their numbers only if that leaves them some width. */
static void choose_scale(const pc_drawing *d, pc_chart_scale wanted, pc_dimension *along) {
    enum { MOST_BAR_WIDTHS = 16 };
    const int count = along->categories.count;
    double *numbers = PC_NEW(d->arena, double, count);
    along->numeric = numbers && count > 0 && along->facets.count == 1 && pc_parts_are_numbers(along->categories);
    if (!along->numeric)
        return;
    for (int i = 0; i < count; i++)
        pc_part_number(&along->categories.items[i], &numbers[i]);
    gsl_sort(numbers, 1, count);
    const double lowest = numbers[0], highest = numbers[count - 1];
    along->log = wanted == PC_AUTOMATIC_SCALE ? lowest > 0 && highest >= 20 * lowest : wanted == PC_LOG_SCALE;
    const double span = along->log ? log(highest / lowest) : highest - lowest;
    for (int i = 1; i < count; i++) {
        const double gap = along->log ? log(numbers[i] / numbers[i - 1]) : numbers[i] - numbers[i - 1];
        if (gap == 0 || (d->chart->kind == PC_BAR_CHART && gap * fmax(count, MOST_BAR_WIDTHS) < span))
            along->numeric = false;
    }
    along->log &= along->numeric;
}

pc_dimension pc_dimension_of(const pc_drawing *d, pc_names facets, pc_chart_scale scale) {
    pc_dimension along = {.facets = facets};
    if (facets.count == 1 && !strcmp(facets.values[0], "step")) {
        lay_out_time(d, &along);
        along.log = scale == PC_LOG_SCALE;
        return along;
    }
    along.categories = pc_split(d->data->study, d->cells, facets, d->arena);
    choose_scale(d, scale, &along);
    pc_text label = {0};
    for (int i = 0; i < facets.count; i++) {
        const char *part = facet_label(d, facets.values[i]);
        pc_text_printf(&label, "%s%s", i ? ", " : "", part ? part : "");
    }
    if (along.categories.count && facets.count == 1 && pc_parts_are_numbers(along.categories)) {
        pc_text_add(&label, *along.categories.items->key == 'x' ? " (multiple)" : "");
        pc_text_add(&label, along.numeric ? "" : " (not to scale)");
    }
    along.label = pc_text_keep(&label, d->arena);
    return along;
}

static double place_of(const pc_drawing *d, const pc_dimension *along, const pc_cell *cell) {
    if (along->phase_starts)
        return along->phase_starts[cell->key.group * d->data->study->phases.count + cell->key.phase] + cell->key.step;
    const pc_parts own = pc_split(d->data->study, (pc_cells){&cell, 1}, along->facets, d->arena);
    double number = 0;
    if (own.count && !(along->numeric && pc_part_number(own.items, &number)))
        number = pc_parts_find(along->categories, own.items->key);
    return number;
}

pc_spread pc_spread_along(const pc_drawing *d, const pc_dimension *along, pc_cells cells) {
    double *places = PC_NEW(d->arena, double, cells.count);
    size_t *order = PC_NEW(d->arena, size_t, cells.count);
    pc_spread out = {.places = PC_NEW(d->arena, double, cells.count), .cells = PC_NEW(d->arena, pc_cells, cells.count)};
    if (!places || !order || !out.places || !out.cells)
        return (pc_spread){0};
    for (int i = 0; i < cells.count; i++)
        places[i] = place_of(d, along, cells.items[i]);
    gsl_sort_index(order, places, 1, cells.count);
    for (int i = 0; i < cells.count; i++) {
        if (out.count == 0 || places[order[i]] != out.places[out.count - 1])
            out.places[out.count++] = places[order[i]];
        pc_cells_add(&out.cells[out.count - 1], cells.items[order[i]], d->arena);
    }
    return out;
}
