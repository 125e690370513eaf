/* percept tune: fitting a model's parameters to people. */
#include <string.h>

#include "commands/run_options.h"
#include "commands/trial_options.h"
#include "core/lists.h"
#include "protocols/scoring/tuning.h"

static const pc_option options[] = {
    {"model", "NAME|FILE.yaml", "the model to start from"},
    {"free", "KEY=LOW..HIGH", "a parameter to fit; KEY is its path, or the end of it", true},
    {"out", "DIR", "the folder to write"},
    {"evaluations", "N", "the most sets of values to try (default: 30 for each parameter)"},
    PC_SAMPLE_OPTIONS,
    {"only", "FACTOR=VALUE", "keep only these levels of a factor", true},
    {"force", NULL, "write into a folder that is not empty"},
    {"thresholds", "FILE", "fit one person's thresholds by session, in place of the experiment's own values"},
    {"value", "COL", "that file's thresholds"},
    {"session", "COL,..", "its sessions; of several columns, the longest period first"},
    {"order", "LABEL,..", "the sessions in their order in time, if their labels do not show it"},
    {"condition", "COL", "its conditions, named as in the experiment"},
    PC_FILE_OPTIONS,
    {NULL}};

static percept_status refuse_idle_flags(const pc_args *args, percept_error *err) {
    bool is_for_file = false;
    for (const pc_option *option = options; option->name; option++) {
        is_for_file |= !strcmp(option->name, "thresholds");
        if (is_for_file && pc_flag_value(args, option->name))
            return pc_refuse(err, "--%s describes the file of --thresholds, and there is none", option->name);
    }
    return PERCEPT_OK;
}

static percept_status read_person(const pc_args *args, pc_arena *arena, pc_sessions *person, percept_error *err) {
    const char *file = pc_flag_value(args, "thresholds"), *condition = pc_flag_value(args, "condition");
    pc_session_plan plan = {.bin_blocks = true, .condition = -1};
    pc_trial_query query;
    pc_trial_set set;
    if (pc_read_query(args, arena, &query, err) ||
        (condition && pc_group_by(&query, condition, arena, &plan.condition, err)))
        return pc_failed(err);
    query.files = (pc_names){&file, 1};
    query.value = pc_flag_value(args, "value");
    query.session = pc_flag_value(args, "session");
    if (!query.value || !query.session)
        return pc_refuse(err, "--thresholds needs --value COL and --session COL");
    if (pc_flag_value(args, "order") && pc_parse_names(pc_flag_value(args, "order"), arena, &plan.order, err))
        return pc_failed_at(err, "--order");
    if (pc_trials_read(&query, arena, &set, err) || pc_sessions_gather(&plan, &set, arena, person, err))
        return pc_failed(err);
    if (pc_set_lowest_level(&set) <= 0)
        return pc_refuse(err, "%s: thresholds are compared as ratios, so they must be above 0", file);
    pc_note_account(args, &set, person->set.account);
    for (int i = 0; i < person->set.count; i++)
        if (person->set.groups[i].count > 1) {
            pc_note(args, "warning: a session has several rows, whose geometric mean is taken; if they are of several "
                          "people, choose one with --where");
            break;
        }
    return PERCEPT_OK;
}

static percept_status tune(const pc_args *args, const pc_run_options *run, pc_arena *arena, pc_outcome *outcome,
                           percept_error *err) {
    pc_sessions person;
    pc_tuning tuning = {.experiments = pc_word_documents(args, arena),
                        .experiment_count = args->words.count,
                        .person = pc_flag_value(args, "thresholds") ? &person : NULL,
                        .command = pc_command_line(args, arena)};
    if (arena->failed)
        return pc_no_memory(err);
    if (!pc_flag_value(args, "model"))
        return pc_refuse(err, "--model is needed; 'percept list --models' names some");
    if (pc_flag_changes(args, arena, &tuning.changes, err) || pc_flag_values(args, "free", arena, &tuning.free, err) ||
        pc_flag_int(args, "evaluations", 1, PC_MOST_EVALUATIONS, &tuning.evaluations, err) ||
        (tuning.person ? read_person(args, arena, &person, err) : refuse_idle_flags(args, err)))
        return pc_failed(err);
    return pc_tune(&tuning, run, arena, outcome, err);
}

static percept_status run(const pc_args *args, pc_arena *arena, percept_error *err) {
    return pc_simulate(args, tune, arena, err);
}

const pc_command pc_tune_command = {
    .name = "tune",
    .summary = "fit a model's parameters to what people do",
    .usage = "EXPERIMENT... --model MODEL --free KEY=LOW..HIGH... --out DIR [options]",
    .description = "Fits parameters of a model to the findings and published values of experiments, or to one person's "
                   "thresholds by session. Writes model.yaml, which records what it was tuned on, and a report.",
    .examples =
        "percept tune human-feedback-accuracy --model reweighting --free learner.rate=0.0005..0.01 --out tuned\n"
        "percept tune mine.yaml --model reweighting --free learner.rate=0.0005..0.01 --thresholds anna.csv --value "
        "threshold --session day --out anna",
    .options = options,
    .min_words = 1,
    .max_words = -1,
    .run = run,
};
