#include "results/reports/report.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "results/formulas/derived.h"
#include "results/plots/chart.h"
#include "results/reports/comparisons.h"
#include "results/reports/endpoints.h"
#include "results/reports/findings.h"

#include "results/reports/published.h"

enum { OPEN_ROWS = 40, TERMINAL_ROWS = 64, TERMINAL_WIDTH = 120 };

typedef struct {
    pc_sink *sink;
    const char *experiment, *early_warnings;
    pc_data data;
    pc_samples samples;
    pc_page page;
    pc_outcome *outcome;
    pc_arena *arena;
    percept_error *err;
} report;

void pc_outcome_free(pc_outcome *outcome) {
    pc_text_free(&outcome->summary);
    pc_text_free(&outcome->warnings);
    pc_text_free(&outcome->early_warnings);
}

static void show_table(report *r, const pc_sheet *sheet, const char *what) {
    const bool folded = pc_sheet_rows(sheet) > OPEN_ROWS;
    if (pc_sheet_rows(sheet) == 0)
        return;
    if (folded)
        pc_page_fold(&r->page, pc_arena_printf(r->arena, "%s (%d rows)", what, pc_sheet_rows(sheet)));
    pc_page_table(&r->page, sheet);
    if (folded)
        pc_page_end_fold(&r->page);
}

static void print_table(report *r, const pc_sheet *sheet, int width, const char *heading) {
    pc_text *summary = &r->outcome->summary;
    if (pc_sheet_rows(sheet) == 0)
        return;
    const pc_sheet shown = pc_sheet_corner(sheet, TERMINAL_ROWS, width);
    pc_text_printf(summary, "%s\n", heading ? heading : "");
    pc_sheet_aligned(&shown, summary);
    pc_text_add(summary, shown.count < sheet->count ? "The report has the rest of this table.\n\n" : "\n");
}

static void add_introduction(report *r) {
    const pc_study *study = r->data.study;
    if (*study->description)
        pc_page_paragraph(&r->page, "%s", study->description);
    if (*study->model_name)
        pc_page_paragraph(&r->page, "The model: %s.", study->model_name);
    if (pc_study_notice(study))
        pc_page_paragraph(&r->page, "%s", pc_study_notice(study));
    if (study->group_count > 1)
        pc_page_paragraph(&r->page, "%d groups of %d simulated observers, from seed %.0f.", study->group_count,
                          study->observers, study->seed);
    else
        pc_page_paragraph(&r->page, "%d simulated observers, from seed %.0f.", study->observers, study->seed);
}

static void add_stops(report *r) {
    enum { MOST_WARNINGS = 5 };
    const pc_study *study = r->data.study;
    const pc_sheet *stops = &r->samples.stops;
    const int count = pc_sheet_rows(stops), all = study->group_count * study->observers;
    if (count == 0)
        return;
    r->outcome->all_stopped = count == all;
    for (int row = 1; row <= count && row <= MOST_WARNINGS; row++) {
        const char *const *cells = stops->cells + row * stops->columns + study->factor_count;
        pc_text_printf(&r->outcome->warnings, "observer %s", cells[0]);
        for (int f = 0; f < study->factor_count; f++)
            pc_text_printf(&r->outcome->warnings, ", %s = %s", study->factors[f].name, cells[f - study->factor_count]);
        pc_text_printf(&r->outcome->warnings, " stopped at step %s of %s: %s\n", cells[2], cells[1], cells[3]);
    }
    const char *note = pc_arena_printf(r->arena,
                                       "%d of %d observers stopped early; stopped.csv lists them. They count in "
                                       "the results only up to where they stopped.",
                                       count, all);
    pc_text_printf(&r->outcome->warnings, "%s\n", note ? note : "");
    pc_page_heading(&r->page, "Observers that stopped");
    pc_page_paragraph(&r->page, "%s", note ? note : "");
    show_table(r, stops, "Stopped observers");
}

/* Paired groups with the very same numbers show that a varied setting did nothing. */
static void warn_of_twins(report *r) {
    const pc_study *study = r->data.study;
    uint64_t *hashes = PC_NEW(r->arena, uint64_t, study->group_count);
    for (int group = 0; hashes && group < study->group_count; group++) {
        for (const pc_cell *cell = r->data.first[group]; cell; cell = cell->next)
            hashes[group] = pc_hash(hashes[group] + 1, cell->values, study->observers * sizeof *cell->values);
        for (int earlier = 0; hashes[group] && earlier < group; earlier++) {
            if (hashes[earlier] != hashes[group])
                continue;
            const char *a = pc_group_label(study, earlier, r->arena), *b = pc_group_label(study, group, r->arena);
            if (a && b)
                pc_text_printf(
                    &r->outcome->warnings,
                    "the groups (%s) and (%s) gave identical results; check that what differs has any effect\n", a, b);
            return;
        }
    }
}

