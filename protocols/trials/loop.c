#include "protocols/trials/loop.h"

#include <string.h>

#include "core/lanes.h"

_Static_assert(PC_MAX_BATCH_TRIALS *PC_MAX_INTERVALS <= PC_MAX_BATCH, "a batch holds every interval of its trials");

struct pc_waiting_trials {
    int trials, inputs;
    float *values;
    const float *rows[PC_MAX_BATCH];
    int networks[PC_MAX_BATCH], locations[PC_MAX_BATCH], patterns[PC_MAX_BATCH], told[PC_MAX_BATCH];
};

/* Some of a turn's trials, with their inputs. */
typedef struct {
    const pc_turn *turn;
    const pc_trial *trials;
    int count;
    pc_batch batch;
    int *answers;
} shown_trials;

static int intervals_of(const pc_loop *loop, const pc_trial *trial) {
    return pc_item_intervals(loop->observer->plan->inputs, trial->item);
}

static int any_class(pc_loop *loop) {
    return (int)pc_rng_below(&loop->rng, loop->observer->plan->setup.classes);
}

/* Of two intervals, the answer is the one with more evidence for class 1. */
static int decide(pc_loop *loop, const pc_response *responses, int intervals) {
    const pc_internal_noise *noise = &loop->observer->plan->design->model.noise;
    if (noise->lapse > 0 && pc_rng_uniform(&loop->rng) < noise->lapse)
        return any_class(loop);
    if (intervals == 1 && noise->decision == 0)
        return responses->answer;
    double lead = 0;
    for (int interval = 0; interval < intervals; interval++) {
        const double error = noise->decision > 0 ? noise->decision * pc_rng_normal(&loop->rng) : 0;
        lead = responses[interval].evidence + error - lead;
    }
    return lead > 0;
}

/* A score says how far to trust one's own answers: not at all at chance, and wholly if all were right. No answer is
 * trusted again before every other has been as often, or a bias would feed on itself. */
static bool trusts_own_answer(pc_loop *loop, int answer) {
    pc_observer *o = loop->observer;
    const int classes = o->plan->setup.classes;
    const double chance = 1.0 / classes;
    bool trusts = pc_rng_uniform(&loop->rng) < (o->last_block_accuracy - chance) / (1 - chance);
    for (int other = 0; other < classes; other++)
        trusts &= o->trusted[answer] <= o->trusted[other];
    o->trusted[answer] += trusts;
    return trusts;
}

/* The answer that the observer is led to take for the right one. */
static int give_feedback(pc_loop *loop, int label, int answer) {
    switch (loop->learns ? loop->feedback : PC_NEVER) {
    case PC_ALWAYS:
        return label;
    case PC_AFTER_ERRORS:
        return answer != label ? label : PC_NOT_TOLD;
    case PC_BY_BLOCK:
        return trusts_own_answer(loop, answer) ? answer : PC_NOT_TOLD;
    case PC_RANDOM_FEEDBACK:
        return any_class(loop);
    case PC_REVERSED:
        return loop->observer->plan->setup.classes - 1 - label;
    default:
        return PC_NOT_TOLD;
    }
}

static percept_status log_trial(const pc_loop *loop, const pc_turn *turn, const pc_trial *trial, int answer, int told,
                                percept_error *err) {
    const pc_observer *o = loop->observer;
    const pc_design *design = o->plan->design;
    const int condition =
        turn->measurement ? turn->measurement->condition : design->condition_of_source[trial->item->condition];
    const pc_trial_row row = {.level = trial->level,
                              .step = o->record->step,
                              .block = turn->block + trial->track,
                              .condition = (int16_t)condition,
                              .test = (int16_t)(loop->test ? loop->test - design->tests : -1),
                              .phase = (int8_t)o->phase,
                              .label = (int8_t)trial->item->label,
                              .answer = (int8_t)answer,
                              .told = (int8_t)(loop->feedback == PC_BY_BLOCK ? PC_NOT_TOLD : told)};
    return pc_trial_log_add(o->log, &row, err);
}

