/* percept curve: learning curves from trial files. */
#include <limits.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "commands/trial_options.h"
#include "core/lists.h"
#include "results/people/curve_report.h"

static percept_status add_trained(const char *trained, pc_trial_query *query, pc_arena *arena, pc_study_plan *plan,
                                  percept_error *err) {
    const char *equals = strchr(trained, '='), *column = pc_arena_strndup(arena, trained, strcspn(trained, "="));

    if (!column)
        return pc_no_memory(err);
    plan->trained = equals ? equals + 1 : NULL;
    return pc_group_by(query, column, arena, &plan->learning.sessions.condition, err);
}

/* The columns of the people, the cohort and the condition all set curves apart. */
static percept_status add_columns(const pc_args *args, pc_trial_query *query, pc_arena *arena, pc_study_plan *plan,
                                  percept_error *err) {
    const char *cohort = pc_flag_value(args, "cohort"), *trained = pc_flag_value(args, "trained");
    if (pc_group_by_flag(args, "subject", query, arena, &plan->person_columns, err) ||
        (cohort && pc_group_by(query, cohort, arena, &plan->cohort_column, err)) ||
        (trained && add_trained(trained, query, arena, plan, err)))
        return pc_failed(err);
    if ((cohort && plan->person_columns >> plan->cohort_column & 1) ||
        (trained && plan->person_columns >> plan->learning.sessions.condition & 1))
        return pc_refuse(err, "the column of --subject cannot also be that of --cohort or --trained");
    /* What is shared is always shared across sessions, so --across need not name them. */
    const char *across = pc_flag_value(args, "across");
    if (across && query->session && !strcasecmp(across, query->session))
        return PERCEPT_OK;
    return pc_group_by_flag(args, "across", query, arena, &plan->learning.fit.across, err);
}

static percept_status read_summaries(const pc_args *args, pc_arena *arena, pc_learning_plan *plan, percept_error *err) {
    const bool accuracy = plan->measure == PC_ACCURACY;
    const char *order = pc_flag_value(args, "order");
    int lower = -1;
    if (accuracy && pc_flag_value(args, "criterion"))
        return pc_refuse(err,
                         "--criterion defines a threshold and needs --level; for the accuracy to reach, use --target");
    if (order && !pc_flag_value(args, "session"))
        return pc_refuse(err, "--order needs --session COL");
    if (order && pc_parse_names(order, arena, &plan->sessions.order, err))
        return pc_failed_at(err, "--order");
    if (pc_flag_int(args, "bin", 1, INT_MAX, &plan->sessions.bin, err) ||
        pc_flag_int(args, "window", 1, INT_MAX, &plan->window, err) ||
        pc_flag_real(args, "target", accuracy ? 0 : -1e100, accuracy ? 1 : 1e100, &plan->target, err) ||
        pc_flag_real(args, "at", -1e15, 1e15, &plan->at, err) ||
        pc_flag_choice(args, "better", "higher|lower", &lower, err))
        return pc_failed(err);
    plan->better = lower < 0 ? PC_BETTER_AS_SHOWN : lower ? PC_LOWER_BETTER : PC_HIGHER_BETTER;
    return PERCEPT_OK;
}

static percept_status read_plan(const pc_args *args, pc_trial_settings *settings, pc_arena *arena, pc_study_plan *plan,
                                percept_error *err) {
    pc_trial_query *query = &settings->query;
    query->session = pc_flag_value(args, "session");
    query->value = pc_flag_value(args, "value");
    const pc_session_measure measure = query->value || settings->by_reversals ? PC_MEASURED
                                       : query->level                         ? PC_FITTED
                                                                              : PC_ACCURACY;
    *plan = (pc_study_plan){.learning = {.sessions = {.bin_blocks = measure == PC_MEASURED, .condition = -1},
                                         .measure = measure,
                                         .of_staircases = settings->by_reversals,
                                         .follows_jnd = pc_flag_value(args, "jnd"),
                                         .fit = settings->plan,
                                         .mean = settings->reversals.mean,
                                         .target = measure == PC_ACCURACY ? 0.7 : NAN,
                                         .at = NAN,
                                         .window = 4},
                            .reversals = settings->reversals,
                            .cohort_column = -1,
                            .trial_by_trial = pc_flag_value(args, "trial-by-trial")};
    if (plan->trial_by_trial && measure != PC_FITTED)
        return pc_refuse(err, "--trial-by-trial fits the answers to their levels, so it needs --level, and goes "
                              "without --value and --staircase");
    const percept_fit_settings *fit = &settings->plan.settings;
    if (plan->learning.follows_jnd && (measure != PC_FITTED || fit->guess > PERCEPT_MAX_SIGNED_GUESS))
        return pc_refuse(err, "--jnd needs the fitted curve of a signed task: --level, with --guess equal or 0");
    if (plan->learning.follows_jnd && plan->trial_by_trial && pc_motion_for(fit) != PC_SHARPENING)
        return pc_refuse(err, "on a log axis the trial-by-trial fit keeps the JND constant, so it goes without --jnd");
    if (read_summaries(args, arena, &plan->learning, err))
        return pc_failed(err);
    return add_columns(args, query, arena, plan, err);
}

