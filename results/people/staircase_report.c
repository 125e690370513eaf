#include "results/people/staircase_report.h"

#include <math.h>

#include "results/tables/labels.h"

const char *pc_staircase_definition(const pc_staircases *staircases, pc_arena *arena) {
    const pc_reversal_rule *rule = &staircases->rule;
    pc_text text = {0};
    pc_text_printf(&text, "a staircase's threshold: the %s mean of '%s' at ", pc_mean_name(staircases->geometric),
                   staircases->set.level_name);
    if (rule->last)
        pc_text_printf(&text, "its last %d reversals", rule->last);
    else
        pc_text_printf(&text, rule->discarded ? "all its reversals after the first %d" : "all its reversals",
                       rule->discarded);
    pc_text_add(&text, rule->ends_on_reversal ? ", with its last trial as one" : "");
    return pc_text_keep_or_empty(&text, arena);
}

static void add_note(pc_sheet *sheet, const pc_staircase_result *item) {
    pc_text note = {0};
    if (item->average.count == 0)
        pc_text_item(&note, "; ", "too few reversals for --last or --discard");
    if (item->odd_moves)
        pc_text_item(&note, "; ", "%d moves go against the answer", item->odd_moves);
    if (item->unfinished)
        pc_text_item(&note, "; ", "does not end on a reversal");
    pc_sheet_text(sheet, pc_text_keep(&note, sheet->arena));
}

void pc_staircase_fill(const pc_staircases *staircases, int digits, pc_sheet *sheet) {
    const pc_trial_set *set = &staircases->set;
    pc_sheet_label_header(sheet, set->by, 0, "threshold,sd,reversals,counted,trials,note");
    for (int i = 0; i < set->count; i++) {
        const pc_staircase_result *item = &staircases->items[i];
        pc_sheet_labels(sheet, set->groups[i].labels, set->by.count, 0);
        PC_SHEET_NUMBERS(sheet, digits, item->average.mean.value, item->average.sd);
        PC_SHEET_NUMBERS(sheet, PC_WHOLE_DIGITS, item->reversal_count, item->average.count, set->groups[i].count);
        add_note(sheet, item);
    }
}

static void add_track(const void *context, int index, pc_figure *figure) {
    const pc_staircases *staircases = context;
    const pc_trial_set *set = &staircases->set;
    const pc_trial_group *track = &set->groups[index];
    const pc_staircase_result *item = &staircases->items[index];
    pc_panel *panel =
        pc_figure_panel(figure, pc_labels_title(set->by, track->labels, 0, figure->arena), "trial", set->level_name);
    pc_series *line = pc_figure_series(figure, panel, PC_LINE, NULL, PC_GREY, track->count);
    pc_series *early = pc_figure_series(figure, panel, PC_POINTS, "reversal", 0, item->reversal_count);
    pc_series *counted = pc_figure_series(figure, panel, PC_POINTS, "counted", 0, item->reversal_count);
    if (!line || !early || !counted)
        return;
    figure->shared_y = true;
    panel->x.whole = true;
    panel->y.log = staircases->geometric;
    early->hollow = true;
    for (int trial = 0; trial < track->count; trial++) {
        line->x[trial] = trial + 1;
        line->y[trial] = track->blocks[trial].level;
    }
    for (int i = 0; i < item->reversal_count; i++) {
        pc_series *points = i < item->reversal_count - item->average.count ? early : counted;
        points->x[i] = item->reversals[i] + 1;
        points->y[i] = track->blocks[item->reversals[i]].level;
    }
    const double threshold = item->average.mean.value;
    if (!isnan(threshold))
        pc_figure_mark(figure, panel, (pc_mark){.from = threshold, .to = threshold, .label = "threshold"});
}

void pc_staircase_plots(const pc_staircases *staircases, int most, pc_page *page, pc_arena *arena) {
    const pc_panel_source tracks = {
        .add = add_track, .context = staircases, .count = staircases->set.count, .most = most};
    pc_page_panels(page, tracks, "staircases", "The level on each trial.", arena);
}

percept_status pc_staircase_report(const pc_staircases *staircases, pc_sink *sink, const char *command, pc_arena *arena,
                                   percept_error *err) {
    pc_sheet full = {.arena = arena}, brief = {.arena = arena};
    pc_staircase_fill(staircases, PC_FULL_DIGITS, &full);
    pc_staircase_fill(staircases, PC_BRIEF_DIGITS, &brief);
    if (arena->failed)
        return pc_no_memory(err);
    if (pc_sink_check(sink, "report.html", err) || pc_sheet_save(&full, sink, "staircases.csv", err))
        return pc_failed(err);
    pc_page page = pc_page_start(sink, "Thresholds from reversals");
    pc_page_code(&page, pc_staircase_definition(staircases, arena));
    pc_page_heading(&page, "Estimates");
    pc_page_table(&page, &brief);
    pc_page_paragraph(&page, "sd is that of the counted reversals%s.",
                      staircases->geometric ? ", in natural-log units" : "");
    pc_page_heading(&page, "Tracks");
    pc_staircase_plots(staircases, PC_MOST_PANELS, &page, arena);
    return pc_page_finish_with(&page, staircases->set.account, command, err);
}
