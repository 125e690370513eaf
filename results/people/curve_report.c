#include "results/people/curve_report.h"

#include <math.h>
#include <string.h>

#include "results/people/curve_parts.h"
#include "results/people/staircase_report.h"

/* What follows a group is kept short. */
enum { MOST_ROWS = 40, MOST_ROWS_OF_DETAIL = 16, MOST_PANELS_AFTER_GROUP = 12 };

static void fill_staircases(const pc_learning_study *study, int digits, pc_sheet *sheet) {
    pc_staircase_fill(&study->staircases, digits, sheet);
}

static const struct {
    const char *name, *title, *legend;
    pc_table_filler *fill;
} tables[PC_CURVE_TABLE_COUNT] = {
    [PC_GROUP_TABLE] = {.name = "group",
                        .title = "Improvement",
                        .legend = "The mean of people's improvements, in percent. The transfer index is the ratio of "
                                  "that mean to the trained "
                                  "condition's, with bootstrap limits.",
                        .fill = pc_fill_group},
    [PC_MEANS_TABLE] = {.name = "means",
                        .title = "Mean learning curve",
                        .legend = "Over people, with Student's limits and one standard error each way.",
                        .fill = pc_fill_means},
    [PC_CONTRASTS_TABLE] = {.name = "contrasts",
                            .title = "Tests",
                            .legend = "Two-sided, with a positive t for the better. p_rank is Wilcoxon's.",
                            .fill = pc_fill_contrasts},
    [PC_CURVES_TABLE] = {.name = "curves",
                         .title = "Curves",
                         .legend = "Improvement is in percent, from the first session to the last.",
                         .fill = pc_fill_curves},
    [PC_TRIAL_FITS_TABLE] =
        {.name = "trial-fits",
         .title = "Trial-by-trial fits",
         .legend = "threshold = asymptote + (start - asymptote) d, with d = exp(-rate t) or (1 + t)^-rate "
                   "and t = trials since the first.",
         .fill = pc_fill_trial_fits},
    [PC_FITS_TABLE] = {.name = "fits",
                       .title = "Exponential and power fits",
                       .legend = "value = asymptote + (start - asymptote) d, with d = exp(-rate t) or (1 + t)^-rate "
                                 "and t = step - first step.",
                       .fill = pc_fill_fits},
    [PC_TRANSFER_TABLE] = {.name = "transfer",
                           .title = "Transfer",
                           .legend =
                               "Transfer is improvement / trained improvement; specificity is (after - trained last) / "
                               "(trained first - trained "
                               "last).",
                           .fill = pc_fill_transfer},
    [PC_COHORTS_TABLE] = {.name = "cohorts",
                          .title = "One group of learners or two",
                          .legend = "Gaussians fitted to line_at; the lower BIC wins.",
                          .fill = pc_fill_cohorts},
    [PC_TESTS_TABLE] = {.name = "tests",
                        .title = "Rank tests",
                        .legend = "Two-sided, and not corrected for their number.",
                        .fill = pc_fill_tests},
    [PC_SESSIONS_TABLE] = {.name = "sessions",
                           .title = "Sessions",
                           .legend = "The step is a session's place in time.",
                           .fill = pc_fill_sessions},
    [PC_STAIRCASES_TABLE] = {
        .name = "staircases",
        .title = "Staircases",
        .legend = "sd is that of the counted reversals; of their natural logarithms for a geometric mean.",
        .fill = fill_staircases}};

static pc_sheet sheet_of(const pc_learning_study *study, int table, int digits, pc_arena *arena) {
    pc_sheet sheet = {.arena = arena};
    if (table < PC_CURVES_TABLE && !study->group.is_group)
        return sheet;
    tables[table].fill(study, digits, &sheet);
    if (digits == PC_BRIEF_DIGITS)
        pc_sheet_drop_empty(&sheet);
    return sheet;
}

pc_sheet pc_curve_sheet(const pc_learning_study *study, pc_curve_table table, pc_arena *arena) {
    pc_sheet sheet = {.arena = arena};
    tables[table].fill(study, PC_FULL_DIGITS, &sheet);
    return sheet;
}

const char *pc_curve_file(pc_curve_table table, pc_arena *arena) {
    return pc_arena_printf(arena, "%s.csv", tables[table].name);
}

const char *pc_curve_definition(const pc_learning_study *study, pc_arena *arena) {
    const pc_learning *learning = &study->learning;
    const pc_learning_plan *plan = &learning->plan;
    const char *mean = pc_mean_name(learning->geometric);
    const double percent = 100 * plan->fit.settings.confidence;
    pc_text text = {0};
    if (plan->measure == PC_ACCURACY)
        pc_text_printf(&text, "accuracy: the proportion correct, with %g %% Wilson limits", percent);
    else if (plan->of_staircases)
        pc_text_printf(&text, "%s\na session's threshold: the %s mean of its staircases, with %g %% limits",
                       pc_staircase_definition(&study->staircases, arena), mean, percent);
    else if (plan->measure == PC_MEASURED)
        pc_text_printf(&text, "a session's value: the %s mean of '%s', with %g %% limits", mean,
                       learning->sessions.set.level_name, percent);
    else
        pc_text_add(&text, pc_fit_formula(&plan->fit, &learning->sessions.set, arena));
    if (plan->follows_jnd)
        pc_text_add(&text, "\nthe curves follow the JND, which is half the way from F = 0.25 to 0.75");
    if (study->trial_curves.count)
        pc_text_add(&text, "\ntrial-by-trial fits: by maximum likelihood with profile limits, whatever the sessions' "
                           "method, and sharing nothing");
    if (learning->higher_better_count == 0 || learning->higher_better_count == learning->count)
        pc_text_printf(&text, "\n%s is better%s", learning->higher_better_count ? "higher" : "lower",
                       plan->measure == PC_MEASURED && plan->better == PC_BETTER_AS_SHOWN && !plan->of_staircases
                           ? ", unless --better says otherwise"
                           : "");
    else
        pc_text_add(&text, "\nlower is better, but higher where higher levels are harder");
    if (study->group.is_group)
        pc_text_printf(&text, "; means over people are %s", mean);
    return pc_text_keep_or_empty(&text, arena);
}

