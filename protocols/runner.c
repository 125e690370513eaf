#include "protocols/runner.h"

#include <string.h>

#include "core/memo.h"
#include "protocols/storage/results.h"
#include "protocols/storage/saved.h"
#include "protocols/trials/observer.h"
#include "protocols/trials/phases.h"
#include "protocols/trials/planner.h"
#include "protocols/warnings/warnings.h"

typedef struct {
    pc_experiment *experiment;
    const pc_run_options *options;
    const char *folder; /* NULL for a run in memory */
    pc_arena *arena;
    int threads, jobs;
    pc_plan *plans;
    bool finished; /* by an earlier run */
    pc_journal_entry *entries;
    int *pending, pending_count;
    pc_outcome *outcome;
} run;

static percept_status check_inputs(run *r, percept_error *err) {
    pc_experiment *e = r->experiment;
    uint64_t fingerprint = PC_HASH_START;
    for (const pc_plan *plan = r->plans; plan < r->plans + e->study.group_count; plan++) {
        const char *from = plan->design->run.start_from;
        const pc_source *source = &plan->inputs->source;
        if (!r->folder && plan->design->run.save_observers)
            return pc_refuse(err, "%s: saved observers need a folder to go in",
                             pc_node_where(e->root, "save_observers"));
        if (plan->design->learner->is_outside && (*from || plan->design->run.save_observers))
            return pc_refuse(err, "an outside observer is kept by its own program, so Percept cannot save or load it");
        if (*from && r->folder && pc_path_is_within(from, r->folder))
            return pc_refuse(err, "%s: holds the observers that this run starts from; choose another folder",
                             r->folder);
        if (pc_saved_check(plan, e->study.observers, &fingerprint, err))
            return pc_failed(err);
        if (source->fingerprint)
            fingerprint = pc_hash(fingerprint, &source->fingerprint, sizeof source->fingerprint);
        for (const pc_measurement *m = plan->measurements; m < plan->measurements + plan->measurement_count; m++)
            if (m->fingerprint)
                fingerprint = pc_hash(fingerprint, &m->fingerprint, sizeof m->fingerprint);
        if (source->warnings && !strstr(pc_text_string(e->warnings), source->warnings))
            pc_text_add(e->warnings, source->warnings);
    }
    e->inputs = fingerprint == PC_HASH_START ? 0 : fingerprint;
    if (e->recorded_inputs && e->recorded_inputs != e->inputs)
        pc_text_line(e->warnings,
                     "the images, trial files or saved observers are not those of the run that wrote this experiment "
                     "file, so its results will not be repeated");
    return PERCEPT_OK;
}

static percept_status plan(run *r, percept_error *err) {
    pc_experiment *e = r->experiment;
    if (e->designs->run.log_trials && pc_trial_log_check(&e->study, err))
        return pc_failed_at(err, "%s", pc_node_where(e->root, "factors"));
    if (pc_plans_make(e, r->threads, r->arena, &r->plans, err) || check_inputs(r, err))
        return pc_failed(err);
    for (int group = 0; group < e->study.group_count; group++) {
        r->plans[group].setup.cancel = r->options->cancel;
        if (!e->designs[group].learner->is_outside)
            continue;
        r->threads = 1;
        if (r->options->resume)
            pc_text_line(
                e->warnings,
                "Percept cannot tell whether an outside observer is still the one that a resumed run began with");
    }
    if (r->options->team.rank > 0 || (!r->options->sink && !r->options->warn))
        return PERCEPT_OK;
    if (pc_warn_of_idle_settings(e, r->plans, e->warnings, err))
        return pc_failed(err);
    return pc_warn_of_unseen_conditions(&e->study, r->plans, e->warnings, err);
}

percept_status pc_team_check_same(pc_team team, uint64_t hash, const char *what, percept_error *err) {
    const double own = (double)(hash >> 32);
    double sum = own;
    if (!team.add_up)
        return PERCEPT_OK;
    team.add_up(&sum, 1);
    const percept_status status = sum == own * team.size
                                      ? PERCEPT_OK
                                      : pc_refuse(err, "the ranks share one run, so all must have the same %s", what);
    return pc_team_agree(team, status, err);
}

