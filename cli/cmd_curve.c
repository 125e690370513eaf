/* percept curve: learning curves from trial files. */
#include <limits.h>
#include <math.h>
#include <string.h>

#include "cli/trial_options.h"
#include "results/curve_report.h"

/* Makes the cohort, the condition and, last, the session columns that set groups apart. */
static percept_status add_columns(const cli_args *args, pc_trial_query *query, pc_arena *arena, int *cohort_column,
                                  pc_transfers *transfers, percept_error *err) {
    const char *cohort = cli_value(args, "cohort"), *trained = cli_value(args, "trained"),
               *session = cli_value(args, "session");
    if (cohort && cli_group_by(query, cohort, arena, cohort_column, err))
        return pc_failed(err);
    if (trained) {
        const char *equals = strchr(trained, '='), *column = pc_arena_strndup(arena, trained, strcspn(trained, "="));
        if (!equals)
            return pc_refuse(err, "--trained takes COL=VALUE, not '%.80s'", trained);
        transfers->trained = equals + 1;
        if (!column)
            return pc_no_memory(err);
        if (cli_group_by(query, column, arena, &transfers->column, err))
            return pc_failed(err);
    }
    const int others = query->by.count;
    int position = others;
    if (session && cli_group_by(query, session, arena, &position, err))
        return pc_failed(err);
    return position == others ? PERCEPT_OK : pc_refuse(err, "the column of --session cannot also set curves apart");
}

static percept_status read_plan(const cli_args *args, const cli_trial_settings *settings, pc_arena *arena,
                                pc_learning_plan *plan, percept_error *err) {
    *plan = (pc_learning_plan){.fit = settings->query.level ? &settings->plan : NULL,
                               .confidence = settings->plan.settings.confidence,
                               .has_sessions = cli_value(args, "session"),
                               .target = settings->query.level ? NAN : 0.7,
                               .at = NAN,
                               .window = 4};
    if (!plan->fit && cli_value(args, "criterion"))
        return pc_refuse(err,
                         "--criterion defines a threshold and needs --level; for the accuracy to reach, use --target");
    const char *order = cli_value(args, "order");
    if (order && !plan->has_sessions)
        return pc_refuse(err, "--order needs --session COL");
    if (order && pc_parse_names(order, arena, &plan->order, err))
        return pc_failed_at(err, "--order");
    if (cli_int(args, "bin", 1, INT_MAX, &plan->bin, err) || cli_int(args, "window", 1, INT_MAX, &plan->window, err) ||
        cli_real(args, "target", plan->fit ? -1e100 : 0, plan->fit ? 1e100 : 1, &plan->target, err) ||
        cli_real(args, "at", -1e15, 1e15, &plan->at, err))
        return pc_failed(err);
    return PERCEPT_OK;
}

static percept_status run(const cli_args *args, pc_arena *arena, percept_error *err) {
    cli_trial_settings settings;
    pc_learning_plan plan;
    pc_trial_set set;
    pc_curve_results results = {0};
    pc_ledger out = {0};
    int cohort_column = -1, table = -1;
    if (cli_trial_options(args, arena, &settings, err) || read_plan(args, &settings, arena, &plan, err) ||
        cli_choice(args, "table", PC_CURVE_TABLES, &table, err) ||
        add_columns(args, &settings.query, arena, &cohort_column, &results.transfers, err) ||
        pc_trials_read(&settings.query, arena, &set, err) ||
        (cli_value(args, "out") && cli_claim_folder(args, arena, &out, err)))
        return pc_failed(err);
    plan.condition = results.transfers.trained ? results.transfers.column : -1;
    if (pc_learning_measure(&plan, &set, arena, &results.learning, err))
        return pc_failed(err);
    cli_note("%s", results.learning.sessions.account);
    const bool by_cohort = cohort_column >= 0 || !plan.fit;
    if ((results.transfers.trained && pc_learning_transfer(&results.learning, arena, &results.transfers, err)) ||
        (by_cohort &&
         pc_cohorts_compare(&results.learning, cohort_column, &results.transfers, arena, &results.cohorts, err)) ||
        (out.folder && pc_curve_report(&results, out.folder, cli_line(args, arena), arena, err)))
        return pc_failed(err);
    pc_text text = {0};
    if (settings.csv || table >= 0)
        pc_curve_csv(&results, table < 0 ? 0 : table, arena, &text);
    else
        pc_curve_text(&results, arena, &text);
    return cli_print(&text, err);
}

static const cli_option options[] = {
    {"session", "COL", "the session, day, block or trial number"},
    {"order", "LABEL,..", "the sessions in their order in time, if their labels do not show it"},
    {"bin", "N", "pool N session numbers into a block; without --session, N trials"},
    {"trained", "COL=VALUE", "the trained condition, against which the others' transfer is measured"},
    {"cohort", "COL", "compare the cohorts of subjects that this column names"},
    {"target", "VALUE", "give the step at which the line reaches this (default for accuracy: 0.7)"},
    {"at", "STEP", "give the line's value at this step (default: the last)"},
    {"window", "N", "how many sessions count as early and as late (default 4)"},
    {"table", "NAME", "print one table as CSV: sessions, curves, fits, transfer, cohorts or tests"},
    CLI_TRIAL_OPTIONS,
    {NULL}};

const cli_command cmd_curve = {
    .name = "curve",
    .summary = "measure learning curves, transfer and cohorts from trial files",
    .usage = "FILE... (--session COL | --bin N) [--level COL] (--response COL | --correct COL --total COL) [OPTION]...",
    .description =
        "Measures each session's threshold, as 'percept fit' does, or without --level its accuracy. Each group of "
        "--by is one curve, with its improvement and its linear, exponential and power fits.",
    .examples = "percept curve data/*.csv --level offset --response correct --by subject --session day --out curves\n"
                "percept curve data/*.csv --level offset --response correct --session day --trained location=1\n"
                "percept curve mice.csv --response hit --by mouse --session day --cohort schedule --at 21",
    .options = options,
    .min_words = 1,
    .max_words = -1,
    .run = run};
