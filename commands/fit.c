/* percept fit: thresholds from trial files. */
#include "commands/trial_options.h"
#include "results/people/fit_report.h"
#include "results/people/staircase_report.h"

static percept_status print_results(const pc_args *args, const pc_fit_results *results, bool csv, pc_arena *arena,
                                    percept_error *err) {
    const char *formula = pc_fit_formula(results->plan, results->set, arena);
    const pc_sheet fits = pc_fit_sheet(results, csv, arena), tests = pc_comparison_sheet(results, false, arena);
    if (arena->failed)
        return pc_no_memory(err);
    if (csv) {
        pc_note(args, "%s", formula);
        return pc_print_table(args, &fits, "fits.csv", err);
    }
    pc_text text = {0};
    pc_text_printf(&text, "%s\n\n", formula);
    pc_sheet_aligned(&fits, &text);
    if (results->comparisons.count) {
        pc_text_add(&text, "\nLikelihood-ratio tests\n");
        pc_sheet_aligned(&tests, &text);
    }
    return pc_print(args, &text, err);
}

static percept_status give_reversals(const pc_args *args, const pc_trial_settings *settings, const pc_trial_set *set,
                                     pc_sink *sink, pc_arena *arena, percept_error *err) {
    pc_staircases staircases;
    if (pc_staircases_measure(settings->reversals, set, arena, &staircases, err))
        return pc_failed(err);
    pc_note_account(args, set, staircases.set.account);
    if (pc_wants_report(sink, settings->csv) &&
        pc_staircase_report(&staircases, sink, pc_command_line(args, arena), arena, err))
        return pc_failed(err);
    pc_sheet sheet = {.arena = arena};
    pc_text text = {0};
    pc_staircase_fill(&staircases, settings->csv ? PC_FULL_DIGITS : PC_BRIEF_DIGITS, &sheet);
    if (settings->csv) {
        pc_note(args, "%s", pc_staircase_definition(&staircases, arena));
        return pc_print_table(args, &sheet, "staircases.csv", err);
    }
    pc_text_printf(&text, "%s\n\n", pc_staircase_definition(&staircases, arena));
    pc_sheet_aligned(&sheet, &text);
    return pc_print(args, &text, err);
}

/* Unless --across says otherwise, the groups that share differ in the compared column, or else in the last of --by. */
static percept_status add_columns(const pc_args *args, pc_trial_settings *settings, pc_arena *arena, int *compared,
                                  percept_error *err) {
    const char *compare = pc_flag_value(args, "compare");
    pc_trial_query *query = &settings->query;
    if (compare && settings->by_reversals)
        return pc_refuse(err, "--compare tests fitted curves; 'percept curve' tests thresholds from reversals");
    if ((compare && pc_group_by(query, compare, arena, compared, err)) ||
        pc_group_by_flag(args, "across", query, arena, &settings->plan.across, err))
        return pc_failed(err);
    if (!settings->plan.across && query->by.count)
        settings->plan.across = 1u << (compare ? *compared : query->by.count - 1);
    return PERCEPT_OK;
}

static percept_status run(const pc_args *args, pc_arena *arena, percept_error *err) {
    pc_sink *sink;
    pc_trial_settings settings;
    pc_trial_set set;
    int compared = -1;
    if (!pc_flag_value(args, "level"))
        return pc_refuse(err, "--level COL is needed");
    if (pc_trial_options(args, arena, &settings, err) || add_columns(args, &settings, arena, &compared, err) ||
        pc_trials_read(&settings.query, arena, &set, err) || pc_choose_sink(args, arena, &sink, err))
        return pc_failed(err);
    pc_warn_of_idle_flags(args, &settings, (pc_trial_uses){.fits = !settings.by_reversals});
    if (settings.by_reversals && pc_flag_value(args, "confidence"))
        pc_note(args, "warning: --confidence has no effect: one staircase's reversals give no limits");
    if (settings.by_reversals)
        return give_reversals(args, &settings, &set, sink, arena, err);
    pc_note_account(args, &set, set.account);
    pc_fit_results results = {.plan = &settings.plan, .set = &set};
    if (pc_fit_groups(&settings.plan, &set, arena, &results.fits, err) ||
        (compared >= 0 && pc_compare_groups(&settings.plan, &set, compared, arena, &results.comparisons, err)) ||
        pc_check_cancel(settings.plan.cancel, err) ||
        (pc_wants_report(sink, settings.csv) &&
         pc_fit_report(&results, sink, pc_command_line(args, arena), arena, err)))
        return pc_failed(err);
    if (*results.fits.warning)
        args->host->warn(args->host->context, results.fits.warning + 1);
    return print_results(args, &results, settings.csv, arena, err);
}

static const pc_option options[] = {
    PC_TRIAL_OPTIONS, {"compare", "COL", "test whether groups that differ only in this column differ"}, {NULL}};

const pc_command pc_fit_command = {
    .name = "fit",
    .summary = "fit psychometric curves to trial files and give their thresholds",
    .usage = "FILE... --level COL (--response COL | --correct COL --total COL) [OPTION]...",
    .description = "Reads single trials or counts from text files, workbooks or MAT-files, or from standard input for "
                   "'-', and fits "
                   "p(x) = guess + (1 - guess - lapse) F(x) to each group, or averages each staircase's reversals. "
                   "Files are pooled "
                   "unless --by sets them apart.",
    .examples =
        "percept fit counts.csv --level contrast --correct hits --total trials --sigmoid weibull\n"
        "percept fit data/*.csv --level offset --response key_resp.corr --by participant --compare session\n"
        "percept fit study.xlsx --level contrast --response correct --by subject,day --sigmoid weibull --share beta\n"
        "percept fit study.mat --level contrast --by subject,day --staircase block --last 6\n"
        "percept fit toj.csv --level soa --response key --yes left --guess equal --lapse free --out fits",
    .options = options,
    .min_words = 1,
    .max_words = -1,
    .run = run};
