/* percept fit: thresholds from trial files. */
#include "cli/trial_options.h"
#include "results/fit_report.h"

static percept_status print_results(const pc_fit_results *results, bool csv, pc_arena *arena, percept_error *err) {
    const char *formula = pc_fit_formula(results->plan, results->set->level_name, arena);
    const pc_sheet fits = pc_fit_sheet(results, csv, arena), tests = pc_comparison_sheet(results, false, arena);
    if (!formula)
        return pc_no_memory(err);
    pc_text text = {0};
    if (csv) {
        cli_note("%s", formula);
        pc_sheet_csv(&fits, &text);
        return cli_print(&text, err);
    }
    pc_text_printf(&text, "%s\n\n", formula);
    pc_sheet_aligned(&fits, &text);
    if (results->comparisons.count) {
        pc_text_add(&text, "\nLikelihood-ratio tests\n");
        pc_sheet_aligned(&tests, &text);
    }
    return cli_print(&text, err);
}

static percept_status run(const cli_args *args, pc_arena *arena, percept_error *err) {
    const char *compare = cli_value(args, "compare");
    pc_ledger out = {0};
    cli_trial_settings settings;
    pc_trial_set set;
    int column = -1;
    if (!cli_value(args, "level"))
        return pc_refuse(err, "--level COL is needed");
    if (cli_trial_options(args, arena, &settings, err) ||
        (compare && cli_group_by(&settings.query, compare, arena, &column, err)) ||
        pc_trials_read(&settings.query, arena, &set, err) ||
        (cli_value(args, "out") && cli_claim_folder(args, arena, &out, err)))
        return pc_failed(err);
    cli_note("%s", set.account);
    percept_fit *fits;
    if (pc_fit_groups(&settings.plan, set.groups, set.count, arena, &fits, err))
        return pc_failed(err);
    pc_fit_results results = {&settings.plan, &set, fits};
    if ((compare && pc_compare_groups(&settings.plan, &set, column, arena, &results.comparisons, err)) ||
        (out.folder && pc_fit_report(&results, out.folder, cli_line(args, arena), arena, err)))
        return pc_failed(err);
    return print_results(&results, settings.csv, arena, err);
}

static const cli_option options[] = {
    CLI_TRIAL_OPTIONS, {"compare", "COL", "test whether groups that differ only in this column differ"}, {NULL}};

const cli_command cmd_fit = {
    .name = "fit",
    .summary = "fit psychometric curves to trial files and give their thresholds",
    .usage = "FILE... --level COL (--response COL | --correct COL --total COL) [OPTION]...",
    .description =
        "Reads single trials or counts from delimited text files, or from standard input for '-', and fits "
        "p(x) = guess + (1 - guess - lapse) F(x) to each group. Files are pooled unless --by sets them apart.",
    .examples = "percept fit counts.csv --level contrast --correct hits --total trials --sigmoid weibull\n"
                "percept fit data/*.csv --level offset --response key_resp.corr --by participant --compare session\n"
                "percept fit toj.csv --level soa --response key --yes left --guess equal --lapse free --out fits",
    .options = options,
    .min_words = 1,
    .max_words = -1,
    .run = run};
