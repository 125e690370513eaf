#include "results/reports/comparisons.h"

#include <math.h>
#include <string.h>

#include "core/suggest.h"
#include "results/formulas/evidence.h"
#include "results/formulas/inference.h"

enum { MOST_PAIRED_LEVELS = 64, MOST_AUTOMATIC_CELLS = 160 };

typedef struct {
    const pc_data *data;
    pc_statistics *out;
    pc_text *warnings;
    pc_arena *work;
    const char *standing_notes; /* on the whole comparison, or NULL */
} comparer;

/* The levels of one facet, with all else held or pooled. */
typedef struct {
    const pc_comparison *comparison;
    const char *within;
    pc_parts levels;
    const pc_sample *samples;
} family;

typedef struct {
    const char *levels, *test, *notes;
    pc_inference found;
    double holm_p, rank_p;
} result;

static void add_row(pc_sheet *sheet, int digits, const family *f, const result *r) {
    pc_sheet_text(sheet, f->comparison->name);
    pc_sheet_text(sheet, f->within);
    pc_sheet_text(sheet, r->levels);
    pc_sheet_text(sheet, r->test);
    const pc_test *test = &r->found.test;
    const double numbers[] = {test->statistic, test->df,  test->df2,    test->p,
                              r->holm_p,       r->rank_p, test->effect, r->found.corrected_p};
    for (int i = 0; i < PC_COUNT(numbers); i++)
        pc_sheet_number(sheet, numbers[i], numbers[i] == floor(numbers[i]) ? 9 : digits);
    pc_sheet_text(sheet, r->notes);
}

static void add_result(const comparer *c, const family *f, const result *r) {
    add_row(&c->out->table, 6, f, r);
    add_row(&c->out->shown, 3, f, r);
}

static const char *notes_on(const comparer *c, const pc_part *levels, const pc_sample *samples, int count,
                            pc_inference found) {
    pc_arena work = {0};
    pc_evidence evidence = pc_evidence_start(c->data, NULL, &work);
    if (c->standing_notes && *c->standing_notes)
        pc_evidence_note(&evidence, "%s", c->standing_notes);
    for (int i = 0; i < count; i++)
        pc_evidence_add(&evidence, levels[i].cells);
    if (!found.left_out)
        pc_evidence_check_samples(&evidence, samples, count);
    if (isnan(found.test.p))
        pc_evidence_note(&evidence, "too few observers have values that differ");
    else if (found.left_out)
        pc_evidence_note(&evidence, "%d observers lack a value and are left out", found.left_out);
    const char *notes = pc_arena_strdup(c->work, pc_evidence_notes(&evidence));
    c->work->failed |= work.failed;
    pc_arena_free(&work);
    return notes;
}

static void compare_all(const comparer *c, const family *f) {
    const pc_inference found = pc_compare_levels(f->samples, f->levels.count, c->work);
    add_result(c, f,
               &(result){.levels = "all",
                         .test = found.repeated ? "repeated-measures ANOVA F" : "ANOVA F",
                         .notes = notes_on(c, f->levels.items, f->samples, f->levels.count, found),
                         .found = found,
                         .holm_p = NAN,
                         .rank_p = NAN});
}

static result compare_pair(const comparer *c, const family *f, int a, int b) {
    const pc_part levels[] = {f->levels.items[a], f->levels.items[b]};
    const pc_sample pair[] = {f->samples[a], f->samples[b]};
    pc_arena work = {0};
    result r = {.levels = pc_arena_printf(c->work, "%s v %s", levels[0].values, levels[1].values),
                .found = pc_compare_means(pair, &work),
                .rank_p = pc_compare_ranks(pair, &work).test.p};
    r.test = r.found.repeated ? "paired t" : "Welch t";
    r.notes = notes_on(c, levels, pair, 2, r.found);
    c->work->failed |= work.failed;
    pc_arena_free(&work);
    return r;
}

static void compare_pairs(const comparer *c, const family *f) {
    const int levels = f->levels.count, pairs = levels * (levels - 1) / 2;
    result *results = PC_NEW(c->work, result, pairs);
    double *adjusted = PC_NEW(c->work, double, pairs);
    if (!results || !adjusted)
        return;
    for (int a = 0, next = 0; a < levels; a++)
        for (int b = a + 1; b < levels; b++, next++) {
            results[next] = compare_pair(c, f, a, b);
            adjusted[next] = results[next].found.test.p;
        }
    pc_holm_adjust(adjusted, pairs, c->work);
    for (int i = 0; i < pairs; i++) {
        results[i].holm_p = adjusted[i];
        add_result(c, f, &results[i]);
    }
}

/* False if there are not two levels to compare. */
static bool compare_family(const comparer *c, const pc_comparison *comparison, const pc_part *part, bool with_pairs) {
    const pc_study *study = c->data->study;
    family f = {.comparison = comparison,
                .within = part->label,
                .levels = pc_split_by(study, part->cells, comparison->across, c->work)};
    pc_value *values = PC_NEW(c->work, pc_value, f.levels.count);
    if (!values || f.levels.count < 2)
        return false;
    for (int i = 0; i < f.levels.count; i++)
        values[i] = pc_value_of_cells(study, f.levels.items[i].cells, c->work);
    if (!(f.samples = pc_values_samples(study, values, f.levels.count, c->work)))
        return false;
    if (f.levels.count > 2)
        compare_all(c, &f);
    if (f.levels.count > MOST_PAIRED_LEVELS)
        pc_text_line(c->warnings, "'%s' has more than %d levels, so it has an ANOVA but no tests of pairs",
                     comparison->name, MOST_PAIRED_LEVELS);
    else if (with_pairs || f.levels.count == 2)
        compare_pairs(c, &f);
    return true;
}