static void warn_of_silent_tests(report *r) {
    const pc_study *study = r->data.study;
    bool *recorded = PC_NEW(r->arena, bool, study->tests.count);
    if (!recorded || pc_sheet_rows(&r->samples.stops))
        return;
    for (int group = 0; group < study->group_count; group++)
        for (const pc_cell *cell = r->data.first[group]; cell; cell = cell->next)
            if (cell->key.test >= 0 && cell->key.test < study->tests.count)
                recorded[cell->key.test] = true;
    for (int group = 0; group < study->group_count; group++)
        for (int test = 0; test < study->tests.count; test++)
            if (!recorded[test] && study->groups[group].tests[test].measure_count)
                pc_text_line(&r->outcome->warnings, "the test '%s' recorded nothing", study->tests.values[test]);
}

static void warn_of_undefined(report *r, const pc_measure_info *info) {
    const pc_study *study = r->data.study;
    const pc_cells cells = pc_select_measure(&r->data, info->name, PC_LAST_STEP, r->arena);
    int undefined = 0;
    for (int i = 0; i < cells.count; i++)
        for (int k = 0; k < study->observers; k++)
            undefined += isinf(cells.items[i]->values[k]) != 0;
    if (undefined)
        pc_text_line(&r->outcome->warnings, "%d of %d observers %s", undefined, cells.count * study->observers,
                     info->if_undefined);
}

static percept_status add_warnings(report *r) {
    pc_text *lines = pc_text_in(r->arena);
    if (!lines)
        return pc_no_memory(r->err);
    pc_text_add(lines, r->early_warnings);
    pc_text_add(lines, pc_text_string(&r->outcome->warnings));
    if (lines->length) {
        pc_page_heading(&r->page, "Warnings");
        pc_page_code(&r->page, lines->data);
    }
    return lines->failed ? pc_no_memory(r->err) : PERCEPT_OK;
}

static percept_status add_published(report *r) {
    const pc_study *study = r->data.study;
    pc_sheet all = {.arena = r->arena};
    pc_sheet_header(&all, "table,row,column,measured,se,published,note");
    for (const pc_published_table *table = study->published; table < study->published + study->published_count;
         table++) {
        pc_sheet shown = {.arena = r->arena};
        pc_published_compare(&r->data, table, &shown, &all);
        bool starred = false;
        for (int i = shown.columns; i < shown.count; i++)
            starred |= i % shown.columns && strchr(shown.cells[i], '*');
        pc_page_paragraph(&r->page, "Measured means of %s, with the published ones in brackets.%s", table->measure,
                          starred ? " A star marks a mean with a note in published.csv, as when some of its thresholds "
                                    "are outside the tested range."
                                  : "");
        show_table(r, &shown, table->name);
    }
    return study->published_count ? pc_sheet_save(&all, r->sink, "published.csv", r->err) : PERCEPT_OK;
}

static percept_status add_findings(report *r, const pc_verdicts *verdicts) {
    const pc_study *study = r->data.study;
    if (study->finding_count || study->published_count)
        pc_page_heading(&r->page, "Findings");
    if (study->finding_count) {
        pc_page_paragraph(
            &r->page, "Claims that hold: %d. Claims that do not: %d.%s Measured values are means ± standard errors.",
            verdicts->held, verdicts->failed,
            verdicts->unmeasured ? " The rest were not measured, for the reasons noted." : "");
        pc_page_table(&r->page, &verdicts->detail);
    }
    if (add_published(r))
        return pc_failed(r->err);
    if (*study->citation)
        pc_page_paragraph(&r->page, "Source: %s", study->citation);
    return pc_sheet_save(&verdicts->table, r->sink, "findings.csv", r->err);
}

static void add_endpoints(report *r) {
    const pc_sheet thresholds = pc_threshold_sheet(&r->data, r->arena), others = pc_endpoint_sheet(&r->data, r->arena);
    const pc_sheet improvements = pc_median_sheet(&r->data, false, r->arena),
                   derived = pc_median_sheet(&r->data, true, r->arena);
    const char *label = pc_measure_label(r->data.study, "threshold", r->arena);
    print_table(r, &thresholds, INT_MAX,
                pc_arena_printf(r->arena,
                                "Mean %s ± SE, at the first test and after each phase\n"
                                "The median is of the improvements; in range and accuracy are of the later test",
                                label ? label : ""));
    print_table(r, &others, TERMINAL_WIDTH, "Means ± SE at the end of each phase");
    print_table(r, &derived, INT_MAX, "The experiment's own measures: mean ± SE, and the median with its limits");
    pc_page_heading(&r->page, "Where each phase ended");
    if (pc_sheet_rows(&thresholds)) {
        pc_page_paragraph(
            &r->page,
            "Mean %s ± standard error, at the first test and after the phase. A threshold outside "
            "the tested range is an extrapolation that depends on the estimator's bounds, so the share of "
            "thresholds in range and the plain accuracy stand beside it.",
            label ? label : "");
        show_table(r, &thresholds, "Thresholds");
    }
    if (pc_sheet_rows(&others)) {
        pc_page_paragraph(&r->page, "Means ± standard errors.");
        show_table(r, &others, "Measures");
    }
    if (pc_sheet_rows(&improvements) || pc_sheet_rows(&derived)) {
        pc_page_paragraph(&r->page,
                          "A mean of ratios is fragile when a divisor is near zero, so these are given with "
                          "the median and its bootstrap interval. Observers with no value are counted as undefined.");
        show_table(r, &derived, "The experiment's own measures");
        show_table(r, &improvements, "Improvements");
    }
}

