/* Practice, by which a model comes to understand the task: trials at the easiest level, with feedback, until it reaches
 * the criterion in every condition at once. */
#include "core/lanes.h"
#include "protocols/methods/methods.h"
#include "protocols/trials/loop.h"

typedef struct {
    pc_item_set conditions[PC_MAX_CONDITIONS]; /* each at its easiest level */
    int count;
} practice_plan;

static void mark_members(const pc_design *d, pc_indices conditions, bool *asked) {
    for (int i = 0; i < conditions.count; i++) {
        const pc_indices members = d->conditions[conditions.values[i]].members;
        for (int m = 0; m < members.count; m++)
            asked[members.values[m]] = true;
    }
}

static void mark_practised(const pc_design *d, bool *asked) {
    mark_members(d, d->practice.conditions, asked);
    if (d->practice.conditions.count)
        return;
    for (const pc_phase *phase = d->phases; phase < d->phases + d->phase_names.count; phase++)
        if (phase->settings.sessions && !phase->settings.passive)
            mark_members(d, phase->trained, asked);
    for (const pc_test_design *test = d->tests; test < d->tests + d->test_count; test++)
        if (test->settings.enabled && test->method->next)
            mark_members(d, test->conditions, asked);
}

static percept_status prepare(const pc_preparing *with, pc_measurement *measurement, percept_error *err) {
    const pc_design *d = with->plan->design;
    const pc_source *source = &with->plan->inputs->source;
    practice_plan *plan = PC_NEW(with->arena, practice_plan, 1);
    if (!(measurement->prepared = plan))
        return pc_no_memory(err);
    bool asked[PC_MAX_CONDITIONS] = {0};
    mark_practised(d, asked);
    for (int c = 0; c < d->condition_names.count; c++) {
        if (!asked[c])
            continue;

        pc_item_set all;
        if (pc_items_select(d, source, c, (pc_reals){0}, false, with->arena, &all, err))
            return pc_failed(err);
        const pc_reals easiest = {&pc_member_easiest(all.members, source)->level, 1};

        if (pc_items_select(d, source, c, easiest, false, with->arena, &plan->conditions[plan->count++], err))
            return pc_failed(err);
    }
    return plan->count ? PERCEPT_OK
                       : pc_refuse(err, "there is nothing to practise, as the observer is never asked for an answer");
}

/* The conditions take a batch each in turn, until each has had `window` trials. Gives the worst accuracy. */
static percept_status run_round(pc_test_run *run, pc_loop *loop, int window, double *worst, percept_error *err) {
    const practice_plan *plan = run->measurement->prepared;
    int correct[PC_MAX_CONDITIONS] = {0};
    pc_trial trials[PC_LANES];
    pc_turn turn = {
        .trials = trials, .draws = &run->draws, .learner_rng = &run->draws.rng, .block = ++run->observer->blocks};
    for (int done = 0; done < window; done += loop->batch)
        for (int c = 0; c < plan->count; c++) {
            int answers[PC_LANES];
            turn.count = window - done < loop->batch ? window - done : loop->batch;
            for (int t = 0; t < turn.count; t++)
                trials[t] = pc_items_draw(plan->conditions[c], &run->draws.rng);
            if (pc_loop_run(loop, &turn, answers, err) || pc_loop_flush(loop, &run->draws.rng, err))
                return pc_failed(err);
            for (int t = 0; t < turn.count; t++)
                correct[c] += answers[t] == trials[t].item->label;
        }
    *worst = 1;
    for (int c = 0; c < plan->count; c++)
        *worst = fmin(*worst, (double)correct[c] / window);
    return PERCEPT_OK;
}

static percept_status practise(pc_test_run *run, percept_error *err) {
    pc_observer *o = run->observer;
    const pc_design *d = o->plan->design;
    const pc_practice_settings *s = &d->model.practice;
    pc_loop loop = {.observer = o,
                    .test = run->measurement->test,
                    .learns = true,
                    .feedback = PC_ALWAYS,
                    .batch = PC_LANES,
                    .frozen = d->frozen_in_practice,
                    .rng = pc_observer_rng(o, "practice", 0),
                    .arena = run->draws.arena};
    double worst = 0, trials = 0;
    const practice_plan *plan = run->measurement->prepared;
    while (worst < s->criterion && trials * plan->count < s->trials) {
        if (run_round(run, &loop, s->window, &worst, err))
            return pc_failed(err);
        trials += s->window;
    }
    pc_record_value(o->record, run->measurement->label, "practice_trials", worst < s->criterion ? NAN : trials);
    return PERCEPT_OK;
}

static const pc_measure_info measures[] = {
    {.name = "practice_trials",
     .label = "trials of practice",
     .meaning = "the trials of each condition that it took to reach the practice's criterion",
     .showing = PC_SHOWN_IN_TABLES,
     .later = true,
     .if_undefined = "did not reach the practice's criterion, and went on without"},
    {NULL}};

const pc_test_method pc_practice_method = {
    .name = "practice",
    .measures = measures,
    .whole_observer = true,
    .prepare = prepare,
    .finish = practise,
};
