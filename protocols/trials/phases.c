#include "protocols/trials/phases.h"

#include <math.h>
#include <string.h>

#include "protocols/methods/method.h"
#include "protocols/storage/saved.h"
#include "protocols/trials/samples.h"
#include "results/tables/series.h"

enum { FINAL_STEPS = 100 };

/* Each test draws from a stream of its own, so adding or moving one changes neither training nor the others. */
static percept_status run_tests(pc_observer *o, int phase, int step, percept_error *err) {
    const pc_plan *plan = o->plan;
    for (int i = 0; i < plan->measurement_count; i++) {
        const pc_measurement *measurement = &plan->measurements[i];
        if (!pc_test_is_due(plan->study, plan->group, (int)(measurement->test - plan->design->tests), phase, step))
            continue;
        uint64_t part = pc_hash_text(pc_hash_text(PC_HASH_START, measurement->test->name), measurement->condition_name);
        if (measurement->test->settings.fresh)
            part = pc_hash(part ^ o->phase_key, &step, sizeof step);
        pc_arena work = {0};
        pc_test_run run = {.observer = o,
                           .measurement = measurement,
                           .memory = &o->memories[i],
                           .rng = pc_observer_rng(o, "test", part),
                           .work = &work};
        const percept_status status = measurement->test->method->run(&run, err);
        pc_arena_free(&work);
        if (status)
            return status;
    }
    return PERCEPT_OK;
}

typedef struct {
    pc_observer *observer;
    const pc_phase *phase;
    pc_stream *active, *exposure;
    pc_rng rng; /* for the learner's own randomness */
    double batches_done;
    double recent_reward, recent_steps, best_reward, final_reward;
} phase_run;

static unsigned frozen_stages(const phase_run *run) {
    return run->phase->frozen | (run->batches_done < run->phase->settings.rest_batches ? run->phase->resting : 0);
}

static percept_status train_batch(phase_run *run, pc_stream *stream, pc_training how, double *reward,
                                  percept_error *err) {
    pc_batch batch;
    if (pc_stream_next(stream, &batch, err))
        return pc_failed(err);
    return run->observer->learner->train(run->observer->state, &batch, how, &run->rng, reward, err);
}

static percept_status expose(phase_run *run, int64_t batches, percept_error *err) {
    double no_reward = 0;
    for (int64_t i = 0; i < batches; i++)
        if (train_batch(run, run->exposure,
                        (pc_training){.feedback = false, .passive = true, .frozen = frozen_stages(run)}, &no_reward,
                        err))
            return pc_failed(err);
    return PERCEPT_OK;
}

/* The exposures after a session's last batch are left for later, so that tests come straight after an active trial. */
static percept_status run_session(phase_run *run, double *reward, percept_error *err) {
    const pc_phase_settings *s = &run->phase->settings;
    *reward = 0;
    for (int batch = 0; batch < s->batches; batch++, run->batches_done++) {
        if (batch > 0 && s->schedule == PC_INTERLEAVED && expose(run, s->exposure_batches, err))
            return pc_failed(err);
        const pc_training how = {
            .feedback = s->feedback && !s->passive, .passive = s->passive, .frozen = frozen_stages(run)};
        if (train_batch(run, run->active, how, reward, err))
            return pc_failed(err);
    }
    *reward /= (double)s->batches * s->trials;
    return PERCEPT_OK;
}

static void record_reward(phase_run *run, int step, double reward) {
    const pc_phase_settings *s = &run->phase->settings;
    pc_observer *o = run->observer;
    const pc_indices trained = run->phase->trained;
    const char *condition = trained.count == 1 ? o->plan->design->conditions[trained.values[0]].name : "all";
    run->recent_reward += reward;
    run->recent_steps++;
    run->best_reward = fmax(run->best_reward, reward);
    run->final_reward += step > s->sessions - FINAL_STEPS ? reward / fmin(FINAL_STEPS, s->sessions) : 0;
    if (step % s->record_every == 0 || o->ends_phase) {
        pc_record_value(o->record, condition, "reward", run->recent_reward / run->recent_steps);
        run->recent_reward = run->recent_steps = 0;
    }
    if (o->ends_phase) {
        pc_record_value(o->record, condition, "performance", run->best_reward);
        pc_record_value(o->record, condition, "final_reward", run->final_reward);
    }
}

