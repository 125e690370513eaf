#include "analysis/curves/trial_curves.h"

#include <math.h>

typedef struct {
    percept_block *blocks;
    double *times;
    int count;
} timed_trials;

/* A block of several trials without a number stands at the middle one. */
static timed_trials lay_out_in_time(const pc_learning *learning, pc_trial_curve *item, pc_arena *arena) {
    const pc_trial_group *sessions = learning->sessions.set.groups + item->curve->first;
    int blocks = 0;
    for (int i = 0; i < item->curve->count; i++)
        blocks += sessions[i].count;
    timed_trials all = {.blocks = PC_NEW(arena, percept_block, blocks), .times = PC_NEW(arena, double, blocks)};
    item->session_times = PC_NEW(arena, double, item->curve->count);
    double last_number = NAN;
    for (int i = 0; !arena->failed && i < item->curve->count; i++) {
        const pc_trial_group *session = &sessions[i];
        const int session_trials = pc_group_total(session).total;
        for (int k = 0; k < session->count; k++) {
            const percept_block block = session->blocks[k];
            if (!session->numbers)
                item->duration = item->trials + (block.total - 1) / 2.0;
            else if (all.count > 0)
                item->duration += session->numbers[k] > last_number ? session->numbers[k] - last_number : 1;
            last_number = session->numbers ? session->numbers[k] : NAN;
            item->session_times[i] += item->duration * block.total / session_trials;
            item->trials += block.total;
            all.blocks[all.count] = block;
            all.times[all.count++] = item->duration;
        }
    }
    return all;
}

percept_status pc_trial_curves_fit(const pc_learning *learning, const pc_transfers *transfers, pc_arena *arena,
                                   pc_trial_curves *curves, percept_error *err) {
    const pc_fit_plan *plan = &learning->plan.fit;
    *curves = (pc_trial_curves){.items = PC_NEW(arena, pc_trial_curve, learning->count)};
    timed_trials *trials = PC_NEW(arena, timed_trials, learning->count);
    for (int i = 0; !arena->failed && i < learning->count; i++)
        if (pc_is_trained(transfers, learning->curves[i].labels)) {
            pc_trial_curve *item = &curves->items[curves->count];
            item->curve = &learning->curves[i];
            trials[curves->count++] = lay_out_in_time(learning, item, arena);
        }
    if (arena->failed)
        return pc_no_memory(err);
    const int jobs = curves->count * PC_DECAY_KINDS;
    int first_failed = jobs;
#pragma omp parallel for schedule(dynamic) num_threads(pc_plan_threads(plan, jobs))
    for (int job = 0; job < jobs; job++) {
        const int curve = job / PC_DECAY_KINDS, kind = job % PC_DECAY_KINDS;
        percept_error failure;
        if (!pc_check_cancel(plan->cancel, &failure) &&
            !pc_trial_by_trial_fit(&plan->settings, plan->constraints.beta, kind,
                                   (percept_trials){trials[curve].blocks, trials[curve].count}, trials[curve].times,
                                   &curves->items[curve].fits[kind], &failure))
            continue;
#pragma omp critical(trial_curve_failure)
        if (job < first_failed) {
            first_failed = job;
            *err = failure;
        }
    }
    return first_failed < jobs ? pc_failed(err) : PERCEPT_OK;
}

int pc_trial_curves_bin(const pc_trial_set *set) {
    enum { BLOCKS = 10, FEWEST_TRIALS = 30 };
    double trials = 0;
    for (int i = 0; i < set->count; i++)
        trials += pc_group_total(&set->groups[i]).total;
    return (int)fmax(FEWEST_TRIALS, ceil(trials / set->count / BLOCKS));
}
