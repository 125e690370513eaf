#include "analysis/learning_curve.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/session_order.h"
#include "analysis/stats.h"

typedef struct {
    double step;
    const pc_trial_group *group;
} session;

static int by_step(const void *first, const void *second) {
    const session *a = first, *b = second;
    return a->step != b->step ? (a->step > b->step) - (a->step < b->step) : a->group->arrival - b->group->arrival;
}

typedef struct {
    pc_learning *learning;
    pc_arena *arena;
    double origin; /* the lowest step */
} builder;

/* Adds trials to the last session if that is this curve's and has this step, and otherwise starts one. */
static bool add_trials(builder *b, const pc_learning_curve *curve, double step, const char *label,
                       percept_trials trials) {
    pc_learning *learning = b->learning;
    pc_trial_set *set = &learning->sessions;
    if (set->count == curve->first || learning->steps[set->count - 1] != step) {
        const char **labels = PC_NEW(b->arena, const char *, set->by.count);
        set->groups = pc_arena_grow(b->arena, set->groups, set->count, sizeof *set->groups);
        learning->steps = pc_arena_grow(b->arena, learning->steps, set->count, sizeof step);
        label = label ? label : pc_arena_printf(b->arena, "%.0f", step);
        if (b->arena->failed)
            return false;
        memcpy(labels, curve->labels, learning->by.count * sizeof *labels);
        labels[learning->by.count] = label;
        learning->steps[set->count] = step;
        set->groups[set->count++] = (pc_trial_group){labels};
    }
    pc_trial_group *group = &set->groups[set->count - 1];
    for (int i = 0; i < trials.count; i++) {
        if (!(group->blocks = pc_arena_grow(b->arena, group->blocks, group->count, sizeof *group->blocks)))
            return false;
        group->blocks[group->count++] = trials.blocks[i];
    }
    return true;
}

static bool add_blocks_of_trials(builder *b, const pc_learning_curve *curve, const pc_trial_group *group) {
    for (int i = 0, done = 0; i < group->count; done += group->blocks[i++].total)
        if (!add_trials(b, curve, floor((double)done / b->learning->plan.bin) + 1, NULL,
                        (percept_trials){group->blocks + i, 1}))
            return false;
    return true;
}

static percept_status add_sessions(builder *b, const pc_learning_curve *curve, const pc_trial_group *groups,
                                   const double *steps, int count, percept_error *err) {
    const int column = b->learning->by.count, bin = b->learning->plan.bin;
    session *sessions = PC_NEW(b->arena, session, count);
    if (!sessions)
        return pc_no_memory(err);
    for (int i = 0; i < count; i++)
        sessions[i] = (session){steps[i], &groups[i]};
    qsort(sessions, count, sizeof *sessions, by_step);
    for (int i = 0; i < count; i++) {
        const double step = sessions[i].step;
        if (!add_trials(b, curve, bin ? floor((step - b->origin) / bin) + 1 : step,
                        bin ? NULL : sessions[i].group->labels[column], pc_group_trials(sessions[i].group)))
            return pc_no_memory(err);
    }
    return PERCEPT_OK;
}

static percept_status gather(const pc_trial_set *set, pc_arena *arena, pc_learning *learning, percept_error *err) {
    builder b = {learning, arena, INFINITY};
    const bool has_sessions = learning->plan.has_sessions;
    const int columns = set->by.count - has_sessions;
    const char **names = PC_NEW(arena, const char *, columns + 1);
    if (!names)
        return pc_no_memory(err);
    memcpy(names, set->by.values, set->by.count * sizeof *names);
    names[columns] = learning->plan.bin ? "block" : names[columns];
    learning->by = (pc_names){names, columns};
    learning->sessions = (pc_trial_set){{names, columns + 1}, set->level_name, .account = set->account};
    pc_session_order order = {0};
    if (has_sessions && pc_sessions_order(set, learning->plan.condition, learning->plan.order, arena, &order, err))
        return pc_failed(err);
    if (order.note && !(learning->sessions.account = pc_arena_printf(arena, "%s\n%s", set->account, order.note)))
        return pc_no_memory(err);
    for (int i = 0; has_sessions && i < set->count; i++)
        b.origin = fmin(b.origin, order.steps[i]);
    for (int i = 0, end = 0; i < set->count; i = end) {
        while (end < set->count && pc_labels_match(set->groups[i].labels, set->groups[end].labels, columns, -1))
            end++;
        pc_learning_curve curve = {set->groups[i].labels, learning->sessions.count};
        if (has_sessions && add_sessions(&b, &curve, set->groups + i, order.steps + i, end - i, err))
            return pc_failed(err);
        if ((!has_sessions && !add_blocks_of_trials(&b, &curve, &set->groups[i])) ||
            !(learning->curves = pc_arena_grow(arena, learning->curves, learning->count, sizeof curve)))
            return pc_no_memory(err);
        curve.count = learning->sessions.count - curve.first;
        learning->curves[learning->count++] = curve;
    }
    return PERCEPT_OK;
}

static percept_estimate accuracy_of(const pc_trial_group *group, double confidence) {
    double yes = 0, total = 0;
    for (int i = 0; i < group->count; i++) {
        yes += group->blocks[i].yes;
        total += group->blocks[i].total;
    }
    const double z = gsl_cdf_ugaussian_Qinv((1 - confidence) / 2), centre = (yes + z * z / 2) / (total + z * z);
    const double half = z * sqrt(yes * (total - yes) / total + z * z / 4) / (total + z * z);
    return (percept_estimate){yes / total, yes ? centre - half : 0, yes < total ? centre + half : 1};
}

