#include "results/comparisons.h"

#include <math.h>
#include <string.h>

#include "core/suggest.h"
#include "results/endpoints.h"

enum { MOST_LEVELS = 16, MOST_PAIRS = MOST_LEVELS * (MOST_LEVELS - 1) / 2, MOST_AUTOMATIC_CELLS = 160 };

/* The levels of one facet, with all else held or pooled. */
typedef struct {
    const pc_data *data;
    const pc_comparison *comparison;
    const char *within;
    pc_parts levels;
    bool paired;
    int digits;
    pc_sheet *sheet;
    pc_arena *work;
} family;

typedef struct {
    int a, b;
    pc_test test;
    double rank_p;
} pair;

static void add_row(const family *f, const char *levels, const char *name, pc_test test, double holm_p, double rank_p) {
    pc_sheet_text(f->sheet, f->comparison->name);
    pc_sheet_text(f->sheet, f->within);
    pc_sheet_text(f->sheet, levels);
    pc_sheet_text(f->sheet, name);
    const double numbers[] = {test.statistic, test.df, test.df2, test.p, holm_p, rank_p, test.effect};
    for (int i = 0; i < PC_COUNT(numbers); i++)
        pc_sheet_number(f->sheet, numbers[i], numbers[i] == floor(numbers[i]) ? 9 : f->digits);
}

static pair compare_pair(const family *f, int a, int b) {
    const pc_cells first = f->levels.items[a].cells, second = f->levels.items[b].cells;
    if (!f->paired) {
        const pc_reals x = pc_cells_sample(f->data, first, f->work), y = pc_cells_sample(f->data, second, f->work);
        return (pair){a, b, pc_t_test(x, y, false), pc_rank_sum(x, y, f->work).p};
    }
    const int observers = f->data->study->observers;
    double *differences = PC_NEW(f->work, double, (size_t)first.count *observers);
    int count = 0;
    for (int i = 0; differences && first.count == second.count && i < first.count * observers; i++) {
        differences[count] = pc_cell_value(first.items[i / observers], i % observers) -
                             pc_cell_value(second.items[i / observers], i % observers);
        count += !isnan(differences[count]);
    }
    const pc_reals sample = {differences, count};
    return (pair){a, b, pc_t_test_one(sample), pc_signed_rank(sample, f->work).p};
}

/* Holm's step-down adjustment. */
static double adjusted(const pair *pairs, int count, double p) {
    double most = p;
    for (int i = 0; i < count; i++) {
        int not_smaller = 0;
        for (int j = 0; j < count; j++)
            not_smaller += pairs[j].test.p >= pairs[i].test.p;
        if (pairs[i].test.p <= p)
            most = fmax(most, fmin(1, not_smaller * pairs[i].test.p));
    }
    return most;
}

static void compare_levels(const family *f) {
    const int levels = f->levels.count;
    pc_reals *samples = PC_NEW(f->work, pc_reals, levels);
    for (int i = 0; samples && i < levels; i++)
        samples[i] = pc_cells_sample(f->data, f->levels.items[i].cells, f->work);
    if (samples && levels > 2 && !f->paired)
        add_row(f, "all", "ANOVA F", pc_anova(samples, levels), NAN, NAN);
    pair pairs[MOST_PAIRS];
    int count = 0;
    for (int a = 0; levels <= MOST_LEVELS && a < levels; a++)
        for (int b = a + 1; b < levels; b++)
            pairs[count++] = compare_pair(f, a, b);
    for (const pair *p = pairs; p < pairs + count; p++)
        add_row(f, pc_arena_printf(f->work, "%s v %s", f->levels.items[p->a].values, f->levels.items[p->b].values),
                f->paired ? "paired t" : "Welch t", p->test, adjusted(pairs, count, p->test.p), p->rank_p);
}

static percept_status compare(family f, int most_cells, percept_error *err) {
    const pc_study *study = f.data->study;
    const pc_comparison *c = f.comparison;
    pc_selector selector;
    if (pc_selector_parse(study, c->measure, f.work, &selector, err))
        return pc_failed(err);
    const pc_history history = pc_history_for((pc_names[]){c->within, {&c->across, 1}}, 2);
    const pc_cells cells = pc_select(f.data, &selector, history, NULL, f.work);
    const pc_parts families = pc_split(study, cells, c->within, f.work);
    const int factor = pc_study_factor(study, c->across);
    f.paired = factor < 0 || study->factors[factor].paired;
    for (int i = 0; cells.count <= most_cells && i < families.count; i++) {
        f.within = families.items[i].label;
        f.levels = pc_split_by(study, families.items[i].cells, c->across, f.work);
        compare_levels(&f);
    }
    return f.work->failed ? pc_no_memory(err) : PERCEPT_OK;
}

static percept_status compare_automatically(family f, percept_error *err) {
    static const char *const preferred[] = {"threshold", "accuracy", "performance"};
    const pc_study *study = f.data->study;
    const pc_names recorded = pc_recorded_measures(f.data, f.work);
    const char *measure = study->derived_count ? study->derived[0].name : NULL;
    for (int i = 0; !measure && i < PC_COUNT(preferred); i++)
        measure = pc_names_find(recorded, preferred[i]) >= 0 ? preferred[i] : NULL;
    const pc_names facets = pc_factor_facets(study, "condition", f.work);
    for (int across = 0; measure && across < facets.count; across++) {
        const char *within[16];
        pc_comparison comparison = {pc_arena_printf(f.work, "%s by %s", measure, facets.values[across]),
                                    "",
                                    measure,
                                    facets.values[across],
                                    {within, 0}};
        for (int i = 0; i < facets.count; i++)
            if (i != across)
                within[comparison.within.count++] = facets.values[i];
        f.comparison = &comparison;
        if (compare(f, MOST_AUTOMATIC_CELLS, err))
            return pc_failed(err);
    }
    return PERCEPT_OK;
}

percept_status pc_comparisons_run(const pc_data *data, int digits, pc_sheet *sheet, percept_error *err) {
    pc_sheet_header(sheet, "comparison,within,levels,test,statistic,df,df2,p,p_holm,p_rank,effect");
    pc_arena work = {0};
    family f = {data, .digits = digits, .sheet = sheet, .work = &work};
    percept_status status = data->study->comparison_count ? PERCEPT_OK : compare_automatically(f, err);
    for (int i = 0; !status && i < data->study->comparison_count; i++) {
        pc_arena_free(&work);
        f.comparison = &data->study->comparisons[i];
        status = compare(f, 1 << 30, err);
    }
    pc_arena_free(&work);
    return status;
}
