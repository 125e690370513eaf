#include "protocols/scoring/pairing.h"

#include <string.h>

#include "core/files/file.h"
#include "results/formulas/derived.h"

const char *pc_short_name(const char *name, pc_arena *arena) {
    const char *file = pc_file_name(name), *ending = strrchr(file, '.');
    /* A tuned model is known by its folder. */
    const char *folder = file > name + 1 && !strcmp(file, "model.yaml") ? pc_file_folder(name, arena) : NULL;
    if (folder && *pc_file_name(folder) && *pc_file_name(folder) != '.')
        return pc_file_name(folder);
    const bool is_yaml = ending && ending != file && (!strcmp(ending, ".yaml") || !strcmp(ending, ".yml"));
    return pc_arena_strndup(arena, file, is_yaml ? (size_t)(ending - file) : strlen(file));
}

pc_names pc_with_setting(pc_names set, const char *key, double value, pc_arena *arena) {
    const char **values = PC_NEW(arena, const char *, set.count + 1);
    const char *setting = pc_arena_printf(arena, "%s=%.15g", key, value);
    if (!values || !setting)
        return set;
    for (int i = 0; i < set.count; i++)
        values[i] = set.values[i];
    values[set.count] = setting;
    return (pc_names){values, set.count + 1};
}

percept_status pc_pairing_load(const pc_pairing *pairing, double noise, pc_arena *arena, pc_experiment *experiment,
                               percept_error *err) {
    pc_changes changes = pairing->changes;
    if (!isnan(noise))
        changes.set = pc_with_setting(changes.set, PC_CALIBRATED_KEY, noise, arena);
    return arena->failed ? pc_no_memory(err) : pc_experiment_load(pairing->experiment, changes, arena, experiment, err);
}

percept_status pc_run_for_data(pc_experiment *experiment, const pc_run_options *options, pc_arena *arena, pc_data *data,
                               percept_error *err) {
    pc_results results;
    pc_run_options own = *options;
    own.sink = NULL;
    own.results = &results;
    own.team = (pc_team){0};
    for (int group = 0; group < experiment->study.group_count; group++)
        experiment->designs[group].run.save_observers = experiment->designs[group].run.log_trials = false;
    pc_arena work = {0};
    const bool failed = pc_run(experiment, &own, &work, NULL, err) ||
                        pc_data_as_written(&results.data, arena, data, err) || pc_data_complete(data, err);
    pc_arena_free(&work);
    return failed ? pc_failed(err) : PERCEPT_OK;
}
