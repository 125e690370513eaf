/* The shared parameters climb the sum of the members' profiles, each of which is a small fit of its own. */
#include "analysis/fits/joint.h"

#include <math.h>

#include "analysis/fits/climb.h"
#include "analysis/fits/fit.h"
#include "analysis/fits/profile.h"
#include "analysis/fits/search.h"
#include "core/numerics.h"

static const pc_hold no_hold = {.kind = PC_HOLD_NOTHING};

typedef struct {
    const pc_joint *joint;
    pc_hold hold;
    int held;                                      /* a member, or all */
    enum { NEARBY, SEARCH_HELD, SEARCH_ALL } care; /* which members look for other peaks than their best one */
} landscape;

static bool takes_part(const pc_member *member) {
    return member->model.last >= member->model.first;
}

static pc_model model_at(const pc_joint *joint, const pc_member *member, const double *shared) {
    pc_model model = member->model;
    if (joint->shares[PC_SHARED_BETA])
        pc_model_fix_beta(&model, exp(shared[PC_SHARED_BETA]));
    if (joint->shares[PC_SHARED_LAPSE])
        model.low[PC_LAPSE] = model.high[PC_LAPSE] = shared[PC_SHARED_LAPSE];
    return model;
}

double pc_joint_value(const pc_model *model, pc_hold hold, double own_value) {
    return hold.kind == PC_HOLD_GAIN ? own_value - log(fabs(model->scale)) : model->centre + model->scale * own_value;
}

static pc_hold own_hold(const pc_model *model, pc_hold hold) {
    hold.value = (hold.value - pc_joint_value(model, hold, 0)) / (hold.kind == PC_HOLD_GAIN ? 1 : model->scale);
    return hold;
}

