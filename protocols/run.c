#include "protocols/run.h"

#include "protocols/runner.h"

percept_status percept_run(const char *experiment, const char *const *settings, const char *folder, int threads,
                           percept_error *err) {
    if (!experiment || !folder || threads < 0 || threads > PC_MAX_THREADS)
        return pc_refuse(err, "a run needs an experiment, a folder and 0 to %d threads", PC_MAX_THREADS);
    if (pc_numerics_reserve(threads, err))
        return pc_failed(err);
    pc_changes changes = {.set = {settings, 0}};
    while (settings && settings[changes.set.count])
        changes.set.count++;
    pc_arena arena = {0};
    pc_experiment loaded;
    pc_outcome outcome = {0};
    percept_status status = pc_experiment_load((pc_document){.name = experiment}, changes, &arena, &loaded, err);
    if (!status)
        status =
            pc_run(&loaded, &(pc_run_options){.sink = &(pc_sink){.folder = folder}, .threads = threads, .resume = true},
                   &arena, &outcome, err);
    pc_outcome_free(&outcome);
    pc_arena_free(&arena);
    return status;
}