static const char *define_summaries(const pc_learning_plan *plan, pc_arena *arena) {
    pc_text text = {0};
    pc_text_printf(&text, "line = intercept + slope * step, by least squares; line_at is its value at step %g",
                   plan->at);
    if (!isnan(plan->target))
        pc_text_printf(&text, "\nsteps_to_target: where the line reaches %g", plan->target);
    pc_text_printf(&text,
                   "\nearly, late: the means of the first and last %d sessions, or of half of them if that is fewer",
                   plan->window);
    return pc_text_keep_or_empty(&text, arena);
}

void pc_curve_text(const pc_learning_study *study, pc_arena *arena, pc_text *out) {
    pc_text_printf(out, "%s\n", pc_curve_definition(study, arena));
    for (int i = 0; i < PC_CURVE_TABLE_COUNT; i++) {
        const pc_sheet sheet = sheet_of(study, i, PC_BRIEF_DIGITS, arena);
        const int rows = pc_sheet_rows(&sheet);
        const bool is_long = rows > (i <= PC_TRIAL_FITS_TABLE ? MOST_ROWS : MOST_ROWS_OF_DETAIL);
        if (is_long && study->group.is_group && i != PC_GROUP_TABLE) {
            pc_text_printf(out, "\n%s: --table %s prints these %d rows.\n", tables[i].title, tables[i].name, rows);
        } else if (rows > 0) {
            pc_text_printf(out, "\n%s. %s\n", tables[i].title, tables[i].legend);
            if (i == PC_CURVES_TABLE)
                pc_text_printf(out, "%s\n", define_summaries(&study->learning.plan, arena));
            pc_sheet_aligned(&sheet, out);
        }
    }
    out->failed |= arena->failed;
}

static void add_tables(const pc_learning_study *study, int first, int last, pc_page *page, pc_arena *arena) {
    for (int table = first; table <= last; table++) {
        const pc_sheet sheet = sheet_of(study, table, PC_BRIEF_DIGITS, arena);
        const bool folded = pc_sheet_rows(&sheet) > MOST_ROWS && table < PC_SESSIONS_TABLE;
        if (pc_sheet_rows(&sheet) <= 0)
            continue;
        pc_page_heading(page, tables[table].title);
        pc_page_paragraph(page, "%s", tables[table].legend);
        if (table == PC_CURVES_TABLE)
            pc_page_code(page, define_summaries(&study->learning.plan, arena));
        if (folded)
            pc_page_fold(page, "The table");
        pc_page_table(page, &sheet);
        if (folded)
            pc_page_end_fold(page);
    }
}

/* Nothing is written unless everything can be. */
static percept_status save_tables(const pc_learning_study *study, pc_sink *sink, pc_arena *arena, percept_error *err) {
    pc_sheet sheets[PC_CURVE_TABLE_COUNT];
    const char *files[PC_CURVE_TABLE_COUNT];
    for (int i = 0; i < PC_CURVE_TABLE_COUNT; i++) {
        sheets[i] = sheet_of(study, i, PC_FULL_DIGITS, arena);
        files[i] = pc_curve_file(i, arena);
        if (arena->failed)
            return pc_no_memory(err);
        if (pc_sheet_rows(&sheets[i]) > 0 && pc_sink_check(sink, files[i], err))
            return pc_failed(err);
    }
    if (pc_sink_check(sink, "report.html", err))
        return pc_failed(err);
    for (int i = 0; i < PC_CURVE_TABLE_COUNT; i++)
        if (pc_sheet_rows(&sheets[i]) > 0 && pc_sheet_save(&sheets[i], sink, files[i], err))
            return pc_failed(err);
    return PERCEPT_OK;
}

percept_status pc_curve_report(const pc_learning_study *study, pc_sink *sink, const char *command, pc_arena *arena,
                               percept_error *err) {
    const pc_learning *learning = &study->learning;
    const int most_panels = study->group.is_group ? MOST_PANELS_AFTER_GROUP : PC_MOST_PANELS;
    if (save_tables(study, sink, arena, err))
        return pc_failed(err);
    pc_page page = pc_page_start(sink, "Learning curves");
    pc_page_code(&page, pc_curve_definition(study, arena));
    if (study->group.is_group) {
        pc_group_plot(study, &page, arena);
        add_tables(study, PC_GROUP_TABLE, PC_CONTRASTS_TABLE, &page, arena);
        pc_page_heading(&page, "Each person");
    }
    pc_curve_plots(study, &page, arena);
    add_tables(study, PC_CURVES_TABLE, PC_TESTS_TABLE, &page, arena);
    pc_page_fold(&page, "Each session");
    add_tables(study, PC_SESSIONS_TABLE, PC_STAIRCASES_TABLE, &page, arena);
    const pc_fit_results fits = pc_session_fits(learning);
    if (learning->plan.measure == PC_FITTED)
        pc_fit_plots(&fits, "sessions", most_panels, &page, arena);
    pc_staircase_plots(&study->staircases, most_panels, &page, arena);
    pc_page_end_fold(&page);
    return pc_page_finish_with(&page, study->account, command, err);
}
