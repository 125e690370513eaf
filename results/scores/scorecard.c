#include "results/scores/scorecard.h"

int pc_findings_held(const pc_score_cell *cell) {
    return pc_can_do_task(cell->first) ? cell->verdicts.held : 0;
}

static bool holds_with_note(const pc_score_cell *cell) {
    for (int i = 0; i < cell->verdicts.count; i++)
        if (cell->verdicts.judgements[i].verdict == PC_HOLDS && *cell->verdicts.judgements[i].notes)
            return true;
    return false;
}

const char *pc_cell_score(const pc_score_cell *cell, pc_arena *arena) {
    const char *mark = cell->tuned ? " †" : "";
    return pc_can_do_task(cell->first) ? pc_arena_printf(arena, "%d of %d%s%s", cell->verdicts.held,
                                                         cell->verdicts.count, holds_with_note(cell) ? " *" : "", mark)
                                       : pc_arena_printf(arena, "cannot do the task%s", mark);
}

typedef struct {
    int experiments, done, explained, findings, held;
} totals;

static totals totals_of(const pc_scorecard *card, int model, bool tuned) {
    totals sum = {0};
    for (int i = 0; i < card->experiments.count; i++) {
        const pc_score_cell *cell = &card->cells[model * card->experiments.count + i];
        if (cell->tuned != tuned)
            continue;
        sum.experiments++;
        sum.done += pc_can_do_task(cell->first);
        sum.explained += pc_findings_held(cell) == cell->verdicts.count;
        sum.findings += cell->verdicts.count;
        sum.held += pc_findings_held(cell);
    }
    return sum;
}

static void add_share(pc_sheet *sheet, int part, int whole) {
    if (whole)
        pc_sheet_printf(sheet, "%d of %d", part, whole);
    else
        pc_sheet_text(sheet, "none");
}

static void add_totals(const pc_scorecard *card, bool tuned, pc_sheet *sheet) {
    const char *which = tuned ? "tuned on †" : "not tuned on";
    pc_sheet_printf(sheet, "findings that hold, %s", which);
    for (int model = 0; model < card->models.count; model++)
        add_share(sheet, totals_of(card, model, tuned).held, totals_of(card, model, tuned).findings);
    pc_sheet_printf(sheet, "experiments in which all hold, %s", which);
    for (int model = 0; model < card->models.count; model++)
        add_share(sheet, totals_of(card, model, tuned).explained, totals_of(card, model, tuned).experiments);
}

pc_sheet pc_score_matrix(const pc_scorecard *card, pc_arena *arena) {
    pc_sheet sheet = {.arena = arena};
    bool any_tuned = false;
    pc_sheet_text(&sheet, "experiment");
    for (int model = 0; model < card->models.count; model++)
        pc_sheet_text(&sheet, card->models.values[model]);
    pc_sheet_header(&sheet, "");
    for (int i = 0; i < card->experiments.count; i++) {
        pc_sheet_text(&sheet, card->experiments.values[i]);
        for (int model = 0; model < card->models.count; model++) {
            const pc_score_cell *cell = &card->cells[model * card->experiments.count + i];
            pc_sheet_text(&sheet, pc_cell_score(cell, arena));
            any_tuned |= cell->tuned;
        }
    }
    pc_sheet_text(&sheet, "tasks that it can do");
    for (int model = 0; model < card->models.count; model++)
        add_share(&sheet, totals_of(card, model, false).done + totals_of(card, model, true).done,
                  card->experiments.count);
    add_totals(card, false, &sheet);
    if (any_tuned)
        add_totals(card, true, &sheet);
    return sheet;
}

static void add_finding(const pc_score_cell *cell, const pc_judgement *judgement, pc_sheet *sheet) {
    const bool able = pc_can_do_task(cell->first);
    pc_sheet_text(sheet, cell->model);
    pc_sheet_text(sheet, cell->experiment);
    pc_sheet_text(sheet, judgement->name);
    pc_sheet_number(sheet, able ? judgement->mean : NAN, 6);
    pc_sheet_text(sheet, judgement->finding->published);
    pc_sheet_text(sheet, able && judgement->verdict == PC_HOLDS ? "yes" : "no");
    pc_sheet_text(sheet, cell->tuned ? "yes" : "no");
    pc_sheet_number(sheet, able ? judgement->error : NAN, 6);
    pc_sheet_text(sheet, judgement->finding->known);
    PC_SHEET_NUMBERS(sheet, 6, cell->noise, cell->first.mean);
    pc_sheet_text(sheet, able ? judgement->notes : "cannot do the task");
}

pc_sheet pc_score_table(const pc_scorecard *card, pc_arena *arena) {
    pc_sheet sheet = {.arena = arena};
    pc_sheet_header(&sheet,
                    "model,experiment,finding,measured,human,holds,tuned_on,se,known,noise,first_threshold,note");
    for (int i = 0; i < card->models.count * card->experiments.count; i++)
        for (int k = 0; k < card->cells[i].verdicts.count; k++)
            add_finding(&card->cells[i], &card->cells[i].verdicts.judgements[k], &sheet);
    return sheet;
}
