#include "protocols/trials/phases.h"

#include <string.h>

#include "protocols/methods/procedure.h"
#include "protocols/storage/saved.h"
#include "protocols/trials/samples.h"
#include "results/tables/series.h"

enum { FINAL_STEPS = 100 };

const pc_measure_info pc_reward_measures[] = {
    {.name = "reward",
     .label = "reward",
     .meaning = "the mean reward of the training trials since the last record; 1 is a right answer",
     .showing = PC_SHOWN_OVER_TRAINING,
     .ceiling = 1},
    {.name = "performance",
     .label = "best reward",
     .meaning = "the highest mean reward of any one step of the phase",
     .ceiling = 1},
    {.name = "final_reward",
     .label = "final reward",
     .meaning = "the mean reward of the phase's last 100 steps",
     .showing = PC_SHOWN_IN_TABLES,
     .ceiling = 1},
    {NULL}};

typedef struct {
    pc_schedule *schedule;
    pc_draws draws;
} scheduled;

typedef struct {
    pc_observer *observer;
    const pc_phase *phase;
    const pc_phase_plan *plan;
    pc_loop loop;
    scheduled active, exposure;
    pc_rng learner_rng;
    double rounds_done; /* batches, or the rounds of a procedure */
    double recent_reward, recent_steps, best_reward, final_reward;
} phase_run;

static unsigned frozen_stages(const phase_run *run) {
    const bool rests = run->rounds_done < run->phase->settings.rest_batches;
    return run->phase->frozen | (rests ? run->phase->resting : 0);
}

/* A test that leaves learning on takes the phase's batch and frozen stages. */
static percept_status run_measurements(const phase_run *run, const pc_measurement *first, int count, pc_arena *work,
                                       percept_error *err) {
    pc_observer *o = run->observer;
    const pc_test_design *test = first->test;
    pc_loop loop = {.observer = o,
                    .test = test,
                    .learns = test->settings.learning,
                    .feedback = test->settings.feedback,
                    .batch = run->phase->settings.trials,
                    .frozen = frozen_stages(run),
                    .rng = pc_observer_rng(o, "test feedback", pc_measurement_key(o, first)),
                    .arena = work};
    pc_procedure procedure;
    percept_status status = pc_procedure_start(&loop, first, count, work, &procedure, err);
    for (int round = 0; !status && round < pc_procedure_rounds(test, count); round++)
        status = pc_procedure_run_round(&procedure, round, err);
    return status ? status : pc_procedure_finish(&procedure, err);
}

static bool is_due(const phase_run *run, const pc_test_design *test, pc_test_role role) {
    const pc_plan *plan = run->observer->plan;
    const int step = run->observer->record->step;
    return test->role == role &&
           pc_test_is_due(plan->study, plan->group, (int)(test - plan->design->tests), run->observer->phase, step);
}

/* Conditions that follow one another are measured apart, so that only one's trials are in memory. */
static percept_status run_tests(const phase_run *run, pc_test_role role, percept_error *err) {
    const pc_plan *plan = run->observer->plan;
    percept_status status = PERCEPT_OK;
    for (int i = 0, together; !status && i < plan->measurement_count; i += together) {
        const pc_test_design *test = plan->measurements[i].test;
        together = test->settings.order == PC_BLOCKED || !test->method->next ? 1 : test->conditions.count;
        if (!is_due(run, test, role))
            continue;
        pc_arena work = {0};
        status = run_measurements(run, &plan->measurements[i], together, &work, err);
        pc_arena_free(&work);
    }
    return status;
}

static pc_turn next_batch(phase_run *run, scheduled *from) {
    return (pc_turn){.trials = pc_schedule_next(from->schedule),
                     .count = run->phase->settings.trials,
                     .draws = &from->draws,
                     .learner_rng = &run->learner_rng,
                     .block = run->observer->blocks};
}

static percept_status expose(phase_run *run, int64_t batches, percept_error *err) {
    run->loop.frozen = frozen_stages(run);
    for (int64_t i = 0; i < batches; i++) {
        const pc_turn turn = next_batch(run, &run->exposure);
        if (pc_loop_expose(&run->loop, &turn, err))
            return pc_failed(err);
    }
    return PERCEPT_OK;
}

static percept_status run_batch(phase_run *run, percept_error *err) {
    const pc_turn turn = next_batch(run, &run->active);
    int answers[PC_MAX_BATCH_TRIALS];
    return run->phase->settings.passive ? pc_loop_expose(&run->loop, &turn, err)
                                        : pc_loop_run(&run->loop, &turn, answers, err);
}

/* The exposures after a session's last round are left for later, so that tests come straight after an active trial. */
static percept_status run_rounds(phase_run *run, pc_procedure *procedure, percept_error *err) {
    const pc_phase_settings *s = &run->phase->settings;
    for (int round = 0; round < run->plan->rounds; round++, run->rounds_done++) {
        if (round > 0 && s->schedule == PC_INTERLEAVED && expose(run, s->exposure_batches, err))
            return pc_failed(err);
        run->loop.frozen = frozen_stages(run);
        if (procedure ? pc_procedure_run_round(procedure, round, err) : run_batch(run, err))
            return pc_failed(err);
    }
    return PERCEPT_OK;
}