static percept_status choose_table(const pc_args *args, const pc_study_plan *plan, int *table, percept_error *err) {
    if (pc_flag_choice(args, "table", PC_CURVE_TABLES, table, err))
        return pc_failed(err);
    if (*table == PC_TRIAL_FITS_TABLE && !plan->trial_by_trial)
        return pc_refuse(err, "--table trial-fits needs --trial-by-trial");
    if (*table == PC_STAIRCASES_TABLE && !plan->learning.of_staircases)
        return pc_refuse(err, "--table staircases needs --staircase COL");
    return PERCEPT_OK;
}

static percept_status run(const pc_args *args, pc_arena *arena, percept_error *err) {
    pc_trial_settings settings;
    pc_study_plan plan;
    pc_trial_set set;
    pc_learning_study study;
    pc_sink *sink;
    int table = PC_SESSIONS_TABLE;
    if (pc_trial_options(args, arena, &settings, err) || read_plan(args, &settings, arena, &plan, err) ||
        choose_table(args, &plan, &table, err) || pc_trials_read(&settings.query, arena, &set, err) ||
        pc_choose_sink(args, arena, &sink, err) || pc_learning_study_make(&plan, &set, arena, &study, err) ||
        pc_check_cancel(settings.plan.cancel, err))
        return pc_failed(err);
    const pc_trial_uses uses = {
        .fits = plan.learning.measure == PC_FITTED, .resamples = study.transfers.trained, .averages = true};
    pc_warn_of_idle_flags(args, &settings, uses);
    pc_note_account(args, &set, study.account);
    const bool one_table = settings.csv || pc_flag_value(args, "table");
    if (pc_wants_report(sink, one_table) && pc_curve_report(&study, sink, pc_command_line(args, arena), arena, err))
        return pc_failed(err);
    if (one_table) {
        const pc_sheet sheet = pc_curve_sheet(&study, table, arena);
        pc_note(args, "%s", pc_curve_definition(&study, arena));
        return pc_print_table(args, &sheet, pc_curve_file(table, arena), err);
    }
    pc_text text = {0};
    pc_curve_text(&study, arena, &text);
    return pc_print(args, &text, err);
}

static const pc_option options[] = {
    {"session", "COL,..", "the session, day, block or trial number; of several columns, the longest period first"},
    {"subject", "COL,..", "the columns that tell people apart (default: the likeliest of --by)"},
    {"value", "COL", "thresholds or scores that are already measured"},
    {"better", "WORD", "higher or lower (default: as the psychometric curves, staircases or column's name show)"},
    {"trial-by-trial", NULL, "also fit a threshold that changes with every trial"},
    {"order", "LABEL,..", "the sessions in their order in time, if their labels do not show it"},
    {"bin", "N", "pool N session numbers into a block; without --session, N trials"},
    {"trained", "COL=VALUE",
     "the trained condition, for the others' transfer; with COL alone, each person's with the most trials"},
    {"jnd", NULL, "in a signed task, follow the just-noticeable difference in place of the threshold"},
    {"cohort", "COL", "compare the cohorts of subjects that this column names"},
    {"target", "VALUE", "give the step at which the line reaches this (default for accuracy: 0.7)"},
    {"at", "STEP", "give the line's value at this step (default: the last)"},
    {"window", "N", "how many sessions count as early and as late (default 4)"},
    {"table", "NAME",
     "print one as CSV: group, means, contrasts, curves, trial-fits, fits, transfer, cohorts, tests, sessions or "
     "staircases"},
    PC_TRIAL_OPTIONS,
    {NULL}};

const pc_command pc_curve_command = {
    .name = "curve",
    .summary = "measure learning curves, transfer and cohorts from trial files",
    .usage = "FILE... (--session COL | --bin N) ([--level COL] --response COL | --value COL) [OPTION]...",
    .description =
        "Measures each session's threshold, as 'percept fit' does, or without --level its accuracy. Gives the group's "
        "mean learning curve, improvement and transfer, and then each curve of --by with its linear, exponential and "
        "power fits.",
    .examples =
        "percept curve data/*.csv --level offset --response correct --by subject --session day --out curves\n"
        "percept curve study.csv --level snr --by subject --session day --staircase block --trained location=1\n"
        "percept curve thresholds.xlsx --value threshold --by subject --session day --table group\n"
        "percept curve mice.csv --response hit --by mouse --session day --cohort schedule --at 21",
    .options = options,
    .min_words = 1,
    .max_words = -1,
    .run = run};