/* The same path may lead to other files on another node. */
static percept_status compare_ranks(run *r, percept_error *err) {
    const char *text = r->options->team.size ? pc_run_file_text(r->experiment, r->options->shard, r->arena) : NULL;
    return pc_team_check_same(r->options->team, pc_hash_text(PC_HASH_START, text ? text : ""),
                              "experiment, images and saved observers", err);
}

static percept_status claim(run *r, percept_error *err) {
    const pc_run_options *o = r->options;
    if (o->team.rank > 0)
        return PERCEPT_OK;
    if (r->folder && pc_folder_claim(r->folder, r->experiment, o->shard, o->resume, o->force, r->arena, err))
        return pc_failed(err);
    if (o->warn && r->experiment->warnings->length)
        o->warn(o->context, r->experiment->warnings->data);
    return PERCEPT_OK;
}

/* Ranks take the jobs that are left in turn. They all see the same journal, since none writes until all have looked. */
static percept_status find_pending(run *r, percept_error *err) {
    const pc_run_options *o = r->options;
    r->finished = r->folder && pc_folder_is_finished(r->folder, r->arena);
    r->entries = PC_NEW(r->arena, pc_journal_entry, r->jobs);
    r->pending = PC_NEW(r->arena, int, r->jobs);
    if (r->arena->failed)
        return pc_no_memory(err);
    if (r->folder && pc_journal_scan(r->folder, r->jobs, r->arena, r->entries, err))
        return pc_failed(err);
    for (int job = 0, turn = 0; !r->finished && job < r->jobs; job++)
        if (pc_shard_takes(o->shard, job) && !r->entries[job].path &&
            (o->team.size == 0 || turn++ % o->team.size == o->team.rank))
            r->pending[r->pending_count++] = job;
    return PERCEPT_OK;
}

static void show_progress(const run *r, int done) {
    if (r->options->progress)
        r->options->progress(r->options->context, done, r->pending_count);
}

/* What one thread keeps from job to job. */
typedef struct {
    const run *run;
    pc_journal *journal;
    int job;
    const pc_plan *plan; /* that the presenter was made for */
    pc_presenter *presenter;
    pc_arena arena;
} worker;

static percept_status keep_rows(void *context, const pc_text *rows, percept_error *err) {
    const worker *w = context;
    percept_status status;
#pragma omp critical(pc_runner)
    status = pc_journal_append_part(w->journal, w->job, rows, err);
    return status;
}

static percept_status run_job(worker *w, pc_record *record, percept_error *err) {
    const pc_study *study = &w->run->experiment->study;
    const int group = w->job / study->observers, index = w->job % study->observers;
    const pc_plan *plan = &w->run->plans[group];
    if (w->plan != plan) {
        pc_arena_free(&w->arena);
        w->plan = plan;
        w->presenter = pc_presenter_make(plan->inputs, plan->design->model.noise.input,
                                         plan->setup.largest_batch / plan->inputs->intervals, &w->arena);
    }
    if (!w->presenter)
        return pc_no_memory(err);
    pc_trial_log log = {.keep = keep_rows, .context = w};
    const pc_observer observer = {.plan = plan,
                                  .index = index,
                                  .presenter = w->presenter,
                                  .record = record,
                                  .log = plan->design->run.log_trials ? &log : NULL};
    const percept_status status = pc_observer_run(observer, w->run->folder, err);
    pc_text_free(&log.rows);
    return status;
}

