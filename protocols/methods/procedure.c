#include "protocols/methods/procedure.h"

#include <string.h>

uint64_t pc_measurement_key(const pc_observer *observer, const pc_measurement *measurement) {
    const int step = observer->record->step;
    const uint64_t key =
        pc_hash_text(pc_hash_text(PC_HASH_START, measurement->test->name), measurement->condition_name);
    return measurement->test->settings.fresh ? pc_hash(key ^ observer->phase_key, &step, sizeof step) : key;
}

/* Each measurement draws from a stream of its own, so adding or moving a test changes neither training nor the others.
 */
percept_status pc_procedure_start(pc_loop *loop, const pc_measurement *measurements, int count, pc_arena *work,
                                  pc_procedure *procedure, percept_error *err) {
    pc_observer *o = loop->observer;
    *procedure = (pc_procedure){.loop = loop,
                                .test = measurements->test,
                                .runs = PC_NEW(work, pc_test_run, count),
                                .count = count,
                                .first_blocks = PC_NEW(work, int, count),
                                .rng = pc_observer_rng(o, "order", pc_measurement_key(o, measurements))};
    for (int i = 0; procedure->runs && i < count; i++) {
        const pc_measurement *measurement = &measurements[i];
        procedure->runs[i] = (pc_test_run){
            .observer = o,
            .measurement = measurement,
            .memory = &o->memories[measurement - o->plan->measurements],
            .draws = {.rng = pc_observer_rng(o, "test", pc_measurement_key(o, measurement)), .arena = work},
            .score = pc_score_make(measurement, work),
            .state = pc_arena_alloc(work, 1, procedure->test->method->state_size)};
    }
    return work->failed ? pc_no_memory(err) : PERCEPT_OK;
}

static bool is_interleaved(const pc_test_design *test) {
    return test->method->next_number || (test->settings.order != PC_ALTERNATING && test->settings.order != PC_BLOCKED);
}

int pc_procedure_rounds(const pc_test_design *test, int conditions) {
    if (!test->method->next)
        return 0;
    return test->settings.blocks * (is_interleaved(test) ? 1 : conditions);
}

static percept_status start_block(pc_procedure *p, int index, percept_error *err) {
    pc_observer *o = p->loop->observer;
    const int tracks = p->test->settings.staircase.tracks;
    p->first_blocks[index] = o->blocks + 1;
    o->blocks += tracks ? tracks : 1;
    return p->test->method->start_block(&p->runs[index], err);
}

/* Runs up to `most` of a condition's trials. If it has none left, its block is `over`. */
static percept_status take_turn(pc_procedure *p, int index, int most, bool *over, percept_error *err) {
    const pc_test_method *method = p->test->method;
    pc_test_run *run = &p->runs[index];
    pc_turn turn = {.draws = &run->draws,
                    .learner_rng = &run->draws.rng,
                    .measurement = run->measurement,
                    .block = p->first_blocks[index]};
    turn.count = method->next(run, most, &turn.trials);
    *over = turn.count == 0;
    if (*over && method->end_block)
        method->end_block(run);
    int answers[PC_MAX_BATCH_TRIALS];
    if (!*over && pc_loop_run(p->loop, &turn, answers, err))
        return pc_failed(err);
    for (int t = 0; t < turn.count; t++) {
        pc_score_add(&run->score, &turn.trials[t], answers[t]);
        if (method->answered && method->answered(run, &turn.trials[t], answers[t], err))
            return pc_failed(err);
    }
    return PERCEPT_OK;
}

static percept_status run_one_block(pc_procedure *p, int index, percept_error *err) {
    percept_status status = start_block(p, index, err);
    for (bool over = false; !status && !over;)
        status = take_turn(p, index, pc_loop_room(p->loop), &over, err);
    return status;
}

/* The conditions whose blocks are not over, and the place of the next to go among them. */
typedef struct {
    int indices[PC_MAX_CONDITIONS], count, place;
} running_conditions;

static void choose_turn(pc_procedure *p, running_conditions *running) {
    double (*const next_number)(const pc_test_run *) = p->test->method->next_number;
    if (next_number) {
        running->place = 0;
        for (int i = 1; i < running->count; i++)
            if (next_number(&p->runs[running->indices[i]]) < next_number(&p->runs[running->indices[running->place]]))
                running->place = i;
    } else if (p->test->settings.order == PC_RANDOM) {
        running->place = (int)pc_rng_below(&p->rng, running->count);
    } else if (running->place == running->count) {
        running->place = 0;
        if (p->test->settings.order == PC_SHUFFLED)
            pc_rng_shuffle(&p->rng, running->indices, running->count);
    }
}

static percept_status run_interleaved_blocks(pc_procedure *p, percept_error *err) {
    running_conditions running = {.count = p->count, .place = p->count};
    for (int i = 0; i < p->count; i++) {
        running.indices[i] = i;
        if (start_block(p, i, err))
            return pc_failed(err);
    }
    while (running.count) {
        choose_turn(p, &running);
        int *chosen = &running.indices[running.place];
        bool over;
        if (take_turn(p, *chosen, 1, &over, err))
            return pc_failed(err);
        if (over)
            memmove(chosen, chosen + 1, (--running.count - running.place) * sizeof *chosen);
        else
            running.place++;
    }
    return PERCEPT_OK;
}

percept_status pc_procedure_run_round(pc_procedure *procedure, int round, percept_error *err) {
    const pc_test_settings *s = &procedure->test->settings;
    const int condition = s->order == PC_BLOCKED ? round / s->blocks : round % procedure->count;
    const percept_status status = is_interleaved(procedure->test) ? run_interleaved_blocks(procedure, err)
                                                                  : run_one_block(procedure, condition, err);
    pc_loop_end_block(procedure->loop);
    return status;
}

percept_status pc_procedure_finish(pc_procedure *procedure, percept_error *err) {
    const pc_test_design *test = procedure->test;
    if (pc_loop_flush(procedure->loop, &procedure->rng, err))
        return pc_failed(err);
    for (pc_test_run *run = procedure->runs; run < procedure->runs + procedure->count; run++) {
        if (test->method->finish(run, err))
            return pc_failed(err);
        if (test->method->next && test->settings.d_prime) {
            const pc_item *any = run->measurement->items.members->listed[0];
            pc_score_record_detection(&run->score, pc_item_intervals(run->observer->plan->inputs, any),
                                      run->observer->record);
        }
    }
    return PERCEPT_OK;
}
