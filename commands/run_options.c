#include "commands/run_options.h"

pc_document pc_named_document(const pc_args *args, const char *name) {
    return (pc_document){.name = name, .text = name ? pc_document_text(args->host->held, name) : NULL};
}

const pc_document *pc_word_documents(const pc_args *args, pc_arena *arena) {
    pc_document *documents = PC_NEW(arena, pc_document, args->words.count);
    for (int i = 0; documents && i < args->words.count; i++)
        documents[i] = pc_named_document(args, args->words.values[i]);
    return documents;
}

/* A shorthand wins over a --set of the same name. */
percept_status pc_flag_changes(const pc_args *args, pc_arena *arena, pc_changes *changes, percept_error *err) {
    static const char *const shorthands[] = {"observers",      "seed",       "engine",
                                             "save-observers", "log-trials", "start-from"};
    *changes = (pc_changes){.model = pc_named_document(args, pc_flag_value(args, "model")),
                            .observers = args->host->observers};
    if (pc_flag_values(args, "set", arena, &changes->set, err) ||
        pc_flag_values(args, "vary", arena, &changes->vary, err) ||
        pc_flag_values(args, "only", arena, &changes->only, err))
        return pc_failed(err);
    const char **set = (const char **)changes->set.values; /* has room for every flag */
    for (int i = 0; i < PC_COUNT(shorthands); i++) {
        const char *value = pc_flag_value(args, shorthands[i]);
        if (value && !(set[changes->set.count++] = pc_arena_printf(arena, "--%s=%s", shorthands[i], value)))
            return pc_no_memory(err);
    }
    return PERCEPT_OK;
}

static percept_status read_options(const pc_args *args, pc_run_options *run, percept_error *err) {
    const char *shard = pc_flag_value(args, "shard");
    if (!run->sink->folder && !args->host->memory)
        return pc_refuse(err, "--out DIR is needed");
    if (!run->sink->folder && (shard || pc_flag_value(args, "resume")))
        return pc_refuse(err, "--resume and --shard need a folder, named by --out");
    if (shard && !pc_shard_parse(shard, &run->shard))
        return pc_refuse(err, "--shard %.40s: write it as I/N, with I from 1 to N and N at most %d", shard,
                         PC_MAX_SHARDS);
    run->resume = pc_flag_value(args, "resume");
    run->force = pc_flag_value(args, "force");
    return pc_flag_int(args, "threads", 1, PC_MAX_THREADS, &run->threads, err);
}

/* Nodes may differ in their cores, and so in --threads. */
static percept_status check_ranks(const pc_args *args, pc_team team, percept_error *err) {
    uint64_t hash = pc_hash_text(PC_HASH_START, args->command->name);
    for (int i = 0; i < args->words.count; i++)
        hash = pc_hash_text(hash, args->words.values[i]);
    for (const pc_flag *flag = args->flags; flag < args->flags + args->flag_count; flag++)
        if (strcmp(flag->name, "threads") != 0)
            hash = pc_hash_text(pc_hash_text(hash, flag->name), flag->value);
    if (team.strangers && !pc_flag_value(args, "shard"))
        pc_warn(args->host, "srun started several tasks without MPI, so each runs everything, and only one can hold a "
                            "folder; use srun --mpi=pmix, mpirun or --shard");
    return pc_team_check_same(team, hash, "command", err);
}

static void warn(void *context, const char *lines) {
    pc_warn(context, lines);
}

static void announce(void *context, const char *line) {
    const pc_host *host = context;
    host->announce(host->context, line);
}

static void show_progress(void *context, int done, int total) {
    const pc_host *host = context;
    host->progress(host->context, done, total);
}

percept_status pc_simulate(const pc_args *args, pc_simulation work, pc_arena *arena, percept_error *err) {
    pc_host host = *args->host;
    pc_sink folder = {.folder = pc_flag_value(args, "out")};
    pc_run_options run = {.sink = folder.folder || !host.memory ? &folder : host.memory,
                          .cancel = host.cancel,
                          .warn = warn,
                          .announce = announce,
                          .context = &host};
    if (host.join_ranks && host.join_ranks(arena, &run.team, err))
        return pc_failed(err);
    run.progress = run.team.rank == 0 ? show_progress : NULL;
    pc_outcome outcome = {0};
    percept_status status = check_ranks(args, run.team, err);
    if (!status)
        status = pc_team_agree(run.team, read_options(args, &run, err), err);
    if (!status)
        status = work(args, &run, arena, &outcome, err);

    if (run.team.rank > 0)
        err->message[0] = '\0';
    return pc_show_outcome(args, status, &outcome, err);
}
