#include "results/reports/findings.h"

#include <math.h>
#include <string.h>

#include "analysis/statistics/stats.h"
#include "core/suggest.h"
#include "results/formulas/quantity.h"

static void add_mean_and_error(pc_sheet *sheet, double mean, double error) {
    if (error > 1e-9 && fabs(mean) < 1e9) {
        const int decimals = (int)fmax(0, ceil(-log10(error / 3)));
        pc_sheet_printf(sheet, "%.*f ± %.*f", decimals, mean, decimals, error);
    } else {
        pc_sheet_number(sheet, mean, 3);
    }
}

void pc_sheet_estimate(pc_sheet *sheet, pc_reals sample) {
    add_mean_and_error(sheet, pc_mean(sample), pc_standard_error(sample));
}

/* The number of the note, from 1. Findings with the same note share it. */
static int footnote(pc_sheet *footnotes, const char *note) {
    const int known = pc_names_find((pc_names){footnotes->cells, footnotes->count}, note);
    if (known < 0)
        pc_sheet_text(footnotes, note);
    return known < 0 ? footnotes->count : known + 1;
}

static void add_rows(pc_verdicts *v, const pc_judgement *j) {
    static const char *const stored[] = {[PC_FAILS] = "no", [PC_HOLDS] = "yes", [PC_NOT_MEASURED] = ""};
    static const char *const shown[] = {[PC_FAILS] = "✗ no", [PC_HOLDS] = "✓ yes", [PC_NOT_MEASURED] = "not measured"};
    v->failed += j->verdict == PC_FAILS;
    v->held += j->verdict == PC_HOLDS;
    v->unmeasured += j->verdict == PC_NOT_MEASURED;

    pc_sheet_text(&v->table, j->name);
    pc_sheet_number(&v->table, j->mean, 6);
    pc_sheet_text(&v->table, j->finding->published);
    pc_sheet_text(&v->table, stored[j->verdict]);
    pc_sheet_text(&v->table, j->notes);
    pc_sheet_text(&v->table, j->quantity);

    const char *remark = j->verdict != PC_FAILS ? j->notes
                                                : pc_arena_printf(v->table.arena, "the rule is: %s%s%s",
                                                                  j->finding->holds, *j->notes ? "; " : "", j->notes);
    if (remark && *remark)
        pc_sheet_printf(&v->brief, "%s [%d]", shown[j->verdict], footnote(&v->footnotes, remark));
    else
        pc_sheet_text(&v->brief, shown[j->verdict]);
    const bool is_qualified = *j->notes && j->verdict != PC_NOT_MEASURED;
    pc_sheet_printf(&v->detail, "%s%s", shown[j->verdict], is_qualified ? ", see note" : "");
    pc_sheet *const both[] = {&v->brief, &v->detail};
    for (int i = 0; i < PC_COUNT(both); i++) {
        pc_sheet_text(both[i], j->name);
        pc_sheet_text(both[i], j->quantity);
        add_mean_and_error(both[i], j->mean, j->error);
        pc_sheet_text(both[i], j->finding->published);
    }
    pc_sheet_text(&v->detail, j->finding->known);
    pc_sheet_text(&v->detail, j->finding->holds);
    pc_sheet_text(&v->detail, j->notes);
}

static void keep(pc_verdicts *v, pc_judgement j) {
    pc_arena *arena = v->table.arena;
    pc_judgement *grown = pc_arena_grow(arena, v->judgements, v->count, sizeof *grown);
    j.notes = pc_arena_strdup(arena, j.notes);
    if (!grown || !j.name || !j.notes)
        return;
    v->judgements = grown;
    v->judgements[v->count++] = j;
    add_rows(v, &j);
}

static void judge(const pc_data *data, const pc_finding *finding, pc_group_set set, pc_verdicts *verdicts) {
    pc_arena work = {0};
    pc_evidence evidence = pc_evidence_start(data, set.groups, &work);
    const pc_value measured = pc_formula_evaluate(finding->measured_formula, (pc_value){0}, &evidence);
    const pc_value rule = pc_formula_evaluate(finding->holds_formula, measured, &evidence);
    const pc_sample sample = pc_value_sample(data->study, measured, &work);
    const double holds = pc_value_mean(data->study, rule, &work);
    pc_evidence_check_samples(&evidence, &sample, 1);
    const char *quantity = pc_formula_quantity(data->study, finding->measured_formula, verdicts->table.arena);
    const pc_reals values = evidence.mixed ? (pc_reals){0} : sample.values;
    pc_judgement j = {.finding = finding,
                      .name = pc_arena_printf(verdicts->table.arena, "%s%s", finding->name, set.label),
                      .notes = pc_evidence_notes(&evidence),
                      .quantity = quantity ? quantity : finding->measured,
                      .mean = pc_mean(values),
                      .error = pc_standard_error(values),
                      .verdict = holds != 0 ? PC_HOLDS : PC_FAILS,
                      .shortfall = evidence.shortfall};
    if (isnan(holds) || values.count == 0) {
        j.verdict = PC_NOT_MEASURED;
        j.notes = *j.notes ? j.notes : "its value is undefined";
    }
    keep(verdicts, j);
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
    pc_sheet_header(&verdicts.table, "finding,measured,published,holds,note,quantity");
    pc_sheet_header(&verdicts.brief, "holds,finding,quantity,measured,published");
    pc_sheet_header(&verdicts.detail, "holds,finding,quantity,measured,published,known from,rule,note");
    for (int i = 0; i < data->study->finding_count; i++)
        judge_each_set(data, &data->study->findings[i], &verdicts);
    pc_sheet_drop_empty(&verdicts.brief);
    pc_sheet_drop_empty(&verdicts.detail);
    return verdicts;
}
