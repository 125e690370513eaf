#include "results/findings.h"

#include <math.h>
#include <string.h>

#include "analysis/stats.h"

void pc_sheet_estimate(pc_sheet *sheet, pc_reals sample) {
    const double mean = pc_mean(sample), error = pc_standard_error(sample);
    if (error > 1e-9 && fabs(mean) < 1e9) {
        const int decimals = (int)fmax(0, ceil(-log10(error / 3)));
        pc_sheet_printf(sheet, "%.*f ± %.*f", decimals, mean, decimals, error);
    } else {
        pc_sheet_number(sheet, mean, 3);
    }
}

static bool mentions(const pc_finding *finding, const char *factor) {
    return strstr(finding->measured, factor) || strstr(finding->holds, factor);
}

static bool splits(const pc_study *study, const pc_finding *finding, int factor) {
    return study->factors[factor].separate && !mentions(finding, study->factors[factor].name);
}

/* Marks the groups that share this one's separate levels, and names those levels. */
static const char *mark_alike(const pc_study *study, const pc_finding *finding, int group, bool *alike,
                              pc_arena *arena) {
    const int factors = study->factor_count;
    pc_text name = {0};
    pc_text_add(&name, finding->name);
    for (int other = 0; other < study->group_count; other++)
        alike[other] = true;
    for (int f = 0; f < factors; f++) {
        if (!splits(study, finding, f))
            continue;
        pc_text_printf(&name, " [%s = %s]", study->factors[f].name, pc_group_level(study, group, f));
        for (int other = 0; other < study->group_count; other++)
            alike[other] &= study->group_levels[other * factors + f] == study->group_levels[group * factors + f];
    }
    return pc_text_keep(&name, arena);
}

static void add_verdict(pc_verdicts *v, const pc_finding *finding, const char *name, pc_value measured, pc_reals sample,
                        double holds) {
    const int verdict = isnan(holds) || sample.count == 0 ? 2 : holds != 0;
    ++*(int *[]){&v->failed, &v->held, &v->unmeasured}[verdict];
    pc_sheet_text(&v->table, name);
    pc_sheet_number(&v->table, pc_mean(sample), 6);
    pc_sheet_text(&v->table, finding->published);
    pc_sheet_text(&v->table, (const char *[]){"no", "yes", ""}[verdict]);
    for (pc_sheet *sheet = &v->brief; sheet; sheet = sheet == &v->brief ? &v->detail : NULL) {
        pc_sheet_text(sheet, (const char *[]){"✗ no", "✓ yes", "not measured"}[verdict]);
        pc_sheet_text(sheet, name);
        pc_sheet_estimate(sheet, sample);
        pc_sheet_text(sheet, finding->published);
    }
    if (sample.count < measured.count)
        pc_sheet_printf(&v->detail, "%s (%d of %d values undefined)", finding->holds, measured.count - sample.count,
                        measured.count);
    else
        pc_sheet_text(&v->detail, finding->holds);
}

static percept_status judge(const pc_data *data, const pc_finding *finding, pc_arena *work, pc_verdicts *verdicts,
                            percept_error *err) {
    const int groups = data->study->group_count;
    bool *alike = PC_NEW(work, bool, groups), *judged = PC_NEW(work, bool, groups);
    if (!alike || !judged)
        return pc_no_memory(err);
    for (int group = 0; group < groups; group++) {
        if (judged[group])
            continue;
        const char *name = mark_alike(data->study, finding, group, alike, work);
        for (int other = 0; other < groups; other++)
            judged[other] |= alike[other];
        pc_formula_scope scope = {data, alike, .arena = work};
        pc_value measured, holds;
        if (pc_formula_evaluate(finding->measured, &scope, &measured, err))
            return pc_failed_at(err, "%s", finding->where);
        scope.measured = measured;
        if (pc_formula_evaluate(finding->holds, &scope, &holds, err))
            return pc_failed_at(err, "%s", finding->where);
        add_verdict(verdicts, finding, name, measured, pc_value_sample(measured, work), pc_value_mean(holds));
    }
    return work->failed ? pc_no_memory(err) : PERCEPT_OK;
}

percept_status pc_findings_judge(const pc_data *data, pc_arena *arena, pc_verdicts *verdicts, percept_error *err) {
    *verdicts = (pc_verdicts){{arena}, {arena}, {arena}};
    pc_sheet_header(&verdicts->table, "finding,measured,published,holds");
    pc_sheet_header(&verdicts->brief, "holds,finding,measured,published");
    pc_sheet_header(&verdicts->detail, "holds,finding,measured,published,rule");
    percept_status status = PERCEPT_OK;
    for (int i = 0; !status && i < data->study->finding_count; i++) {
        pc_arena work = {0};
        status = judge(data, &data->study->findings[i], &work, verdicts, err);
        pc_arena_free(&work);
    }
    pc_sheet_drop_empty(&verdicts->brief);
    pc_sheet_drop_empty(&verdicts->detail);
    return status;
}

percept_status pc_published_compare(const pc_data *data, const pc_published_table *table, pc_sheet *shown,
                                    pc_sheet *all, percept_error *err) {
    pc_sheet_text(shown, table->across);
    for (int column = 0; column < table->columns.count; column++)
        pc_sheet_text(shown, table->columns.values[column]);
    pc_sheet_header(shown, "");
    for (int row = 0; row < table->rows.count; row++) {
        pc_sheet_text(shown, table->rows.values[row]);
        for (int column = 0; column < table->columns.count; column++) {
            pc_cells cells;
            if (pc_published_cells(&(pc_formula_scope){data, .arena = shown->arena}, table, row, column, &cells, err))
                return pc_failed(err);
            const pc_reals sample = pc_cells_sample(data, cells, shown->arena);
            const double published = table->values[row].values[column];
            if (sample.count)
                pc_sheet_printf(shown, "%.3g (%g)", pc_mean(sample), published);
            else
                pc_sheet_printf(shown, "not run (%g)", published);
            pc_sheet_text(all, table->name);
            pc_sheet_text(all, table->rows.values[row]);
            pc_sheet_printf(all, "%s=%s", table->across, table->columns.values[column]);
            pc_sheet_number(all, pc_mean(sample), 6);
            pc_sheet_number(all, pc_standard_error(sample), 6);
            pc_sheet_number(all, published, 9);
        }
    }
    return PERCEPT_OK;
}