static void count_answer(pc_loop *loop, const pc_trial *trial, int answer) {
    const pc_observer *o = loop->observer;
    const bool correct = answer == trial->item->label;
    const bool graded = o->learner->reward && intervals_of(loop, trial) == 1;
    loop->reward += graded ? o->learner->reward(o->state, trial->item->label) : correct;
    loop->rewarded_trials++;
    loop->block_trials++;
    loop->block_correct += correct;
}

/* Fills in the answers, and the class that the observer is told for each input. */
static percept_status answer_and_tell(pc_loop *loop, const shown_trials *shown, bool about_to_learn, int *told,
                                      percept_error *err) {
    const pc_observer *o = loop->observer;
    pc_response responses[PC_MAX_BATCH];
    if (o->learner->respond(o->state, &shown->batch, about_to_learn, shown->turn->learner_rng, responses, err))
        return pc_failed(err);
    for (int t = 0, input = 0; t < shown->count; t++) {
        const pc_trial *trial = &shown->trials[t];
        const int intervals = intervals_of(loop, trial);
        const int answer = shown->answers[t] = decide(loop, responses + input, intervals);
        const int said = give_feedback(loop, trial->item->label, answer);
        for (int interval = 0; interval < intervals; interval++)
            told[input++] = said == PC_NOT_TOLD ? PC_NOT_TOLD : pc_class_shown(said, intervals, interval);
        if (loop->learns)
            count_answer(loop, trial, answer);
        if (o->log && log_trial(loop, shown->turn, trial, answer, said, err))
            return pc_failed(err);
    }
    return PERCEPT_OK;
}

static percept_status answer_and_learn(pc_loop *loop, const shown_trials *shown, percept_error *err) {
    const pc_observer *o = loop->observer;
    int told[PC_MAX_BATCH];
    if (answer_and_tell(loop, shown, true, told, err))
        return pc_failed(err);
    const pc_lesson lesson = {.told = told, .just_answered = true, .frozen = loop->frozen};
    return o->learner->learn(o->state, &shown->batch, lesson, shown->turn->learner_rng, err);
}

static percept_status learn_trial_by_trial(pc_loop *loop, const shown_trials *shown, percept_error *err) {
    shown_trials one = *shown;
    one.count = 1;
    for (; one.trials < shown->trials + shown->count; one.trials++, one.answers++) {
        const int inputs = one.batch.count = intervals_of(loop, one.trials);
        if (answer_and_learn(loop, &one, err))
            return pc_failed(err);
        one.batch.rows += inputs;
        one.batch.networks += inputs;
        one.batch.locations += inputs;
        one.batch.patterns += inputs;
    }
    return PERCEPT_OK;
}

static percept_status answer_and_wait(pc_loop *loop, const shown_trials *shown, percept_error *err) {
    const pc_inputs *inputs = loop->observer->plan->inputs;
    if (!loop->waiting && (loop->waiting = PC_NEW(loop->arena, struct pc_waiting_trials, 1)))
        loop->waiting->values = PC_NEW(loop->arena, float, inputs->size * inputs->intervals * loop->batch);
    struct pc_waiting_trials *waiting = loop->waiting;
    if (!waiting || !waiting->values)
        return pc_no_memory(err);
    if (answer_and_tell(loop, shown, false, waiting->told + waiting->inputs, err))
        return pc_failed(err);
    for (int i = 0; i < shown->batch.count; i++, waiting->inputs++) {
        float *row = waiting->values + waiting->inputs * inputs->size;
        memcpy(row, shown->batch.rows[i], inputs->size * sizeof *row);
        waiting->rows[waiting->inputs] = row;
        waiting->networks[waiting->inputs] = shown->batch.networks[i];
        waiting->locations[waiting->inputs] = shown->batch.locations[i];
        waiting->patterns[waiting->inputs] = shown->batch.patterns[i];
    }
    waiting->trials += shown->count;
    return waiting->trials == loop->batch ? pc_loop_flush(loop, shown->turn->learner_rng, err) : PERCEPT_OK;
}

