#include "cli/run_options.h"

#include "cli/outcome.h"
#include "cli/ranks.h"

pc_document cli_document(const cli_args *args, const char *name) {
    (void)args;
    return (pc_document){.name = name};
}

const pc_document *cli_documents(const cli_args *args, pc_arena *arena) {
    pc_document *documents = PC_NEW(arena, pc_document, args->words.count);
    for (int i = 0; documents && i < args->words.count; i++)
        documents[i] = cli_document(args, args->words.values[i]);
    return documents;
}

/* A shorthand wins over a --set of the same name. */
percept_status cli_changes(const cli_args *args, pc_arena *arena, pc_changes *changes, percept_error *err) {
    static const char *const shorthands[] = {"observers",      "seed",       "engine",
                                             "save-observers", "log-trials", "start-from"};
    *changes = (pc_changes){.model = cli_document(args, cli_value(args, "model"))};
    if (cli_values(args, "set", arena, &changes->set, err) || cli_values(args, "vary", arena, &changes->vary, err) ||
        cli_values(args, "only", arena, &changes->only, err))
        return pc_failed(err);
    const char **set = (const char **)changes->set.values; /* has room for every flag */
    for (int i = 0; i < PC_COUNT(shorthands); i++) {
        const char *value = cli_value(args, shorthands[i]);
        if (value && !(set[changes->set.count++] = pc_arena_printf(arena, "--%s=%s", shorthands[i], value)))
            return pc_no_memory(err);
    }
    return PERCEPT_OK;
}

static percept_status read_options(const cli_args *args, pc_run_options *run, percept_error *err) {
    const char *shard = cli_value(args, "shard");
    if (!(run->sink->folder = cli_value(args, "out")))
        return pc_refuse(err, "--out DIR is needed");
    if (shard && !pc_shard_parse(shard, &run->shard))
        return pc_refuse(err, "--shard %.40s: write it as I/N, with I from 1 to N and N at most %d", shard,
                         PC_MAX_SHARDS);
    run->resume = cli_value(args, "resume");
    run->force = cli_value(args, "force");
    return cli_int(args, "threads", 1, PC_MAX_THREADS, &run->threads, err);
}

percept_status cli_simulate(const cli_args *args, cli_simulation work, pc_arena *arena, percept_error *err) {
    cli_progress progress = {0};
    pc_sink sink = {0};
    pc_run_options run = {.sink = &sink, .warn = cli_show_warnings, .announce = cli_announce, .context = &progress};
    if (cli_join_ranks(arena, &run.team, err))
        return pc_failed(err);
    run.progress = run.team.rank == 0 ? cli_show_progress : NULL;
    pc_outcome outcome = {0};
    percept_status status = pc_team_agree(run.team, read_options(args, &run, err), err);
    if (!status)
        status = work(args, &run, arena, &outcome, err);
    cli_end_progress(&progress);
    if (run.team.rank > 0)
        err->message[0] = '\0';
    return cli_show_outcome(status, &outcome, err);
}
