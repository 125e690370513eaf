/* The report of a score: the matrix, whose cells lead to each model's figures beside the people's values. */
#include <string.h>

#include "results/plots/chart.h"
#include "results/scores/scorecard.h"

static const char matrix_key[] = "Findings that hold. † The model was tuned on this experiment. * One has a note, as "
                                 "when some of its thresholds are out of range.";

/* From white, through the palette's blue, as more findings hold. */
static void add_linked_cell(const pc_score_cell *cell, int index, const char *text, pc_text *html) {
    const double share = (double)pc_findings_held(cell) / fmax(1, cell->verdicts.count);
    pc_text_printf(html, "<td style=\"background: rgba(86, 180, 233, %.2f)\"><a href=\"#cell-%d\">", 0.7 * share,
                   index + 1);
    pc_text_html(html, text);
    pc_text_add(html, "</a></td>");
}

static void add_matrix(const pc_scorecard *card, const pc_sheet *matrix, pc_text *html) {
    pc_text_add(html, "<div class=\"wide\"><table id=\"matrix\">\n");
    for (int i = 0; i < matrix->count; i++) {
        const int experiment = i / matrix->columns - 1, model = i % matrix->columns - 1;
        const char *tag = experiment < 0 ? "th" : "td";
        if (model < 0)
            pc_text_add(html, experiment < card->experiments.count ? "<tr>" : "<tr style=\"font-weight: 600\">");
        if (model >= 0 && experiment >= 0 && experiment < card->experiments.count) {
            const int index = model * card->experiments.count + experiment;
            add_linked_cell(&card->cells[index], index, matrix->cells[i], html);
        } else {
            pc_text_printf(html, "<%s>", tag);
            pc_text_html(html, matrix->cells[i]);
            pc_text_printf(html, "</%s>", tag);
        }
        if (model + 1 == card->models.count)
            pc_text_add(html, "</tr>\n");
    }
    pc_text_add(html, "</table></div>\n");
}

static const char *calibration_fault(const pc_score_cell *cell) {
    const double most_ratio = 1.5, ratio = cell->first.mean / cell->first.people;
    if (isnan(cell->noise) || !(ratio > most_ratio || ratio < 1 / most_ratio))
        return NULL;
    return cell->noise == 0 ? "even without noise, the model starts much worse than people"
                            : "no noise brings the model near people's first threshold";
}

static void add_first_thresholds(const pc_score_cell *cell, pc_page *page) {
    const pc_first_thresholds first = cell->first;
    if (!isnan(cell->noise) && !isnan(first.mean)) {
        const bool is_guess = !strcmp(first.known, "choice");
        pc_page_paragraph(
            page, "With its input noise calibrated to %g, its first threshold is %.3g, against %g for people%s.",
            cell->noise, first.mean, first.people, is_guess ? " (Percept's choice: theirs is not known)" : "");
    }
    if (calibration_fault(cell))
        pc_page_paragraph(page, "The calibration missed: %s.", calibration_fault(cell));
    if (pc_can_do_task(first))
        return;
    if (first.count)
        pc_page_paragraph(
            page, "It cannot do the task: %d of its %d first thresholds are out of range, so no finding counts.",
            first.out_of_range, first.count);
    else
        pc_page_paragraph(page, "It cannot do the task: it gave no first threshold, so no finding counts.");
}

static percept_status add_cell(const pc_score_cell *cell, int index, pc_page *page, pc_arena *arena,
                               percept_error *err) {
    const char *heading = pc_arena_printf(arena, "%s: %s", cell->model, pc_cell_score(cell, arena));
    const char *prefix = pc_arena_printf(arena, "%s-%s-", cell->model, cell->experiment);
    if (arena->failed)
        return pc_no_memory(err);
    pc_text_printf(&page->html, "<h3 id=\"cell-%d\">", index + 1);
    pc_text_html(&page->html, heading);
    pc_text_add(&page->html, ", in ");
    pc_text_html(&page->html, cell->experiment);
    pc_text_add(&page->html, "</h3>\n");
    add_first_thresholds(cell, page);
    if (pc_can_do_task(cell->first))
        pc_page_table(page, &cell->verdicts.detail);
    if (pc_charts_add_own(page, &cell->data, prefix, err))
        return pc_failed(err);
    if (*cell->warnings) {
        pc_page_fold(page, "Warnings");
        pc_page_code(page, cell->warnings);
        pc_page_end_fold(page);
    }
    pc_text_add(&page->html, "<p><a href=\"#matrix\">Back to the matrix</a>");
    if (cell->folder) /* which has only letters, digits and dashes */
        pc_text_printf(&page->html, " · <a href=\"%s/report.html\">The run's whole report</a>", cell->folder);
    pc_text_add(&page->html, "</p>\n");
    return PERCEPT_OK;
}