percept_status pc_loop_flush(pc_loop *loop, pc_rng *learner_rng, percept_error *err) {
    const pc_observer *o = loop->observer;
    struct pc_waiting_trials *waiting = loop->waiting;
    if (!waiting || waiting->trials == 0)
        return PERCEPT_OK;
    const pc_batch batch = {.count = waiting->inputs,
                            .rows = waiting->rows,
                            .networks = waiting->networks,
                            .locations = waiting->locations,
                            .patterns = waiting->patterns};
    waiting->trials = waiting->inputs = 0;
    return o->learner->learn(o->state, &batch, (pc_lesson){.told = waiting->told, .frozen = loop->frozen}, learner_rng,
                             err);
}

int pc_loop_room(const pc_loop *loop) {
    if (!loop->learns)
        return PC_MAX_BATCH_TRIALS;
    return loop->batch - (loop->waiting ? loop->waiting->trials : 0);
}

static percept_status answer_only(pc_loop *loop, const pc_turn *turn, int *answers, percept_error *err) {
    const pc_observer *o = loop->observer;
    /* Inputs that are ready need no room in the presenter, so a learner that takes rows can have more at once. */
    const int most = turn->trials->ready && !o->learner->takes_lanes ? turn->count : PC_LANES;
    int told[PC_MAX_BATCH];
    for (int first = 0; first < turn->count; first += most) {
        const int left = turn->count - first;
        shown_trials shown = {.turn = turn, .trials = turn->trials + first, .count = left < most ? left : most};
        shown.answers = answers + first;
        if (pc_present(o->presenter, shown.trials, shown.count, o->learner->takes_lanes, turn->draws, &shown.batch,
                       err))
            return pc_failed(err);
        shown.batch.answers_suffice = shown.batch.count == shown.count && o->plan->design->model.noise.decision == 0;
        if (answer_and_tell(loop, &shown, false, told, err))
            return pc_failed(err);
    }
    return PERCEPT_OK;
}

percept_status pc_loop_run(pc_loop *loop, const pc_turn *turn, int *answers, percept_error *err) {
    const pc_observer *o = loop->observer;
    if (pc_check_cancel(o->plan->setup.cancel, err))
        return pc_failed(err);
    if (!loop->learns)
        return answer_only(loop, turn, answers, err);
    const bool is_whole_batch = o->learner->learns_in_batches && turn->count == loop->batch;
    shown_trials shown = {.turn = turn, .trials = turn->trials, .count = turn->count, .answers = answers};
    if (pc_present(o->presenter, turn->trials, turn->count, is_whole_batch && o->learner->takes_lanes, turn->draws,
                   &shown.batch, err))
        return pc_failed(err);
    if (is_whole_batch)
        return answer_and_learn(loop, &shown, err);
    return o->learner->learns_in_batches ? answer_and_wait(loop, &shown, err) : learn_trial_by_trial(loop, &shown, err);
}

percept_status pc_loop_expose(pc_loop *loop, const pc_turn *turn, percept_error *err) {
    const pc_observer *o = loop->observer;
    pc_batch batch;
    if (pc_check_cancel(o->plan->setup.cancel, err) ||
        pc_present(o->presenter, turn->trials, turn->count, o->learner->takes_lanes, turn->draws, &batch, err))
        return pc_failed(err);
    int told[PC_MAX_BATCH];
    for (int i = 0; i < batch.count; i++)
        told[i] = PC_NOT_TOLD;
    const pc_lesson lesson = {.told = told, .passive = true, .frozen = loop->frozen};
    return o->learner->learn(o->state, &batch, lesson, turn->learner_rng, err);
}

void pc_loop_end_block(pc_loop *loop) {
    if (loop->feedback == PC_BY_BLOCK && loop->block_trials > 0)
        loop->observer->last_block_accuracy = loop->block_correct / loop->block_trials;
    loop->block_trials = loop->block_correct = 0;
}
