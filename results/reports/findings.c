#include "results/reports/findings.h"

#include <math.h>
#include <string.h>

#include "analysis/statistics/stats.h"
#include "core/suggest.h"
#include "results/formulas/formula.h"

void pc_sheet_estimate(pc_sheet *sheet, pc_reals sample) {
    const double mean = pc_mean(sample), error = pc_standard_error(sample);
    if (error > 1e-9 && fabs(mean) < 1e9) {
        const int decimals = (int)fmax(0, ceil(-log10(error / 3)));
        pc_sheet_printf(sheet, "%.*f ± %.*f", decimals, mean, decimals, error);
    } else {
        pc_sheet_number(sheet, mean, 3);
    }
}

typedef enum { FAILS, HOLDS, NOT_MEASURED } verdict;

typedef struct {
    const pc_finding *finding;
    const char *name, *notes;
    pc_reals measured;
    verdict verdict;
} judgement;

/* The number of the note, from 1. Findings with the same note share it. */
static int footnote(pc_sheet *footnotes, const char *note) {
    const int known = pc_names_find((pc_names){footnotes->cells, footnotes->count}, note);
    if (known < 0)
        pc_sheet_text(footnotes, note);
    return known < 0 ? footnotes->count : known + 1;
}

static void add_judgement(pc_verdicts *v, const judgement *j) {
    static const char *const stored[] = {[FAILS] = "no", [HOLDS] = "yes", [NOT_MEASURED] = ""};
    static const char *const shown[] = {[FAILS] = "✗ no", [HOLDS] = "✓ yes", [NOT_MEASURED] = "not measured"};
    v->failed += j->verdict == FAILS;
    v->held += j->verdict == HOLDS;
    v->unmeasured += j->verdict == NOT_MEASURED;

    pc_sheet_text(&v->table, j->name);
    pc_sheet_number(&v->table, pc_mean(j->measured), 6);
    pc_sheet_text(&v->table, j->finding->published);
    pc_sheet_text(&v->table, stored[j->verdict]);
    pc_sheet_text(&v->table, j->notes);

    if (*j->notes)
        pc_sheet_printf(&v->brief, "%s [%d]", shown[j->verdict], footnote(&v->footnotes, j->notes));
    else
        pc_sheet_text(&v->brief, shown[j->verdict]);
    pc_sheet_printf(&v->detail, "%s%s", shown[j->verdict], *j->notes && j->verdict != NOT_MEASURED ? ", see note" : "");
    pc_sheet *const both[] = {&v->brief, &v->detail};
    for (int i = 0; i < PC_COUNT(both); i++) {
        pc_sheet_text(both[i], j->name);
        pc_sheet_estimate(both[i], j->measured);
        pc_sheet_text(both[i], j->finding->published);
    }
    pc_sheet_text(&v->detail, j->finding->holds);
    pc_sheet_text(&v->detail, j->notes);
}

static void judge(const pc_data *data, const pc_finding *finding, pc_group_set set, pc_verdicts *verdicts) {
    pc_arena work = {0};
    pc_evidence evidence = pc_evidence_start(data, set.groups, &work);
    const pc_value measured = pc_formula_evaluate(finding->measured_formula, (pc_value){0}, &evidence);
    const pc_value rule = pc_formula_evaluate(finding->holds_formula, measured, &evidence);
    const pc_sample sample = pc_value_sample(data->study, measured, &work);
    const double holds = pc_value_mean(data->study, rule, &work);
    pc_evidence_check_samples(&evidence, &sample, 1);
    judgement j = {.finding = finding,
                   .name = pc_arena_printf(&work, "%s%s", finding->name, set.label),
                   .notes = pc_evidence_notes(&evidence),
                   .measured = evidence.mixed ? (pc_reals){0} : sample.values,
                   .verdict = holds != 0 ? HOLDS : FAILS};
    if (isnan(holds) || j.measured.count == 0) {
        j.verdict = NOT_MEASURED;
        j.notes = *j.notes ? j.notes : "its value is undefined";
    }
    add_judgement(verdicts, &j);
    verdicts->table.arena->failed |= work.failed;
    pc_arena_free(&work);
}

/* A finding is judged at each level of the separate factors that it does not name. */
static void judge_each_set(const pc_data *data, const pc_finding *finding, pc_verdicts *verdicts) {
    const pc_study *study = data->study;
    unsigned named = 0;
    for (int f = 0; f < study->factor_count; f++) {
        const char *factor = study->factors[f].name;
        if (pc_formula_names(finding->measured_formula, factor) || pc_formula_names(finding->holds_formula, factor))
            named |= 1u << f;
    }
    pc_arena work = {0};
    pc_group_set *sets;
    const int count = pc_separate_groups(study, named, &sets, &work);
    for (int i = 0; i < count; i++)
        judge(data, finding, sets[i], verdicts);
    verdicts->table.arena->failed |= work.failed;
    pc_arena_free(&work);
}

pc_verdicts pc_findings_judge(const pc_data *data, pc_arena *arena) {
    pc_verdicts verdicts = {
        .table.arena = arena, .brief.arena = arena, .footnotes.arena = arena, .detail.arena = arena};
    pc_sheet_header(&verdicts.table, "finding,measured,published,holds,note");
    pc_sheet_header(&verdicts.brief, "holds,finding,measured,published");
    pc_sheet_header(&verdicts.detail, "holds,finding,measured,published,rule,note");
    for (int i = 0; i < data->study->finding_count; i++)
        judge_each_set(data, &data->study->findings[i], &verdicts);
    pc_sheet_drop_empty(&verdicts.brief);
    pc_sheet_drop_empty(&verdicts.detail);
    return verdicts;
}
