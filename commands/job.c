#include "commands/job.h"

#include <stdlib.h>

#include "commands/commands.h"
#include "protocols/storage/trial_log.h"
#include "results/tables/import.h"

struct percept_job {
    pc_arena arena;
    pc_document *held;
    pc_named_observer *observers;
    int held_count, observer_count;
    void (*listener)(void *context, const percept_event *event);
    void *context;
    atomic_bool cancelled;
    bool has_run;

    pc_text text;
    pc_sink memory;
    percept_result *results;
    int result_count;
};

percept_status percept_job_new(percept_job **job, percept_error *err) {
    if (!(*job = calloc(1, sizeof **job)))
        return pc_no_memory(err);
    (*job)->memory.arena = &(*job)->arena;
    atomic_init(&(*job)->cancelled, false);
    return PERCEPT_OK;
}

void percept_job_free(percept_job *job) {
    if (job) {
        pc_text_free(&job->text);
        pc_arena_free(&job->arena);
    }
    free(job);
}

percept_status percept_job_hold(percept_job *job, const char *name, const char *text, percept_error *err) {
    if (pc_document_text(job->held, name))
        return pc_refuse(err, "the job already holds a '%.80s'", name);
    const pc_document copy = {.name = pc_arena_strdup(&job->arena, name), .text = pc_arena_strdup(&job->arena, text)};
    pc_document *list = PC_NEW(&job->arena, pc_document, job->held_count + 2);
    if (!list || job->arena.failed)
        return pc_no_memory(err);
    for (int i = 0; i < job->held_count; i++)
        list[i] = job->held[i];
    list[job->held_count++] = copy;
    job->held = list;
    return PERCEPT_OK;
}

percept_status percept_job_add_observer(percept_job *job, const char *name, const percept_observer *observer,
                                        percept_error *err) {
    if (observer->size != sizeof *observer)
        return pc_refuse(err,
                         "an observer's `size` must be sizeof(percept_observer), as of this release or an earlier one");
    if (!observer->start || !observer->answer || !observer->learn)
        return pc_refuse(err, "an observer needs the functions start, answer and learn");
    const pc_named_observer copy = {.name = pc_arena_strdup(&job->arena, name), .observer = *observer};
    pc_named_observer *list = PC_NEW(&job->arena, pc_named_observer, job->observer_count + 2);
    if (!list || job->arena.failed)
        return pc_no_memory(err);
    for (int i = 0; i < job->observer_count; i++) {
        if (!strcmp(job->observers[i].name, name))
            return pc_refuse(err, "the job already has an observer '%.80s'", name);
        list[i] = job->observers[i];
    }
    list[job->observer_count++] = copy;
    job->observers = list;
    return PERCEPT_OK;
}

void percept_job_listen(percept_job *job, void (*listener)(void *context, const percept_event *event), void *context) {
    job->listener = listener;
    job->context = context;
}

void percept_job_cancel(percept_job *job) {
    atomic_store(&job->cancelled, true);
}

static void tell(const percept_job *job, percept_event event) {
    if (job->listener)
        job->listener(job->context, &event);
}

static void note(void *job, const char *lines) {
    tell(job, (percept_event){.kind = PERCEPT_NOTE, .text = lines});
}

static void warn(void *job, const char *lines) {
    tell(job, (percept_event){.kind = PERCEPT_WARNING, .text = lines});
}

static void announce(void *job, const char *line) {
    tell(job, (percept_event){.kind = PERCEPT_STEP, .text = line});
}

static void show_progress(void *job, int done, int total) {
    if (done >= 0)
        tell(job, (percept_event){.kind = PERCEPT_PROGRESS, .text = "", .done = done, .total = total});
}

static percept_status print(void *context, const pc_text *result, percept_error *err) {
    percept_job *job = context;
    pc_text_add(&job->text, pc_text_string(result));
    return job->text.failed ? pc_no_memory(err) : PERCEPT_OK;
}

static const percept_column *const *list_columns(const pc_sink_entry *table, pc_arena *arena) {
    percept_column *columns = PC_NEW(arena, percept_column, table->column_count);
    const percept_column **list = PC_NEW(arena, const percept_column *, table->column_count);
    for (int c = 0; columns && list && c < table->column_count; c++) {
        const pc_column *column = &table->columns[c];
        columns[c] = (percept_column){.name = column->name, .numbers = column->numbers, .texts = column->texts};
        list[c] = &columns[c];
    }
    return list;
}

static percept_status list_results(percept_job *job, percept_error *err) {
    pc_settle_columns(&job->memory);
    for (const pc_sink_entry *entry = job->memory.entries; entry; entry = entry->next) {
        percept_result *grown = pc_arena_grow(&job->arena, job->results, job->result_count, sizeof *grown);
        const percept_column *const *columns = entry->columns ? list_columns(entry, &job->arena) : NULL;
        if (!grown || job->arena.failed)
            return pc_no_memory(err);
        job->results = grown;
        grown[job->result_count++] =
            (percept_result){.name = entry->name,
                             .columns = columns,
                             .column_count = entry->column_count,
                             .rows = entry->rows,
                             .values = entry->values,
                             .extents = entry->extents,
                             .rank = entry->rank,
                             .bytes = columns || entry->values ? NULL : pc_text_string(&entry->bytes),
                             .size = entry->bytes.length};
    }
    return PERCEPT_OK;
}

percept_status percept_job_run(percept_job *job, const char *const *words, percept_error *err) {
    if (job->has_run)
        return pc_refuse(err, "a job runs only once");
    job->has_run = true;
    pc_names line = {words, 0};
    while (words && words[line.count])
        line.count++;
    const char *folder = NULL;
    const pc_host host = {.context = job,
                          .print = print,
                          .note = note,
                          .warn = warn,
                          .progress = show_progress,
                          .announce = announce,
                          .memory = &job->memory,
                          .folder = &folder,
                          .held = job->held,
                          .observers = job->observers,
                          .cancel = &job->cancelled};
    pc_arena work = {0};
    const bool failed = pc_commands_run(line, &host, &work, err) ||
                        (folder && pc_import_folder(folder, PC_TRIAL_LOG_FILE, &job->memory, err));
    pc_arena_free(&work);
    if (pc_check_cancel(&job->cancelled, err) || failed)
        return pc_failed(err);
    return list_results(job, err);
}

const char *percept_job_text(const percept_job *job) {
    return pc_text_string(&job->text);
}

const percept_result *percept_job_result(const percept_job *job, int index) {
    return index >= 0 && index < job->result_count ? &job->results[index] : NULL;
}

const percept_result *percept_job_find(const percept_job *job, const char *name) {
    for (int i = 0; i < job->result_count; i++)
        if (!strcmp(job->results[i].name, name))
            return &job->results[i];
    return NULL;
}