static percept_status add_statistics(report *r, pc_statistics *statistics) {
    if (pc_sheet_rows(&statistics->table) == 0)
        return PERCEPT_OK;
    pc_page_heading(&r->page, "Statistics");
    pc_page_paragraph(&r->page,
                      "Each observer counts once, with the mean of its own values, and all p values are two-sided. "
                      "p_holm is adjusted for the pairs of its family. p_rank is from the rank-sum test, or the "
                      "signed-rank test for the same observers. p_gg is a repeated-measures ANOVA's p with the "
                      "Greenhouse-Geisser correction. The effect is Cohen's d or, for an ANOVA, eta squared, which is "
                      "partial for repeated measures.");
    pc_sheet_drop_empty(&statistics->shown);
    show_table(r, &statistics->shown, "Tests");
    return pc_sheet_save(&statistics->table, r->sink, "statistics.csv", r->err);
}

static void print_findings(report *r, const pc_verdicts *verdicts) {
    print_table(r, &verdicts->brief, INT_MAX, "Findings");
    for (int i = 0; i < verdicts->footnotes.count; i++)
        pc_text_printf(&r->outcome->summary, "[%d] %s\n%s", i + 1, verdicts->footnotes.cells[i],
                       i + 1 < verdicts->footnotes.count ? "" : "\n");
}

static percept_status add_illustrations(report *r) {
    percept_status status = PERCEPT_OK;
    for (const pc_illustrator *illustrate = r->data.study->illustrators; !status && *illustrate; illustrate++) {
        pc_arena work = {0};
        status = (*illustrate)(
            &(pc_illustrating){.page = &r->page, .data = &r->data, .samples = &r->samples, .arena = &work}, r->err);
        pc_arena_free(&work);
    }
    return status;
}

static void add_repeat(report *r) {
    pc_page_heading(&r->page, "Repeating this run");
    pc_page_paragraph(&r->page, "In the run's folder, or with the file below saved as experiment.yaml:");
    pc_page_code(&r->page, "percept run experiment.yaml --out repeat");
    pc_page_fold(&r->page, "experiment.yaml");
    pc_page_code(&r->page, r->experiment);
    pc_page_end_fold(&r->page);
}

static percept_status fill_page(report *r) {
    pc_text *warnings = &r->outcome->warnings;
    pc_statistics statistics;
    if (pc_data_add_unreached(&r->data, r->err) || pc_derive_measures(&r->data, warnings, r->err) ||
        pc_comparisons_run(&r->data, r->arena, &statistics, warnings, r->err) ||
        pc_charts_check(&r->data, warnings, r->err))
        return pc_failed(r->err);
    warn_of_twins(r);
    warn_of_silent_tests(r);
    for (const pc_measure_info *info = r->data.study->measures; info->name; info++)
        if (info->if_undefined)
            warn_of_undefined(r, info);
    add_introduction(r);
    if (add_warnings(r))
        return pc_failed(r->err);
    add_stops(r);
    const pc_verdicts verdicts = pc_findings_judge(&r->data, r->arena);
    if (add_findings(r, &verdicts))
        return pc_failed(r->err);
    pc_page_heading(&r->page, "Figures");
    if (pc_charts_add_all(&r->page, &r->data, r->err))
        return pc_failed(r->err);
    add_endpoints(r);
    print_findings(r, &verdicts);
    if (add_statistics(r, &statistics) || add_illustrations(r))
        return pc_failed(r->err);
    add_repeat(r);
    if (r->page.lacks_font)
        pc_text_line(&r->outcome->warnings, PC_LACKS_FONT);
    if (r->sink->folder)
        pc_text_printf(&r->outcome->summary, "Report: %s/report.html\n", r->sink->folder);
    return r->arena->failed || r->outcome->warnings.failed ? pc_no_memory(r->err) : PERCEPT_OK;
}

percept_status pc_report(const pc_results *results, pc_sink *sink, pc_outcome *outcome, percept_error *err) {
    pc_arena arena = {0};
    report r = {.sink = sink,
                .experiment = results->experiment,
                .early_warnings = results->early_warnings,
                .data = results->data,
                .samples = results->samples,
                .page = pc_page_start(sink, results->data.study->title),
                .outcome = outcome,
                .arena = &arena,
                .err = err};
    if (fill_page(&r))
        r.page.failure = *err;
    const percept_status status = pc_page_finish(&r.page, err);
    pc_arena_free(&arena);
    return status;
}
