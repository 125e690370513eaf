/* The same few observers, with the same random numbers, take the experiment's first step at several levels of noise. */
#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>

#include "core/suggest.h"
#include "protocols/scoring/first_thresholds.h"
#include "protocols/scoring/pairing.h"

enum { OBSERVERS = 8, MOST_WIDENINGS = 4, MOST_REFINEMENTS = 5, MOST_TRIES = 2 + MOST_WIDENINGS + MOST_REFINEMENTS };

static const double first_noise = 0.2, widening = 3, near_enough = 0.04;

typedef struct {
    pc_experiment experiment;
    pc_run_options options;
    struct {
        double noise, gap;
    } tries[MOST_TRIES];
    int count, best;
    percept_status status;
    percept_error *err;
} search;

/* The logarithm of how many times worse than people the observers are. */
static double measure_gap(search *s, double noise) {
    pc_experiment *e = &s->experiment;
    pc_arena work = {0};
    pc_data data;
    double gap = 0;
    e->designs->model.noise.input = noise;
    if (!(s->status = pc_run_for_data(e, &s->options, &work, &data, s->err))) {
        const pc_first_thresholds first = pc_first_thresholds_of(e, &data);
        if (first.compared == 0 && !data.stopped[0])
            s->status = pc_refuse(
                s->err, "%s: no threshold of those conditions is measured by the end of the first step of '%s'",
                pc_node_where(e->root, "people"), e->people.phase);
        gap = isnan(first.mean) ? 1 : (first.higher_is_harder ? -1 : 1) * log(first.mean / first.people);
    }
    pc_arena_free(&work);
    return gap;
}

static double gap_at(double log_noise, void *context) {
    search *s = context;
    const double noise = pc_round_to_digits(exp(log_noise), 3);
    for (int i = 0; i < s->count; i++)
        if (s->tries[i].noise == noise)
            return s->tries[i].gap;
    if (s->status || s->count == MOST_TRIES)
        return 0;
    s->tries[s->count].noise = noise;
    s->tries[s->count].gap = measure_gap(s, noise);
    if (fabs(s->tries[s->count].gap) < fabs(s->tries[s->best].gap))
        s->best = s->count;
    return s->tries[s->count++].gap;
}

static bool is_over(const search *s) {
    return s->status || fabs(s->tries[s->best].gap) < near_enough;
}

static void refine(search *s, double low, double high) {
    gsl_function function = {.function = gap_at, .params = s};
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    if (!solver) {
        s->status = pc_no_memory(s->err);
        return;
    }
    int outcome = gsl_root_fsolver_set(solver, &function, low, high);
    for (int i = 0; outcome == GSL_SUCCESS && i < MOST_REFINEMENTS && !is_over(s); i++)
        outcome = gsl_root_fsolver_iterate(solver);
    gsl_root_fsolver_free(solver);
}

static void find_noise(search *s) {
    if (gap_at(-INFINITY, s) >= 0 || is_over(s))
        return;
    double at = log(first_noise);
    const bool is_too_much = gap_at(at, s) > 0;
    const double step = is_too_much ? -log(widening) : log(widening);
    for (int i = 0; i < MOST_WIDENINGS && !is_over(s); i++) {
        const double next = at + step;
        if ((gap_at(next, s) > 0) != is_too_much) {
            refine(s, fmin(at, next), fmax(at, next));
            return;
        }
        at = next;
    }
}

static percept_status check_target(const pc_experiment *e, percept_error *err) {
    const double target = e->people.first_threshold;
    const pc_design *design = e->designs;
    double lowest = INFINITY, highest = -INFINITY;
    for (int c = 0; c < design->source_condition_count; c++) {
        const pc_source_condition *condition = &design->source_conditions[c];
        const pc_reals levels = pc_task_of(condition)->levels;
        const bool counts =
            e->people.conditions.count == 0 || pc_names_find(e->people.conditions, condition->name) >= 0;
        for (int i = 0; counts && i < levels.count; i++) {
            lowest = fmin(lowest, levels.values[i]);
            highest = fmax(highest, levels.values[i]);
        }
    }
    if (target > 0 && lowest < highest && (target < lowest || target > highest))
        return pc_refuse(err,
                         "%s: the people's first threshold (%g) is outside the levels (%g to %g); is it in their unit?",
                         pc_node_where(e->root, "people.first_threshold"), target, lowest, highest);
    return PERCEPT_OK;
}

percept_status pc_pairing_calibrate(const pc_pairing *pairing, const pc_run_options *options, double *noise,
                                    percept_error *err) {
    pc_arena arena = {0};
    search s = {.options = *options, .err = err};
    pc_experiment *e = &s.experiment;
    s.options.progress = NULL;
    s.options.warn = NULL;
    pc_pairing whole = *pairing;
    whole.changes.only = (pc_names){0}; /* the people's threshold is of the first of all groups */
    s.status = pc_pairing_load(&whole, NAN, &arena, e, err);
    if (!s.status)
        s.status = check_target(e, err);
    *noise = NAN;
    if (!s.status && e->people.first_threshold > 0) {
        e->study.group_count = 1;
        e->study.observers = *e->designs->run.start_from ? (int)fmin(OBSERVERS, e->study.observers) : OBSERVERS;
        e->designs->ends_in = &e->designs->phases[pc_names_find(e->study.phases, e->people.phase)];
        find_noise(&s);
        *noise = s.tries[s.best].noise;
    }
    pc_arena_free(&arena);
    return s.status;
}