static double improvement(const pc_learning *learning, double before, double after) {
    const double change = 100 * (after - before) / fabs(before);
    return !isfinite(change) ? NAN : pc_learning_rises(learning) ? change : -change;
}

static bool summarise(const pc_learning *learning, pc_learning_curve *curve, pc_arena *arena) {
    const pc_learning_plan *plan = &learning->plan;
    double *steps = PC_NEW(arena, double, curve->count), *values = PC_NEW(arena, double, curve->count), least = 0;
    if (!steps || !values)
        return false;
    int count = 0;
    for (int i = curve->first; i < curve->first + curve->count; i++) {
        steps[count] = learning->steps[i];
        values[count] = learning->values[i].value;
        least = values[count] < 0 ? -INFINITY : least;
        count += !isnan(values[count]);
        curve->doubtful += learning->fits && learning->fits[i].status == PERCEPT_FIT_EXTRAPOLATED;
    }
    curve->steps = (pc_reals){steps, count};
    curve->values = values;
    const percept_estimate *first = &learning->values[curve->first];
    curve->improvement = curve->count > 1 ? improvement(learning, first->value, first[curve->count - 1].value) : NAN;
    const int window = plan->window < count / 2 ? plan->window : count / 2;
    curve->early = pc_mean((pc_reals){values, window});
    curve->late = pc_mean((pc_reals){values + count - window, window});
    const pc_line line = curve->line = pc_line_fit(curve->steps, values);
    curve->line_at = line.intercept + line.slope * plan->at;
    const bool leads_away = pc_learning_rises(learning) ? line.slope <= 0 : line.slope >= 0;
    curve->steps_to_target =
        leads_away && !isnan(plan->target) ? INFINITY : (plan->target - line.intercept) / line.slope;
    for (int kind = 0; kind < PC_DECAY_KINDS; kind++)
        curve->decays[kind] =
            pc_decay_fit(kind, curve->steps, values, least, plan->fit ? INFINITY : 1, plan->confidence);
    return true;
}

percept_status pc_learning_measure(const pc_learning_plan *plan, const pc_trial_set *set, pc_arena *arena,
                                   pc_learning *learning, percept_error *err) {
    *learning = (pc_learning){*plan};
    if (!plan->has_sessions && !plan->bin)
        return pc_refuse(err, "a learning curve needs --session COL, or --bin N for blocks of N trials");
    const pc_trial_set *sessions = &learning->sessions;
    if (gather(set, arena, learning, err) ||
        (plan->fit && pc_fit_groups(plan->fit, sessions->groups, sessions->count, arena, &learning->fits, err)))
        return pc_failed(err);
    if (!(learning->values = PC_NEW(arena, percept_estimate, sessions->count)))
        return pc_no_memory(err);
    for (int i = 0; i < sessions->count; i++) {
        learning->values[i] =
            plan->fit ? learning->fits[i].threshold : accuracy_of(&sessions->groups[i], plan->confidence);
        learning->plan.at = isnan(plan->at) ? fmax(learning->plan.at, learning->steps[i]) : plan->at;
    }
    for (int i = 0; i < learning->count; i++)
        if (!summarise(learning, &learning->curves[i], arena))
            return pc_no_memory(err);
    return PERCEPT_OK;
}

static pc_transfer transfer_between(const pc_learning *learning, const pc_learning_curve *trained,
                                    const pc_learning_curve *untrained) {
    const int last = trained->first + trained->count - 1, end = untrained->first + untrained->count;
    int after = untrained->first;
    while (after < end && learning->steps[after] < learning->steps[last])
        after++;
    pc_transfer result = {trained, untrained, after > untrained->first ? learning->values[untrained->first].value : NAN,
                          after < end ? learning->values[after].value : NAN};
    const double start = learning->values[trained->first].value, finish = learning->values[last].value;
    const bool learnt = trained->improvement > 0; /* without learning there is nothing to transfer */
    result.improvement = improvement(learning, result.before, result.after);
    result.transfer = learnt ? result.improvement / trained->improvement : NAN;
    result.specificity = learnt ? (result.after - finish) / (start - finish) : NAN;
    return result;
}

percept_status pc_learning_transfer(const pc_learning *learning, pc_arena *arena, pc_transfers *transfers,
                                    percept_error *err) {
    const pc_learning_curve *curves = learning->curves, *end = curves + learning->count;
    const int column = transfers->column;
    for (const pc_learning_curve *trained = curves; trained < end; trained++) {
        if (!pc_values_equal(trained->labels[column], transfers->trained))
            continue;
        for (const pc_learning_curve *other = curves; other < end; other++) {
            if (other == trained || !pc_labels_match(other->labels, trained->labels, learning->by.count, column))
                continue;
            if (!(transfers->items =
                      pc_arena_grow(arena, transfers->items, transfers->count, sizeof *transfers->items)))
                return pc_no_memory(err);
            transfers->items[transfers->count++] = transfer_between(learning, trained, other);
        }
    }
    return transfers->count ? PERCEPT_OK
                            : pc_refuse(err, "no subject has both '%.80s' and another value in '%.80s'",
                                        transfers->trained, learning->by.values[column]);
}
