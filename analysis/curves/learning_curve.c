#include "analysis/curves/learning_curve.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "analysis/statistics/stats.h"

static percept_estimate accuracy_of(const pc_trial_group *group, double confidence) {
    const percept_block all = pc_group_total(group);
    const double yes = all.yes, total = all.total;
    const double z = gsl_cdf_ugaussian_Qinv((1 - confidence) / 2), centre = (yes + z * z / 2) / (total + z * z);
    const double half = z * sqrt(yes * (total - yes) / total + z * z / 4) / (total + z * z);
    return (percept_estimate){yes / total, yes ? centre - half : 0, yes < total ? centre + half : 1};
}

static percept_status fit_sessions(pc_learning *learning, pc_text *notes, pc_arena *arena, percept_error *err) {
    const pc_trial_set *set = &learning->sessions.set;
    learning->plan.fit.across |= ~0u << learning->sessions.by.count;
    if (pc_fit_groups(&learning->plan.fit, set, arena, &learning->fits, err))
        return pc_failed(err);
    for (int i = 0; i < set->count; i++)
        learning->values[i] =
            learning->plan.follows_jnd ? learning->fits.items[i].jnd : learning->fits.items[i].threshold;
    int poor = 0;
    for (int i = 0; i < set->count; i++)
        poor += pc_fit_is_poor(&learning->fits.items[i]) && learning->plan.fit.settings.method != PERCEPT_BAYES;
    if (poor > 0.1 * set->count)
        pc_text_printf(notes, "\n%d of %d sessions fit their curves poorly; see the notes in --table sessions", poor,
                       set->count);
    pc_text_add(notes, learning->fits.warning);
    if (learning->plan.fit.settings.guess == PERCEPT_EQUAL && !learning->plan.follows_jnd)
        pc_text_add(notes,
                    "\nin a signed task the threshold includes the bias; --jnd follows the just-noticeable difference");
    return PERCEPT_OK;
}

static bool average_measurements(pc_learning *learning, pc_arena *arena) {
    const pc_trial_set *set = &learning->sessions.set;
    learning->value_counts = PC_NEW(arena, int, set->count);
    for (int i = 0; learning->value_counts && i < set->count; i++) {
        const pc_trial_group *session = &set->groups[i];
        double *levels = PC_NEW(arena, double, session->count);
        if (!levels)
            return false;
        for (int k = 0; k < session->count; k++)
            levels[k] = session->blocks[k].level;
        const pc_average average = pc_average_of((pc_reals){levels, session->count}, learning->geometric,
                                                 learning->plan.fit.settings.confidence);
        learning->values[i] = average.mean;
        learning->value_counts[i] = average.count;
    }
    return learning->value_counts;
}

/* Geometric means suit thresholds in plain units, and not scores, or levels that are logarithms already. */
static percept_status choose_mean(pc_learning *learning, pc_text *notes, percept_error *err) {
    const pc_learning_plan *plan = &learning->plan;
    const pc_trial_set *set = &learning->sessions.set;
    double lowest = plan->measure == PC_MEASURED ? pc_set_lowest_level(set) : INFINITY;
    for (int i = 0; plan->measure != PC_MEASURED && i < set->count; i++)
        lowest = fmin(lowest, learning->values[i].value);
    const bool is_a_score = plan->measure == PC_ACCURACY ||
                            (plan->measure == PC_MEASURED && !plan->of_staircases && learning->higher_better_count);
    const bool gumbel =
        plan->measure == PC_FITTED && plan->fit.settings.sigmoid == PERCEPT_GUMBEL && !plan->fit.settings.log_axis;
    const bool logarithms =
        plan->measure != PC_ACCURACY && !plan->follows_jnd && (gumbel || pc_names_logarithms(set->level_name));
    if (logarithms || (plan->measure != PC_ACCURACY && lowest <= 0))
        pc_text_printf(notes, "\n%s, so an improvement in percent may mean little; the paired tests are of differences",
                       logarithms ? "the levels seem to be logarithms" : "some values are 0 or less");
    return pc_mean_choose(plan->mean, lowest, !is_a_score && !logarithms, &learning->geometric, err);
}

bool pc_line_is_extrapolated(const pc_learning *learning, const pc_learning_curve *curve) {
    const pc_reals steps = curve->steps;
    const double last = steps.count > 1 ? steps.values[steps.count - 1] : NAN;
    return steps.count > 1 && learning->plan.at - last > (last - steps.values[0]) / 4;
}

double pc_improvement(const pc_learning_curve *curve, double before, double after) {
    const double change = 100 * (after - before) / fabs(before);
    return !isfinite(change) ? NAN : curve->higher_is_better ? change : -change;
}