/* Without a procedure, a session is one block. */
static percept_status run_session(phase_run *run, percept_error *err) {
    const pc_measurement *measurements = run->plan->procedure;
    if (!measurements) {
        run->observer->blocks += !run->phase->settings.passive;
        const percept_status status = run_rounds(run, NULL, err);
        pc_loop_end_block(&run->loop);
        return status;
    }
    pc_arena work = {0};
    pc_procedure procedure;
    const bool failed =
        pc_procedure_start(&run->loop, measurements, run->phase->trained.count, &work, &procedure, err) ||
        run_rounds(run, &procedure, err) || pc_procedure_finish(&procedure, err);
    pc_arena_free(&work);
    return failed ? pc_failed(err) : PERCEPT_OK;
}

static void record_reward(phase_run *run, int step) {
    const pc_phase_settings *s = &run->phase->settings;
    pc_observer *o = run->observer;
    const pc_indices trained = run->phase->trained;
    const char *condition = trained.count == 1 ? o->plan->design->conditions[trained.values[0]].name : "all";
    const double reward = run->loop.reward / run->loop.rewarded_trials;
    run->loop.reward = run->loop.rewarded_trials = 0;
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

static void start_step(phase_run *run, int step) {
    pc_observer *o = run->observer;
    o->record->step = step;
    o->ends_phase = step == run->phase->settings.sessions;
}

static percept_status run_steps(phase_run *run, percept_error *err) {
    const pc_phase_settings *s = &run->phase->settings;
    pc_observer *o = run->observer;
    start_step(run, 0);
    if (run_tests(run, PC_PRACTISING, err))
        return pc_failed(err);
    if (s->reset_optimiser && o->learner->reset_optimiser)
        o->learner->reset_optimiser(o->state);
    if (run_tests(run, PC_TESTING, err) ||
        (s->schedule == PC_PASSIVE_FIRST && expose(run, (int64_t)run->plan->exposure.batches, err)))
        return pc_failed(err);
    const int steps = run->phase == o->plan->design->ends_in ? 1 : s->sessions;
    for (int step = 1; step <= steps; step++) {
        start_step(run, step);
        if (run_session(run, err))
            return pc_failed(err);
        if (s->record_every && !s->passive)
            record_reward(run, step);
        if (run_tests(run, PC_TESTING, err) || (s->schedule == PC_INTERLEAVED && expose(run, s->exposure_batches, err)))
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

static percept_status open_schedule(const phase_run *run, const pc_schedule_plan *plan, const char *purpose,
                                    scheduled *opened, percept_error *err) {
    const pc_observer *o = run->observer;
    opened->draws = (pc_draws){.rng = pc_observer_rng(o, purpose, o->phase_key), .arena = run->loop.arena};
    return pc_schedule_open(plan, o->presenter, &opened->draws, &opened->schedule, err);
}

static percept_status run_phase(pc_observer *o, int index, pc_arena *work, percept_error *err) {
    const pc_phase *phase = &o->plan->design->phases[index];
    const pc_phase_plan *plan = &o->plan->phases[index];
    const uint64_t key = o->phase_key = key_of_phase(o, phase->name);
    phase_run run = {.observer = o,
                     .phase = phase,
                     .plan = plan,

                     .learner_rng = pc_observer_rng(o, "learner", key),
                     .loop = {.observer = o,
                              .test = plan->procedure ? plan->procedure->test : NULL,
                              .learns = true,
                              .feedback = phase->settings.feedback,
                              .batch = phase->settings.trials,
                              .rng = pc_observer_rng(o, "feedback", key),
                              .arena = work}};
    o->phase = index;
    o->record->phase = phase->name;
    for (int i = 0; i < o->plan->measurement_count; i++)
        o->memories[i].goal_step = 0;
    if (!plan->procedure && open_schedule(&run, &plan->active, "trials", &run.active, err))
        return pc_failed(err);
    if (phase->settings.schedule != PC_ACTIVE_ONLY &&
        open_schedule(&run, &plan->exposure, "exposures", &run.exposure, err))
        return pc_failed(err);
    return run_steps(&run, err);
}

static percept_status start_learner(pc_observer *o, percept_error *err) {
    float *room = NULL;
    const percept_status status = o->learner->start ? o->learner->start(o->state, &room, err) : PERCEPT_OK;
    if (room)
        pc_presenter_draw_in(o->presenter, room);
    return status;
}

static percept_status live(pc_observer *o, const char *folder, percept_error *err) {
    const pc_plan *plan = o->plan;
    const pc_design *design = plan->design;
    pc_rng rng = pc_observer_rng(o, "weights", 0);
    o->state = o->learner->create(&plan->setup, &rng, o->arena);
    o->memories = PC_NEW(o->arena, pc_measurement_memory, plan->measurement_count);
    if (!o->state || !o->memories)
        return pc_no_memory(err);
    if (start_learner(o, err) || (*design->run.start_from && pc_saved_start(o, err)) ||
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
        if (&design->phases[i] == design->ends_in)
            break;
    }
    return design->run.save_observers ? pc_saved_write(o, folder, err) : PERCEPT_OK;
}

percept_status pc_observer_run(pc_observer observer, const char *folder, percept_error *err) {
    pc_arena arena = {0};
    observer.learner = observer.plan->design->learner;
    observer.arena = &arena;
    observer.record->phase = "";
    const percept_status status = live(&observer, folder, err);
    pc_arena_free(&arena);
    if (!status && observer.log && pc_trial_log_flush(observer.log, err))
        return pc_failed(err);
    return !status && observer.record->bytes.failed ? pc_no_memory(err) : status;
}