static percept_status run_steps(phase_run *run, int index, percept_error *err) {
    const pc_phase_settings *s = &run->phase->settings;
    pc_observer *o = run->observer;
    if (run_tests(o, index, 0, err) ||
        (s->schedule == PC_PASSIVE_FIRST && expose(run, (int64_t)o->plan->phases[index].exposure.batches, err)))
        return pc_failed(err);
    for (int step = 1; step <= s->sessions; step++) {
        o->record->step = step;
        o->ends_phase = step == s->sessions;
        double reward;
        if (run_session(run, &reward, err))
            return pc_failed(err);
        if (s->record_every && !s->passive)
            record_reward(run, step, reward);
        if (run_tests(o, index, step, err) || (s->schedule == PC_INTERLEAVED && expose(run, s->exposure_batches, err)))
            return pc_failed(err);
    }
    return PERCEPT_OK;
}

/* A saved observer that goes through a phase again must not meet the same trials. */
static uint64_t key_of_phase(const pc_observer *o, const char *name) {
    uint64_t key = pc_hash_text(PC_HASH_START, name);
    for (int i = 0; i < o->history.count; i++)
        key = strcmp(o->history.values[i], name) ? key : pc_hash_text(key, name);
    return key;
}

static percept_status run_phase(pc_observer *o, int index, pc_arena *work, percept_error *err) {
    const pc_phase *phase = &o->plan->design->phases[index];
    const pc_phase_plan *plan = &o->plan->phases[index];
    const uint64_t part = o->phase_key = key_of_phase(o, phase->name);
    phase_run run = {.observer = o, .phase = phase, .rng = pc_observer_rng(o, "learner", part)};
    o->record->phase = phase->name;
    o->record->step = 0;
    o->ends_phase = false;
    for (int i = 0; i < o->plan->measurement_count; i++)
        o->memories[i].goal_step = 0;
    if (phase->settings.reset_optimiser && o->learner->reset_optimiser)
        o->learner->reset_optimiser(o->state);
    if (pc_stream_open(&plan->active, o->presenter, pc_observer_rng(o, "trials", part), work, &run.active, err) ||
        (phase->settings.schedule != PC_ACTIVE_ONLY &&
         pc_stream_open(&plan->exposure, o->presenter, pc_observer_rng(o, "exposures", part), work, &run.exposure,
                        err)))
        return pc_failed(err);
    return run_steps(&run, index, err);
}

static percept_status live(pc_observer *o, const char *folder, percept_error *err) {
    const pc_plan *plan = o->plan;
    const pc_design *design = plan->design;
    pc_rng rng = pc_observer_rng(o, "weights", 0);
    o->state = o->learner->create(&plan->setup, &rng, o->arena);
    o->presenter = pc_presenter_make(plan->inputs, o->learner->takes_lanes, plan->setup.largest_batch, o->arena);
    o->memories = PC_NEW(o->arena, pc_measurement_memory, plan->measurement_count);
    if (!o->state || !o->presenter || !o->memories)
        return pc_no_memory(err);
    if ((*design->run.start_from && pc_saved_start(o, err)) ||
        (plan->first_with_inputs && o->index == 0 && pc_record_samples(o, o->arena, err)))
        return pc_failed(err);
    for (int i = 0; i < design->phase_names.count; i++) {
        pc_arena work = {0};
        const percept_status status = design->phases[i].settings.sessions ? run_phase(o, i, &work, err) : PERCEPT_OK;
        pc_arena_free(&work);
        if (status == PERCEPT_FAILED)
            pc_record_stop(o->record, err->message);
        if (status)
            return status == PERCEPT_FAILED ? PERCEPT_OK : status;
    }
    return design->run.save_observers ? pc_saved_write(o, folder, err) : PERCEPT_OK;
}

percept_status pc_observer_run(const pc_plan *plan, int index, const char *folder, pc_record *record,
                               percept_error *err) {
    pc_arena arena = {0};
    pc_observer observer = {
        .plan = plan, .learner = plan->design->learner, .index = index, .record = record, .arena = &arena};
    record->phase = "";
    const percept_status status = live(&observer, folder, err);
    pc_arena_free(&arena);
    return !status && record->bytes.failed ? pc_no_memory(err) : status;
}