/* Tests that do not belong together get families of their own, unless `joins_tests`. */
static bool compare(const comparer *c, const pc_comparison *comparison, pc_cells cells, bool joins_tests,
                    bool with_pairs) {
    const pc_cell *rivals[2];
    const pc_names named[] = {comparison->within, {&comparison->across, 1}};
    pc_names within =
        pc_with_criteria_apart(c->data->study, cells, named, PC_COUNT(named), comparison->within, c->work);
    if (!joins_tests && pc_cells_mix_tests(cells, rivals))
        within = pc_facets_with(within, pc_series_facet, c->work);
    if (pc_cells_mix_levels(cells))
        within = pc_facets_with(within, pc_level_kind_facet, c->work);
    const pc_parts families = pc_split(c->data->study, cells, within, c->work);
    bool compared = false;
    for (int i = 0; i < families.count; i++)
        compared |= compare_family(c, comparison, &families.items[i], with_pairs);
    return compared;
}

static percept_status compare_as_asked(const comparer *c, const pc_comparison *comparison, percept_error *err) {
    const pc_study *study = c->data->study;
    pc_selector selector;
    if (pc_selector_parse(study, comparison->measure, c->work, &selector, err))
        return pc_failed(err);
    const pc_names facets[] = {comparison->within, {&comparison->across, 1}};
    const pc_picking picking = pc_sorted_picking(study, &selector, facets, PC_COUNT(facets));
    const pc_cells cells = pc_select(c->data, &selector, picking, c->work);
    pc_evidence evidence = pc_evidence_start(c->data, NULL, c->work);
    pc_evidence_check_terms(&evidence, &selector, cells);
    const bool joins_tests = picking.tests == PC_EACH_TEST || pc_selector_names_a_test(study, &selector);
    comparer noting = *c;
    noting.standing_notes = pc_evidence_notes(&evidence);
    if (!compare(&noting, comparison, cells, joins_tests, true) && cells.count)
        pc_evidence_note(&evidence, "no test gives %s at two levels of %s", selector.measure, comparison->across);
    const char *notes = pc_evidence_notes(&evidence);
    if (*notes)
        pc_text_line(c->warnings, "in the comparison '%s', %s", comparison->name, notes);
    return PERCEPT_OK;
}

/* The accuracy within a test of thresholds is no main measure. */
static pc_cells main_cells(const comparer *c, const char *measure) {
    const pc_cells all = pc_select_measure(c->data, measure, PC_LAST_STEP, c->work);
    pc_cells cells = {0};
    for (int i = 0; i < all.count; i++)
        if (strcmp(measure, "accuracy") != 0 || !pc_cell_beside(c->data, all.items[i], "threshold"))
            pc_cells_add(&cells, all.items[i], c->work);
    return cells;
}

static void compare_across_each_facet(const comparer *c, const char *measure) {
    const pc_names facets = pc_factor_facets(c->data->study, "condition", c->work);
    const pc_cells cells = main_cells(c, measure);
    const bool with_pairs = cells.count <= MOST_AUTOMATIC_CELLS;
    if (!with_pairs)
        pc_text_line(c->warnings,
                     "%s has more than %d cells, so statistics.csv has ANOVAs but not every pair; ask for those under "
                     "'comparisons'",
                     measure, MOST_AUTOMATIC_CELLS);
    for (int across = 0; across < facets.count; across++) {
        pc_comparison comparison = {.name = pc_arena_printf(c->work, "%s by %s", measure, facets.values[across]),
                                    .across = facets.values[across]};
        for (int i = 0; i < facets.count; i++)
            if (i != across)
                comparison.within = pc_facets_with(comparison.within, facets.values[i], c->work);
        if (comparison.name)
            compare(c, &comparison, cells, false, with_pairs);
    }
}

percept_status pc_comparisons_run(const pc_data *data, pc_arena *arena, pc_statistics *statistics, pc_text *warnings,
                                  percept_error *err) {
    static const char columns[] = "comparison,within,levels,test,statistic,df,df2,p,p_holm,p_rank,effect,p_gg,note";
    static const char *const main_measures[] = {"threshold", "accuracy", "performance"};
    const pc_study *study = data->study;
    *statistics = (pc_statistics){.table.arena = arena, .shown.arena = arena};
    pc_sheet_header(&statistics->table, columns);
    pc_sheet_header(&statistics->shown, columns);
    pc_arena work = {0};
    const comparer c = {.data = data, .out = statistics, .warnings = warnings, .work = &work};
    if (study->comparison_count == 0 && study->derived_count)
        compare_across_each_facet(&c, study->derived[0].name);
    for (int i = 0; study->comparison_count == 0 && study->derived_count == 0 && i < PC_COUNT(main_measures); i++)
        compare_across_each_facet(&c, main_measures[i]);
    percept_status status = PERCEPT_OK;
    for (int i = 0; !status && !work.failed && i < study->comparison_count; i++) {
        pc_arena_free(&work);
        status = compare_as_asked(&c, &study->comparisons[i], err);
    }
    if (!status && work.failed)
        status = pc_no_memory(err);
    pc_arena_free(&work);
    return status;
}
