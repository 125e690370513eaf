#include "protocols/storage/results.h"

#include "protocols/storage/record.h"
#include "protocols/storage/trial_log.h"
#include "results/formulas/derived.h"

static percept_status read_records(const pc_journal_entry *entries, pc_data *data, pc_samples *samples,
                                   percept_error *err) {
    const int observers = data->study->observers;
    pc_text *record = pc_text_in(data->arena);
    if (!record)
        return pc_no_memory(err);
    for (int job = 0; job < data->study->group_count * observers; job++)
        if (pc_journal_read(&entries[job], record, err) ||
            pc_record_collect(record, job / observers, job % observers, data, samples, err))
            return pc_failed(err);
    return pc_data_complete(data, err);
}

/* summary.csv comes last, since it marks a run as finished. */
static percept_status write_tables(const pc_experiment *experiment, const pc_journal_entry *entries,
                                   const pc_data *data, const pc_samples *samples, pc_sink *sink, percept_error *err) {
    if (pc_samples_write(samples, data->study, sink, err))
        return pc_failed(err);
    if (experiment->designs->run.log_trials && pc_trial_log_write(data->study, entries, sink, err))
        return pc_failed(err);
    return pc_data_write(data, sink, err);
}

percept_status pc_results_collect(const pc_experiment *experiment, const pc_journal_entry *entries, pc_sink *sink,
                                  pc_arena *arena, pc_results *results, percept_error *err) {
    pc_arena work = {0};
    pc_data data;
    *results =
        (pc_results){.samples = pc_samples_start(&experiment->study, arena), .experiment = "", .early_warnings = ""};
    const bool failed = pc_data_make(&experiment->study, &work, &data, err) ||
                        read_records(entries, &data, &results->samples, err) ||
                        (sink && write_tables(experiment, entries, &data, &results->samples, sink, err)) ||
                        pc_data_as_written(&data, arena, &results->data, err);
    pc_arena_free(&work);
    return failed ? pc_failed(err) : PERCEPT_OK;
}
