#include "results/formulas/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/statistics/stats.h"

/* The axes along which rows differ: these, then the factors. */
enum { CONDITION, PHASE, STEP, POSITION, TEST, FIRST_FACTOR, MOST_AXES = FIRST_FACTOR + 8 };

pc_value pc_value_of_number(double number, pc_arena *arena) {
    const double *kept = pc_arena_copy(arena, &number, sizeof number);
    return (pc_value){.numbers = kept, .count = kept != NULL};
}

pc_value pc_value_of_cells(const pc_study *study, pc_cells cells, pc_arena *arena) {
    const int observers = study->observers;
    double *numbers = PC_NEW(arena, double, (size_t)cells.count *observers);
    if (!numbers || cells.count == 0)
        return (pc_value){0};
    for (int row = 0; row < cells.count; row++)
        for (int k = 0; k < observers; k++)
            numbers[row * observers + k] = pc_cell_value(cells.items[row], k);
    return (pc_value){
        .numbers = numbers, .count = cells.count * observers, .cells = cells, .of_groups = cells.items[0]->of_group};
}

typedef struct {
    double along[MOST_AXES]; /* 0 on the axes that are not wanted */
    int row;
} place;

static int compare_places(const place *a, const place *b) {
    for (int axis = 0; axis < MOST_AXES; axis++)
        if (a->along[axis] != b->along[axis])
            return a->along[axis] < b->along[axis] ? -1 : 1;
    return 0;
}

static int by_place_and_row(const void *left, const void *right) {
    const place *a = left, *b = right;
    const int order = compare_places(a, b);
    return order ? order : a->row - b->row;
}

/* Rows in the order of their places along some axes. A run is the rows at one place. */
typedef struct {
    place *places;
    int *starts; /* of each run, and then the end of the last */
    int runs;
} arrangement;

static arrangement arrange(const pc_study *study, pc_cells cells, unsigned axes, pc_arena *arena) {
    arrangement a = {.places = PC_NEW(arena, place, cells.count), .starts = PC_NEW(arena, int, cells.count + 1)};
    if (!a.places || !a.starts)
        return (arrangement){0};
    for (int row = 0; row < cells.count; row++) {
        const pc_key *key = &cells.items[row]->key;
        place *p = &a.places[row];
        *p = (place){.along = {key->condition, key->phase, key->step, key->at, key->test}, .row = row};
        for (int f = 0; f < study->factor_count; f++)
            p->along[FIRST_FACTOR + f] = study->group_levels[key->group * study->factor_count + f];
        for (int axis = 0; axis < MOST_AXES; axis++)
            p->along[axis] = axes >> axis & 1 ? p->along[axis] : 0;
    }
    qsort(a.places, cells.count, sizeof *a.places, by_place_and_row);
    for (int i = 0; i < cells.count; i++)
        if (i == 0 || compare_places(&a.places[i - 1], &a.places[i]) != 0)
            a.starts[a.runs++] = i;
    a.starts[a.runs] = cells.count;
    return a;
}

static bool have_the_same_places(const pc_study *study, pc_cells a, pc_cells b, unsigned axes, pc_arena *arena) {
    pc_arena work = {0};
    const arrangement x = arrange(study, a, axes, &work), y = arrange(study, b, axes, &work);
    bool same = x.runs == y.runs;
    for (int run = 0; same && run < x.runs; run++)
        same = compare_places(&x.places[x.starts[run]], &y.places[y.starts[run]]) == 0;
    arena->failed |= work.failed;
    pc_arena_free(&work);
    return same;
}

/* An observer that lacks any of the cells gets no value. */
static pc_value average_other_axes(const pc_study *study, pc_value value, unsigned axes, pc_arena *arena) {
    const int observers = study->observers;
    const arrangement a = arrange(study, value.cells, axes, arena);
    double *numbers = PC_NEW(arena, double, (size_t)a.runs *observers);
    pc_value averaged = {
        .numbers = numbers, .count = a.runs * observers, .merged = ~axes, .of_groups = value.of_groups};
    for (int run = 0; numbers && run < a.runs; run++) {
        const int first = a.starts[run], rows = a.starts[run + 1] - first;
        pc_cells_add(&averaged.cells, value.cells.items[a.places[first].row], arena);
        for (int k = 0; k < observers; k++) {
            double sum = 0;
            for (int i = first; i < first + rows; i++)
                sum += value.numbers[a.places[i].row * observers + k];
            numbers[run * observers + k] = sum / rows;
        }
    }
    return arena->failed ? (pc_value){0} : averaged;
}

void pc_values_align(const pc_study *study, pc_value *a, pc_value *b, pc_arena *arena) {
    const int axis_count = FIRST_FACTOR + study->factor_count;
    unsigned shared = 0;
    for (int i = 0; i < axis_count; i++) {
        const unsigned axis = 1u << (FIRST_FACTOR + i) % axis_count; /* the factors come first */
        if (!((a->merged | b->merged) & axis) && have_the_same_places(study, a->cells, b->cells, shared | axis, arena))
            shared |= axis;
    }
    *a = average_other_axes(study, *a, shared, arena);
    *b = average_other_axes(study, *b, shared, arena);
}