static void add_models(const pc_scorecard *card, pc_page *page, pc_text *notices) {
    for (int model = 0; model < card->models.count; model++) {
        const pc_study *study = card->cells[model * card->experiments.count].data.study;
        pc_page_paragraph(page, "Model: %s.", study->model_name);
        if (pc_study_notice(study))
            pc_text_line(notices, "%s", pc_study_notice(study));
    }
    if (notices->length)
        pc_page_paragraph(page, "%s", notices->data);
}

static percept_status add_experiments(const pc_scorecard *card, pc_page *page, pc_arena *arena, percept_error *err) {
    for (int i = 0; i < card->experiments.count; i++) {
        const pc_study *study = card->cells[i].data.study;
        pc_page_heading(page, pc_arena_printf(arena, "%s: %s", card->experiments.values[i], study->title));
        pc_page_paragraph(page, "%s %d simulated observers a group, from seed %.0f.", study->description,
                          study->observers, study->seed);
        if (*study->citation)
            pc_page_paragraph(page, "Source: %s", study->citation);
        for (int index = i; index < card->models.count * card->experiments.count; index += card->experiments.count)
            if (add_cell(&card->cells[index], index, page, arena, err))
                return pc_failed(err);
    }
    return PERCEPT_OK;
}

static void gather_warnings(const pc_scorecard *card, pc_text *warnings) {
    for (int i = 0; i < card->models.count * card->experiments.count; i++) {
        const pc_score_cell *cell = &card->cells[i];
        if (pc_can_do_task(cell->first) && calibration_fault(cell))
            pc_text_line(warnings, "%s in %s: %s", cell->model, cell->experiment, calibration_fault(cell));
        for (const pc_judgement *j = cell->verdicts.judgements; j < cell->verdicts.judgements + cell->verdicts.count;
             j++)
            if (j->verdict == PC_NOT_MEASURED && pc_can_do_task(cell->first))
                pc_text_line(warnings, "%s in %s: '%s' was not measured, and counts as not holding: %s", cell->model,
                             cell->experiment, j->name, j->notes);
        for (const char *line = cell->warnings; *line; line += strcspn(line, "\n") + 1)
            pc_text_line(warnings, "%s in %s: %.*s", cell->model, cell->experiment, (int)strcspn(line, "\n"), line);
    }
}

percept_status pc_scorecard_report(const pc_scorecard *card, const char *command, pc_sink *sink, pc_arena *arena,
                                   pc_outcome *outcome, percept_error *err) {
    const pc_sheet table = pc_score_table(card, arena), matrix = pc_score_matrix(card, arena);
    pc_text *notices = pc_text_in(arena);
    if (!notices || arena->failed)
        return pc_no_memory(err);
    if (pc_sheet_save(&table, sink, "score.csv", err) || pc_sheet_save(&matrix, sink, "matrix.csv", err))
        return pc_failed(err);
    pc_page page = pc_page_start(sink, "Which model explains people?");
    pc_page_paragraph(&page, "%s Each cell leads to the model's results, beside the people's.", matrix_key);
    add_matrix(card, &matrix, &page.html);
    add_models(card, &page, notices);
    if (add_experiments(card, &page, arena, err))
        page.failure = *err;
    pc_page_heading(&page, "Command");
    pc_page_code(&page, command);
    page.html.failed |= arena->failed || notices->failed;

    gather_warnings(card, &outcome->warnings);
    pc_text_printf(&outcome->summary, "%s\n\n", matrix_key);
    pc_sheet_aligned(&matrix, &outcome->summary);
    pc_text_printf(&outcome->summary, "\n%s", pc_text_string(notices));
    if (sink->folder)
        pc_text_printf(&outcome->summary, "Report: %s/report.html\n", sink->folder);
    return pc_page_finish(&page, err);
}