static double add_member(const landscape *l, int index, const double *shared, pc_derivatives *sum) {
    const pc_member *member = &l->joint->members[index];
    const pc_model model = model_at(l->joint, member, shared);
    const bool is_held = l->hold.kind != PC_HOLD_NOTHING && (l->held == index || l->held == PC_ALL_MEMBERS);
    const pc_hold hold = is_held ? own_hold(&model, l->hold) : no_hold;
    pc_curve curve = member->best;
    if (hold.kind == PC_HOLD_GAIN || pc_model_has_fixed_gain(&model))
        pc_curve_turn(&curve, hold.kind == PC_HOLD_GAIN ? exp(hold.value) : model.low[PC_GAIN]);
    if (l->care == SEARCH_ALL || (l->care == SEARCH_HELD && is_held)) {
        pc_curve_climb(&model, model.points, hold, &curve);
        pc_curve_search(&model, hold, &curve);
    }
    pc_derivatives own;
    pc_curve_climb_for_profile(&model, hold, &curve, &own);
    const double gain = curve.v[PC_GAIN], by_log_beta = own.gradient[PC_GAIN] * gain;
    sum->gradient[PC_SHARED_BETA] += by_log_beta;
    sum->gradient[PC_SHARED_LAPSE] += own.gradient[PC_LAPSE];
    sum->hessian[PC_SHARED_BETA][PC_SHARED_BETA] += own.hessian[PC_GAIN][PC_GAIN] * gain * gain + by_log_beta;
    sum->hessian[PC_SHARED_BETA][PC_SHARED_LAPSE] += own.hessian[PC_GAIN][PC_LAPSE] * gain;
    sum->hessian[PC_SHARED_LAPSE][PC_SHARED_BETA] += own.hessian[PC_GAIN][PC_LAPSE] * gain;
    sum->hessian[PC_SHARED_LAPSE][PC_SHARED_LAPSE] += own.hessian[PC_LAPSE][PC_LAPSE];
    return curve.log_likelihood;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is that of pc_summit_search */
static double evaluate(const void *context, double *shared, pc_derivatives *sum) {
    const landscape *l = context;
    double height = 0;
    *sum = (pc_derivatives){0};
    for (int i = 0; i < l->joint->count; i++)
        if (takes_part(&l->joint->members[i]))
            height += add_member(l, i, shared, sum);
    return height;
}

/* Climbs on the members' own peaks, and again with searches if those find higher ones. `still` is a shared parameter
 * that keeps its value, or -1. */
static double climb(landscape l, int still, double *shared) {
    const pc_joint *joint = l.joint;
    const bool estimating = l.hold.kind == PC_HOLD_NOTHING && still < 0;
    pc_summit_search search = {
        .size = PC_SHAREABLE, .enough = estimating ? 1e-10 : 1e-6, .evaluate = evaluate, .context = &l};
    for (int i = 0; i < PC_SHAREABLE; i++) {
        search.low[i] = i == still ? shared[i] : joint->low[i];
        search.high[i] = i == still ? shared[i] : joint->high[i];
    }
    if (l.hold.kind == PC_HOLD_LEVEL && l.hold.criterion != PERCEPT_MIDPOINT) {
        const double room =
            joint->members->model.tied ? fmin(l.hold.criterion, 1 - l.hold.criterion) : 1 - l.hold.criterion;
        search.high[PC_SHARED_LAPSE] = fmin(search.high[PC_SHARED_LAPSE], room * (1 - 1e-6));
    }
    pc_derivatives top;
    l.care = NEARBY;
    const double nearby = pc_newton_climb(&search, shared, &top);
    l.care = l.hold.kind == PC_HOLD_NOTHING ? SEARCH_ALL : SEARCH_HELD;
    return evaluate(&l, shared, &top) > nearby + 1e-5 ? pc_newton_climb(&search, shared, &top) : nearby;
}

double pc_joint_height(const pc_joint *joint, pc_hold hold, int member) {
    double shared[] = {joint->at[PC_SHARED_BETA], joint->at[PC_SHARED_LAPSE]};
    return climb((landscape){.joint = joint, .hold = hold, .held = member}, -1, shared);
}

/* Gives each member its best curve at the shared values. */
static double settle(pc_joint *joint, const double *shared) {
    double height = 0;
    for (pc_member *member = joint->members; member < joint->members + joint->count; member++) {
        const pc_model model = model_at(joint, member, shared);
        member->reason = pc_curve_maximise(&model, &member->best);
        height += isnan(member->best.log_likelihood) ? 0 : member->best.log_likelihood;
    }
    for (int i = 0; i < PC_SHAREABLE; i++)
        joint->at[i] = shared[i];
    return joint->log_likelihood = height;
}

/* Beta runs from a curve that is flat over the widest member's levels to one that is a step between any two. */
static void set_ranges(pc_joint *joint) {
    double widest = 0, closest = INFINITY;
    for (const pc_member *member = joint->members; member < joint->members + joint->count; member++) {
        const pc_model *model = &member->model;
        widest = model->last > model->first ? fmax(widest, fabs(model->scale)) : widest;
        for (int i = model->first; i < model->last; i++)
            closest = fmin(closest, (model->points.at[i + 1].u - model->points.at[i].u) * fabs(model->scale));
    }
    if (joint->shares[PC_SHARED_BETA] && widest > 0) {
        joint->low[PC_SHARED_BETA] = log(1e-3 / widest);
        joint->high[PC_SHARED_BETA] = log(100 / fmax(closest, 1e-5 * widest));
    }
    joint->high[PC_SHARED_LAPSE] = joint->shares[PC_SHARED_LAPSE] ? joint->members->model.high[PC_LAPSE] : 0;
}

/* A lapse gives a steep curve with slips a peak beside that of a shallow one without, so each starting lapse has a
 * climb from its best beta. */
static void maximise(pc_joint *joint) {
    enum { BETAS = 9, MOST_ROUNDS = 5 };
    double best[PC_SHAREABLE] = {0}, highest = -INFINITY;
    for (int lapse = 0; lapse < (joint->shares[PC_SHARED_LAPSE] ? 2 : 1); lapse++) {
        double point[] = {0, joint->high[PC_SHARED_LAPSE] * (0.05 + 0.6 * lapse)}, start = 0, start_height = -INFINITY;
        for (int i = 0; i < (joint->shares[PC_SHARED_BETA] ? BETAS : 1); i++) {
            point[PC_SHARED_BETA] =
                fmin(joint->high[PC_SHARED_BETA], joint->low[PC_SHARED_BETA] + log(300) + i * M_LN2);
            start = settle(joint, point) > start_height ? point[PC_SHARED_BETA] : start;
            start_height = fmax(start_height, joint->log_likelihood);
        }
        point[PC_SHARED_BETA] = start;
        double before = -INFINITY;
        for (int round = 0; settle(joint, point) > before + 1e-9 && round < MOST_ROUNDS; round++) {
            before = joint->log_likelihood;
            climb((landscape){.joint = joint}, -1, point);
        }
        if (joint->log_likelihood > highest) {
            highest = joint->log_likelihood;
            best[PC_SHARED_BETA] = point[PC_SHARED_BETA];
            best[PC_SHARED_LAPSE] = point[PC_SHARED_LAPSE];
        }
    }
    settle(joint, best);
}

typedef struct {
    const pc_joint *joint;
    int shared;
} shared_profile;

static double height_with_shared(double value, void *context) {
    const shared_profile *p = context;
    double shared[] = {p->joint->at[PC_SHARED_BETA], p->joint->at[PC_SHARED_LAPSE]};
    shared[p->shared] = value;
    return climb((landscape){.joint = p->joint}, p->shared, shared);
}

/* Why the shared beta has no estimate, or NULL. */
static const char *beta_fault(const pc_joint *joint) {
    shared_profile profile = {.joint = joint, .shared = PC_SHARED_BETA};
    const double level = joint->log_likelihood - 1e-6;
    if (joint->low[PC_SHARED_BETA] == joint->high[PC_SHARED_BETA])
        return PC_ONE_LEVEL;
    if (height_with_shared(joint->low[PC_SHARED_BETA], &profile) > level)
        return PC_FLAT_FITS;
    return height_with_shared(joint->high[PC_SHARED_BETA], &profile) > level ? PC_STEP_FITS : NULL;
}

static void reverse_all(pc_joint *joint) {
    for (int i = 0; i < joint->count; i++)
        pc_model_reverse(&joint->members[i].model);
}

static void fit_sharing(pc_joint *joint, percept_direction direction) {
    set_ranges(joint);
    if (direction == PERCEPT_FALLING)
        reverse_all(joint);
    maximise(joint);
    if (direction == PERCEPT_EITHER_WAY) {
        const pc_joint rising = *joint;
        reverse_all(joint);
        maximise(joint);
        if (joint->log_likelihood <= rising.log_likelihood + 1e-7) {
            reverse_all(joint);
            settle(joint, rising.at);
        }
    }
    const char *fault = joint->shares[PC_SHARED_BETA] ? beta_fault(joint) : NULL;
    for (int i = 0; fault && i < joint->count; i++)
        joint->members[i].reason = fault;
}

percept_status pc_joint_fit(const percept_fit_settings *settings, pc_constraints constraints,
                            const percept_trials *groups, int count, pc_arena *arena, pc_joint *joint,
                            percept_error *err) {
    *joint = (pc_joint){.members = PC_NEW(arena, pc_member, count),
                        .count = count,
                        .shares = {constraints.shares[PC_SHARED_BETA], constraints.shares[PC_SHARED_LAPSE]}};
    if (!joint->members)
        return pc_no_memory(err);
    pc_numerics_prepare();
    const bool sharing = joint->shares[PC_SHARED_BETA] || joint->shares[PC_SHARED_LAPSE];
    for (int i = 0; i < count; i++) {
        pc_member *member = &joint->members[i];
        if (pc_model_make(settings, groups[i], arena, &member->model, err))
            return pc_failed(err);
        if (constraints.beta)
            pc_model_fix_beta(&member->model, constraints.beta);
        if (sharing)
            continue;
        member->reason = pc_curve_fit(&member->model, settings->direction, &member->best);
        joint->log_likelihood += member->best.log_likelihood;
    }
    if (sharing)
        fit_sharing(joint, settings->direction);
    return PERCEPT_OK;
}

static percept_estimate shared_estimate(const pc_joint *joint, int shared, double first_step, double confidence) {
    shared_profile context = {.joint = joint, .shared = shared};
    const pc_profile profile = {.height = height_with_shared,
                                .context = &context,
                                .best = joint->at[shared],
                                .top = joint->log_likelihood,
                                .low = joint->low[shared],
                                .high = joint->high[shared],
                                .first_step = first_step};
    return (percept_estimate){profile.best, pc_profile_limit(&profile, confidence, -1),
                              pc_profile_limit(&profile, confidence, 1)};
}

pc_shared_estimates pc_joint_estimates(const pc_joint *joint, double confidence) {
    pc_shared_estimates all = {{{NAN, NAN, NAN}, {NAN, NAN, NAN}}};
    bool any_fitted = false;
    for (int i = 0; i < joint->count; i++)
        any_fitted |= !joint->members[i].reason;
    if (any_fitted && joint->shares[PC_SHARED_BETA]) {
        const percept_estimate in_logs = shared_estimate(joint, PC_SHARED_BETA, 0.2, confidence);
        all.of[PC_SHARED_BETA] = joint->members->model.scale > 0
                                     ? (percept_estimate){exp(in_logs.value), exp(in_logs.low), exp(in_logs.high)}
                                     : (percept_estimate){-exp(in_logs.value), -exp(in_logs.high), -exp(in_logs.low)};
    }
    if (any_fitted && joint->shares[PC_SHARED_LAPSE]) {
        const percept_estimate lapse = shared_estimate(joint, PC_SHARED_LAPSE, 0.01, confidence);
        all.of[PC_SHARED_LAPSE] =
            (percept_estimate){lapse.value, fmax(0, lapse.low), fmin(joint->high[PC_SHARED_LAPSE], lapse.high)};
    }
    return all;
}

typedef struct {
    const pc_joint *joint;
    pc_hold hold;
    int member;
} member_profile;

static double height_with_member(double own_value, void *context) {
    member_profile *p = context;
    p->hold.value = pc_joint_value(&p->joint->members[p->member].model, p->hold, own_value);
    return pc_joint_height(p->joint, p->hold, p->member);
}

static void find_limits(const pc_joint *joint, int index, double confidence, int which, pc_limits *limits) {
    const pc_member *member = &joint->members[index];
    member_profile context = {.joint = joint, .hold = limits->holds[which], .member = index};
    const bool of_gain = context.hold.kind == PC_HOLD_GAIN;
    const double best = pc_hold_value(&member->model, context.hold, &member->best);
    const double farthest = of_gain ? 25 : 1e4 * (1 + fabs(best));
    const pc_profile profile = {.height = height_with_member,
                                .context = &context,
                                .best = best,
                                .top = joint->log_likelihood,
                                .low = best - farthest,
                                .high = best + farthest,
                                .first_step = 4 / sqrt(member->model.trials) / (of_gain ? 1 : member->best.v[PC_GAIN])};
    limits->low[which] = pc_profile_limit(&profile, confidence, -1);
    limits->high[which] = pc_profile_limit(&profile, confidence, 1);
}

void pc_joint_describe(const percept_fit_settings *settings, const pc_joint *joint, const pc_shared_estimates *shared,
                       int index, percept_fit *fit) {
    const pc_member *member = &joint->members[index];
    pc_model model = member->model;
    if (joint->shares[PC_SHARED_BETA])
        pc_model_fix_beta(&model, exp(joint->at[PC_SHARED_BETA]));
    pc_limits limits = pc_limits_wanted(settings, &model, &member->best);
    const bool reached = !member->reason && isfinite(pc_curve_u(&model, &member->best, settings->criterion));
    for (int i = 0; reached && i < limits.count; i++)
        if (i != PC_GAIN_HOLD || !pc_model_has_fixed_gain(&model))
            find_limits(joint, index, settings->confidence, i, &limits);
    if (joint->shares[PC_SHARED_BETA]) {
        const percept_estimate beta = shared->of[PC_SHARED_BETA];
        limits.low[PC_GAIN_HOLD] = log(fabs((beta.value > 0 ? beta.low : beta.high) * model.scale));
        limits.high[PC_GAIN_HOLD] = log(fabs((beta.value > 0 ? beta.high : beta.low) * model.scale));
    }
    *fit = pc_fit_without_estimate("");
    pc_fit_describe(settings, &model, &member->best, &limits, member->reason, fit);
}
