/* percept score: which model explains people. */
#include "commands/run_options.h"
#include "core/lists.h"
#include "protocols/scoring/scoring.h"

static const pc_option options[] = {
    {"out", "DIR", "the folder to write"},
    {"experiments", "NAME,..", "presets or files, in place of the twelve human-* presets", true},
    PC_SAMPLE_OPTIONS,
    {"resume", NULL, "finish an interrupted score, or add models or experiments to a finished one"},
    {"force", NULL, "replace the runs that the folder holds"},
    {NULL}};

static percept_status read_experiments(const pc_args *args, pc_arena *arena, pc_scoring *scoring, percept_error *err) {
    pc_names lists, names;
    pc_document *documents = NULL;
    if (pc_flag_values(args, "experiments", arena, &lists, err))
        return pc_failed(err);
    for (int i = 0; i < lists.count; i++) {
        if (pc_parse_names(lists.values[i], arena, &names, err))
            return pc_failed_at(err, "--experiments");
        if (names.count == 0)
            return pc_refuse(err, "--experiments names none");
        for (int k = 0; k < names.count; k++) {
            if (!(documents = pc_arena_grow(arena, documents, scoring->experiment_count, sizeof *documents)))
                return pc_no_memory(err);
            documents[scoring->experiment_count++] = pc_named_document(args, names.values[k]);
        }
    }
    scoring->experiments = documents;
    return PERCEPT_OK;
}

static percept_status read_scoring(const pc_args *args, pc_arena *arena, pc_scoring *scoring, percept_error *err) {
    *scoring = (pc_scoring){.models = pc_word_documents(args, arena),
                            .model_count = args->words.count,
                            .command = pc_command_line(args, arena)};
    if (arena->failed)
        return pc_no_memory(err);
    return pc_flag_changes(args, arena, &scoring->changes, err) ? pc_failed(err)
                                                                : read_experiments(args, arena, scoring, err);
}

static percept_status score(const pc_args *args, const pc_run_options *run, pc_arena *arena, pc_outcome *outcome,
                            percept_error *err) {
    pc_scoring scoring;
    if (pc_team_agree(run->team, read_scoring(args, arena, &scoring, err), err))
        return pc_failed(err);
    return pc_score_models(scoring, run, arena, outcome, err);
}

static percept_status run(const pc_args *args, pc_arena *arena, percept_error *err) {
    return pc_simulate(args, score, arena, err);
}

const pc_command pc_score_command = {
    .name = "score",
    .summary = "score models against what people do",
    .usage = "MODEL... --out DIR [options]",
    .description = "Puts each model, a built-in name or a file, through experiments that were run on people, and tells "
                   "which of their findings hold. Writes score.csv and report.html. Under mpirun the work is spread "
                   "over the ranks.",
    .examples = "percept score dual-learning reweighting --out scores/all\n"
                "percept score reweighting --experiments human-feedback-accuracy --observers 4 --out scores/one",
    .options = options,
    .min_words = 1,
    .max_words = -1,
    .run = run,
};