static int axis_of(const pc_study *study, const char *facet) {
    const char *const names[] = {[PHASE] = "phase", [STEP] = "step", [POSITION] = "at", [TEST] = pc_test_facet(study)};
    for (int axis = PHASE; axis <= TEST; axis++)
        if (!strcmp(names[axis], facet))
            return axis;
    const int factor = pc_study_factor(study, facet);
    return factor < 0 ? CONDITION : FIRST_FACTOR + factor;
}

int pc_value_split(const pc_study *study, pc_value value, const char *facet, pc_value **parts, pc_arena *arena) {
    const int observers = study->observers;
    const bool merged = value.merged >> axis_of(study, facet) & 1;
    const pc_parts sorted = pc_split_by(study, merged ? (pc_cells){0} : value.cells, facet, arena);
    double *numbers = PC_NEW(arena, double, value.count);
    if (!numbers || !(*parts = PC_NEW(arena, pc_value, sorted.count)))
        return 0;
    for (int i = 0; i < sorted.count; i++) {
        pc_value *part = &(*parts)[i];
        *part = value;
        part->cells = sorted.items[i].cells;
        part->numbers = numbers;
        part->count = part->cells.count * observers;
        for (int row = 0, taken = 0; taken < part->cells.count; row++) {
            if (value.cells.items[row] != part->cells.items[taken])
                continue;
            memcpy(numbers, value.numbers + row * observers, observers * sizeof *numbers);
            numbers += observers;
            taken++;
        }
    }
    return sorted.count;
}

/* The factors whose levels have observers of their own. */
static unsigned between_observers(const pc_study *study) {
    unsigned axes = 0;
    for (int f = 0; f < study->factor_count; f++)
        axes |= study->factors[f].paired ? 0 : 1u << (FIRST_FACTOR + f);
    return axes;
}

static int first_observer_at(const pc_study *study, const place *p) {
    int cohort = 0;
    for (int f = 0; f < study->factor_count; f++)
        cohort = cohort * study->factors[f].levels.count + (int)p->along[FIRST_FACTOR + f];
    return cohort * study->observers;
}

static pc_sample plain_sample(pc_value value, pc_arena *arena) {
    double *defined = PC_NEW(arena, double, value.count);
    int count = 0;
    for (int i = 0; defined && i < value.count; i++)
        if (isfinite(value.numbers[i]))
            defined[count++] = value.numbers[i];
    return (pc_sample){.values = {defined, count}, .undefined = value.count - count};
}

pc_sample pc_value_sample(const pc_study *study, pc_value value, pc_arena *arena) {
    if (value.cells.count == 0)
        return plain_sample(value, arena);
    const int each = value.of_groups ? 1 : study->observers;
    const arrangement cohorts = arrange(study, value.cells, between_observers(study) & ~value.merged, arena);
    double *means = PC_NEW(arena, double, (size_t)cohorts.runs *each);
    int *observers = PC_NEW(arena, int, (size_t)cohorts.runs *each), count = 0;
    for (int run = 0; means && observers && run < cohorts.runs; run++) {
        const int first_observer = first_observer_at(study, &cohorts.places[cohorts.starts[run]]);
        for (int k = 0; k < each; k++) {
            double sum = 0, defined = 0;
            for (int i = cohorts.starts[run]; i < cohorts.starts[run + 1]; i++) {
                const double number = value.numbers[cohorts.places[i].row * study->observers + k];
                sum += isfinite(number) ? number : 0;
                defined += isfinite(number) != 0;
            }
            if (defined == 0)
                continue;
            means[count] = sum / defined;
            observers[count++] = first_observer + k;
        }
    }
    return (pc_sample){.values = {means, count}, .observers = observers, .undefined = cohorts.runs * each - count};
}

double pc_value_mean(const pc_study *study, pc_value value, pc_arena *arena) {
    return pc_mean(pc_value_sample(study, value, arena).values);
}

pc_reals pc_cells_sample(const pc_data *data, pc_cells cells, pc_arena *arena) {
    return pc_value_sample(data->study, pc_value_of_cells(data->study, cells, arena), arena).values;
}

/* A value that joins independent groups may share observers with any other. Taking all observers numbered k as one unit
 * keeps the units independent. */
const pc_sample *pc_values_samples(const pc_study *study, const pc_value *values, int count, pc_arena *arena) {
    pc_sample *samples = PC_NEW(arena, pc_sample, count);
    unsigned merged = 0;
    for (int i = 0; i < count; i++)
        merged |= values[i].merged;
    for (int i = 0; samples && i < count; i++) {
        pc_value value = values[i];
        value.merged = merged;
        samples[i] = pc_value_sample(study, value, arena);
    }
    return samples;
}
