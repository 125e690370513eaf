/* Practice, by which a model comes to understand the task: trials at the easiest level, with feedback, until it reaches
 * the criterion in every condition at once. */
#include "core/lanes.h"
#include "protocols/methods/methods.h"
#include "protocols/trials/loop.h"

typedef struct {
    pc_item_set *conditions; /* each at its easiest level, once for each network that answers it */
    int count;
} practice_plan;

/* Sets a bit for each network that answers each member: those given, or else its own. */
static void mark_networks(const pc_design *d, pc_indices conditions, pc_reals given, unsigned *networks) {
    for (int i = 0; i < conditions.count; i++) {
        const pc_indices members = d->conditions[conditions.values[i]].members;
        for (const int *member = members.values; member < members.values + members.count; member++) {
            const bool is_own = given.count == 0 || d->one_network;
            networks[*member] |= 1u << (is_own ? d->conditions[*member].network : (int)given.values[i] - 1);
        }
    }
}

static void mark_practised(const pc_design *d, unsigned *networks) {
    const pc_reals own = {0};
    for (const pc_phase *phase = d->phases; phase < d->phases + d->phase_names.count; phase++)
        if (phase->settings.sessions && !phase->settings.passive)
            mark_networks(d, phase->trained, phase->settings.active.networks, networks);
    for (const pc_test_design *test = d->tests; test < d->tests + d->test_count; test++)
        if (test->settings.enabled && test->method->next && test->role == PC_TESTING)
            mark_networks(d, test->conditions, own, networks);

    unsigned listed[PC_MAX_CONDITIONS] = {0};
    mark_networks(d, d->practice.conditions, own, listed);
    for (int c = 0; d->practice.conditions.count && c < d->condition_names.count; c++)
        networks[c] = listed[c] && networks[c] ? networks[c] : listed[c];
}

static percept_status add_easiest(const pc_preparing *with, int condition, int network, practice_plan *plan,
                                  percept_error *err) {
    const pc_design *d = with->plan->design;
    const pc_source *source = &with->plan->inputs->source;
    pc_item_set all;
    if (pc_items_select(d, source, condition, (pc_reals){0}, false, with->arena, &all, err))
        return pc_failed(err);
    if (!(plan->conditions = pc_arena_grow(with->arena, plan->conditions, plan->count, sizeof *plan->conditions)))
        return pc_no_memory(err);
    const pc_reals easiest = {&pc_member_easiest(all.members, source)->level, 1};
    pc_item_set *added = &plan->conditions[plan->count++];
    if (pc_items_select(d, source, condition, easiest, false, with->arena, added, err))
        return pc_failed(err);
    added->members->network = network;
    return PERCEPT_OK;
}

static percept_status prepare(const pc_preparing *with, pc_measurement *measurement, percept_error *err) {
    const pc_design *d = with->plan->design;
    practice_plan *plan = PC_NEW(with->arena, practice_plan, 1);
    if (!(measurement->prepared = plan))
        return pc_no_memory(err);
    unsigned networks[PC_MAX_CONDITIONS] = {0};
    mark_practised(d, networks);
    for (int c = 0; c < d->condition_names.count; c++)
        for (int network = 0; network < PC_MAX_NETWORKS; network++)
            if (networks[c] >> network & 1 && add_easiest(with, c, network, plan, err))
                return pc_failed(err);
    return plan->count ? PERCEPT_OK
                       : pc_refuse(err, "there is nothing to practise, as the observer is never asked for an answer");
}

/* The conditions take a batch each in turn, until each has had `window` trials. Gives the worst accuracy. */
static percept_status run_round(pc_test_run *run, pc_loop *loop, int window, double *worst, percept_error *err) {
    const practice_plan *plan = run->measurement->prepared;
    int correct[PC_MAX_CONDITIONS * PC_MAX_NETWORKS] = {0};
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