static bool keep_values(const pc_learning *learning, pc_learning_curve *curve, pc_arena *arena) {
    double *steps = PC_NEW(arena, double, curve->count), *values = PC_NEW(arena, double, curve->count);
    if (!steps || !values)
        return false;
    int count = 0;
    for (int i = curve->first; i < curve->first + curve->count; i++) {
        steps[count] = learning->sessions.steps[i];
        values[count] = learning->values[i].value;
        count += !isnan(values[count]);
        curve->doubtful += learning->fits.items && learning->fits.items[i].status == PERCEPT_FIT_EXTRAPOLATED;
    }
    curve->steps = (pc_reals){steps, count};
    curve->values = values;
    return true;
}

static void summarise(const pc_learning *learning, pc_learning_curve *curve) {
    const pc_learning_plan *plan = &learning->plan;
    const int count = curve->steps.count;
    const percept_estimate *first = &learning->values[curve->first];
    curve->improvement = curve->count > 1 ? pc_improvement(curve, first->value, first[curve->count - 1].value) : NAN;

    const int window = plan->window < count / 2 ? plan->window : count / 2;
    curve->early = pc_mean((pc_reals){curve->values, window});
    curve->late = pc_mean((pc_reals){curve->values + count - window, window});

    const pc_line line = curve->line = pc_line_fit(curve->steps, curve->values);
    const bool leads_away = curve->higher_is_better ? line.slope <= 0 : line.slope >= 0;
    curve->line_at = line.intercept + line.slope * plan->at;
    curve->steps_to_target =
        leads_away && !isnan(plan->target) ? INFINITY : (plan->target - line.intercept) / line.slope;

    double least = 0;
    for (int i = 0; i < count; i++)
        least = curve->values[i] < 0 ? -INFINITY : least;
    const double most = plan->measure == PC_ACCURACY ? 1 : INFINITY;
    for (int kind = 0; kind < PC_DECAY_KINDS; kind++)
        curve->decays[kind] =
            pc_decay_fit(kind, curve->steps, curve->values, least, most, plan->fit.settings.confidence);
}

static percept_status measure_sessions(pc_learning *learning, pc_arena *arena, percept_error *err) {
    const pc_learning_plan *plan = &learning->plan;
    pc_trial_set *set = &learning->sessions.set;
    pc_text *account = pc_text_in(arena);
    if (!account)
        return pc_no_memory(err);
    pc_text_add(account, set->account);
    for (int i = 0; plan->measure == PC_ACCURACY && i < set->count; i++)
        learning->values[i] = accuracy_of(&set->groups[i], plan->fit.settings.confidence);
    if (plan->measure == PC_FITTED && fit_sessions(learning, account, arena, err))
        return pc_failed(err);
    pc_learning_find_directions(learning, account);
    if (choose_mean(learning, account, err))
        return pc_failed(err);
    if (plan->measure == PC_MEASURED && !average_measurements(learning, arena))
        return pc_no_memory(err);
    set->account = pc_text_keep(account, arena);
    return set->account ? PERCEPT_OK : pc_no_memory(err);
}

percept_status pc_learning_measure(const pc_learning_plan *plan, const pc_trial_set *set, pc_arena *arena,
                                   pc_learning *learning, percept_error *err) {
    *learning = (pc_learning){.plan = *plan};
    const pc_sessions *sessions = &learning->sessions;
    if (pc_sessions_gather(&plan->sessions, set, arena, &learning->sessions, err))
        return pc_failed(err);
    learning->count = sessions->curve_count;
    learning->curves = PC_NEW(arena, pc_learning_curve, learning->count);
    learning->values = PC_NEW(arena, percept_estimate, sessions->set.count);
    if (!learning->curves || !learning->values)
        return pc_no_memory(err);
    for (int i = 0; i < learning->count; i++) {
        const int first = sessions->firsts[i];
        learning->curves[i] = (pc_learning_curve){
            .labels = sessions->set.groups[first].labels, .first = first, .count = sessions->firsts[i + 1] - first};
    }
    for (int i = 0; isnan(plan->at) && i < sessions->set.count; i++)
        learning->plan.at = fmax(learning->plan.at, sessions->steps[i]);
    if (measure_sessions(learning, arena, err))
        return pc_failed(err);
    for (int i = 0; i < learning->count; i++) {
        if (!keep_values(learning, &learning->curves[i], arena))
            return pc_no_memory(err);
        summarise(learning, &learning->curves[i]);
    }
    return PERCEPT_OK;
}