static percept_status run_pending(const run *r, pc_journal *journal, percept_error *err) {
    int done = 0;
    bool failed = false;
#pragma omp parallel num_threads(r->threads)
    {
        worker w = {.run = r, .journal = journal};
#pragma omp for schedule(dynamic)
        for (int i = 0; i < r->pending_count; i++) {
            bool stop;
#pragma omp atomic read
            stop = failed;
            if (stop)
                continue;
            w.job = r->pending[i];
            pc_record record = {0};
            percept_error own;
            const percept_status status = run_job(&w, &record, &own);
#pragma omp critical(pc_runner)
            if (!failed) {
                if (status || pc_journal_append(journal, w.job, &record.bytes, &own)) {
                    *err = own;
#pragma omp atomic write
                    failed = true;
                } else {
                    show_progress(r, ++done);
                }
            }
            pc_text_free(&record.bytes);
        }
        pc_arena_free(&w.arena);
    }
    return failed ? pc_failed(err) : pc_journal_sync(journal, err);
}

static percept_status work(run *r, percept_error *err) {
    if (r->pending_count == 0)
        return PERCEPT_OK;
    show_progress(r, -1);
    pc_memo prepared = {0};
    for (int i = 0, last = -1; i < r->pending_count; i++) {
        const int group = r->pending[i] / r->experiment->study.observers;
        if (group != last && pc_plan_prepare(&r->plans[group], &prepared, r->arena, err))
            return pc_failed(err);
        last = group;
    }
    show_progress(r, 0);
    pc_journal *journal = r->folder ? NULL : pc_journal_in_memory(r->entries, r->arena);
    if (r->folder && pc_journal_open(r->folder, r->arena, &journal, err))
        return pc_failed(err);
    return journal ? run_pending(r, journal, err) : pc_no_memory(err);
}

static percept_status finish_in_memory(run *r, percept_error *err) {
    const pc_run_options *o = r->options;
    const pc_text *warnings = r->experiment->warnings;
    pc_results own, *results = o->results ? o->results : &own;
    if (pc_results_collect(r->experiment, r->entries, o->sink, r->arena, results, err))
        return pc_failed(err);
    results->experiment = pc_run_file_text(r->experiment, (pc_shard){0}, r->arena);
    results->early_warnings =
        warnings->length ? pc_arena_printf(r->arena, PC_WARNINGS_HEADING "%s", warnings->data) : "";
    if (!results->experiment || !results->early_warnings)
        return pc_no_memory(err);
    return o->results || !o->sink ? PERCEPT_OK : pc_report(results, o->sink, r->outcome, err);
}

static percept_status finish(run *r, percept_error *err) {
    const pc_run_options *o = r->options;
    if (o->team.rank || o->shard.count)
        return PERCEPT_OK;
    if (!r->folder)
        return finish_in_memory(r, err);
    if (r->finished)
        return pc_folder_report(r->folder, &r->experiment->study, r->outcome, err);
    if (pc_journal_scan(r->folder, r->jobs, r->arena, r->entries, err))
        return pc_failed(err);
    return pc_folder_finish(r->folder, r->experiment, r->entries, r->outcome, err);
}

percept_status pc_run_check(pc_experiment *experiment, const char *folder, pc_arena *arena, percept_error *err) {
    run r = {.experiment = experiment, .options = &(pc_run_options){0}, .folder = folder, .arena = arena, .threads = 1};
    pc_numerics_prepare();
    return plan(&r, err);
}

percept_status pc_run(pc_experiment *experiment, const pc_run_options *options, pc_arena *arena, pc_outcome *outcome,
                      percept_error *err) {
    static percept_status (*const stages[])(run *, percept_error *) = {plan,         compare_ranks, claim,
                                                                       find_pending, work,          finish};
    pc_numerics_prepare();
    run r = {.experiment = experiment,
             .options = options,
             .folder = options->sink ? options->sink->folder : NULL,
             .arena = arena,
             .threads = options->threads ? options->threads : pc_default_threads(),
             .jobs = experiment->study.group_count * experiment->study.observers,
             .outcome = outcome};
    percept_status status = PERCEPT_OK;
    for (int i = 0; !status && i < PC_COUNT(stages); i++)
        status = pc_team_agree(options->team, stages[i](&r, err), err);
    return status;
}
