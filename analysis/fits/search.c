/* Finding the global maximum of the likelihood, or that it has none.
 *
 * With a guess or a lapse the likelihood can have several peaks, so climbs start from a spread of curves. Its supremum
 * at infinite slope, a step, has a closed form, and a finite maximum exists only if some curve beats that. */
#include <gsl/gsl_math.h>

#include "analysis/fits/search.h"

enum { MOST_STARTS = 32, POSITIONS = 9 };
static const pc_hold no_hold = {.kind = PC_HOLD_NOTHING};

typedef struct {
    const pc_model *model;
    pc_points coarse; /* starts are tried on these, which for few levels are the points themselves */
    pc_hold hold;
    pc_curve *best;
} search;

static bool is_near(const pc_curve *a, const pc_curve *b) {
    const double ratio = a->v[PC_GAIN] / b->v[PC_GAIN];
    return fabs(ratio - 1) < 0.1 && fabs(a->v[PC_OFFSET] - ratio * b->v[PC_OFFSET]) < 0.1 &&
           fabs(a->v[PC_GUESS] - b->v[PC_GUESS]) + fabs(a->v[PC_LAPSE] - b->v[PC_LAPSE]) < 0.01;
}

static void climb_from(const search *s, pc_curve curve) {
    const pc_model *model = s->model;
    pc_curve_climb(model, s->coarse, s->hold, &curve);
    if (s->coarse.at != model->points.at) {
        if (isfinite(s->best->log_likelihood) &&
            (is_near(&curve, s->best) || curve.log_likelihood < pc_log_likelihood(model, s->coarse, s->best, NULL) - 4))
            return;
        pc_curve_climb(model, model->points, s->hold, &curve);
    }
    if (curve.log_likelihood > s->best->log_likelihood)
        *s->best = curve;
}

/* Climbs from each start that is higher than its neighbours and not far below the highest. */
static void climb_from_peaks(const search *s, pc_curve *line, int count) {
    double highest = -INFINITY;
    for (int i = 0; i < count; i++) {
        pc_curve_constrain(s->model, s->hold, &line[i]);
        line[i].log_likelihood = pc_log_likelihood(s->model, s->coarse, &line[i], NULL);
        highest = fmax(highest, line[i].log_likelihood);
    }
    for (int i = 0; i < count; i++) {
        const double height = line[i].log_likelihood;
        if (height > highest - 4 && (i == 0 || height > line[i - 1].log_likelihood) &&
            (i == count - 1 || height >= line[i + 1].log_likelihood))
            climb_from(s, line[i]);
    }
}

static void scan_positions(const search *s, pc_curve start) {
    pc_curve line[POSITIONS + 2];
    for (int i = 0; i < POSITIONS + 2; i++) {
        const int index = (s->coarse.count - 2) * GSL_MAX(i - 1, 0) / (POSITIONS - 1);
        const double outside = 1 + 1 / start.v[PC_GAIN];
        const double u = i == 0          ? -outside
                         : i > POSITIONS ? outside
                                         : (s->coarse.at[index].u + s->coarse.at[index + 1].u) / 2;
        line[i] = start;
        line[i].v[PC_OFFSET] = -start.v[PC_GAIN] * (isinf(u) ? copysign(1, u) : u);
    }
    climb_from_peaks(s, line, POSITIONS + 2);
}

/* From a curve that is nearly flat over the data to one that is nearly a step at the level held. */
static void scan_gains(const search *s, pc_curve start) {
    double nearest = INFINITY;
    for (int i = 0; i < s->coarse.count; i++)
        nearest = fmin(nearest, fabs(s->coarse.at[i].u - s->hold.value) + 1e-12);
    pc_curve line[MOST_STARTS];
    int count = 0;
    for (start.v[PC_GAIN] = 0.1 / (1 + fabs(s->hold.value)); count < MOST_STARTS && start.v[PC_GAIN] * nearest < 8;
         start.v[PC_GAIN] *= start.v[PC_GAIN] < 100 ? 2 : 4)
        line[count++] = start;
    climb_from_peaks(s, line, count);
}

/* A fixed gain may be so steep that each level has a peak of its own, with plateaus between. */
static void scan_levels(const search *s, pc_curve start) {
    pc_curve line[2 * PC_COARSE_POINTS + 1];
    const pc_point *at = s->coarse.at;
    const double gain = start.v[PC_GAIN] = s->model->low[PC_GAIN];
    int count = 0;
    for (int i = 0; i < s->coarse.count; i++) {
        if (isinf(at[i].u))
            continue;
        line[count] = line[count + 1] = start;
        line[count].v[PC_OFFSET] = count ? -gain * (at[i - 1].u + at[i].u) / 2 : 2 - gain * at[i].u;
        line[count + 1].v[PC_OFFSET] = -gain * at[i].u;
        count += 2;
    }
    line[count] = start;
    line[count].v[PC_OFFSET] = -2 - gain * s->model->points.at[s->model->last].u;
    climb_from_peaks(s, line, count + 1);
}

static void scan(const search *s, pc_curve start) {
    static const double gains[] = {3, 0.7, 10, 40};
    const bool fixed = pc_model_has_fixed_gain(s->model);
    if (s->hold.kind == PC_HOLD_LEVEL) {
        (fixed ? climb_from : scan_gains)(s, start);
        return;
    }
    if (fixed) {
        scan_levels(s, start);
        return;
    }
    for (int i = 0; i < (s->hold.kind == PC_HOLD_GAIN ? 1 : PC_COUNT(gains)); i++) {
        start.v[PC_GAIN] = s->hold.kind == PC_HOLD_GAIN ? exp(s->hold.value) : gains[i];
        scan_positions(s, start);
    }
}

void pc_curve_search(const pc_model *model, pc_hold hold, pc_curve *best) {
    pc_point room[PC_COARSE_POINTS];
    const search s = {
        .model = model, .coarse = pc_points_merge(model->points, PC_COARSE_POINTS, room), .hold = hold, .best = best};
    const double guesses = model->high[PC_GUESS] - model->low[PC_GUESS];
    const double lapses = model->high[PC_LAPSE] - model->low[PC_LAPSE];
    /* A free asymptote starts near each end of its range. */
    for (int i = 0; i <= (guesses > 0); i++)
        for (int j = 0; j <= (lapses > 0); j++)
            scan(&s, (pc_curve){{0, 0, model->low[PC_GUESS] + guesses * (0.05 + 0.85 * i),
                                 model->low[PC_LAPSE] + lapses * (0.05 + 0.85 * j)}});
}

static double binomial(pc_point counts, double yes, double no) {
    return (counts.yes ? counts.yes * log(yes + 1e-100) : 0) + (counts.no ? counts.no * log(no + 1e-100) : 0);
}

static double bounded_rate(const pc_model *model, int parameter, double events, double trials) {
    return fmin(model->high[parameter], fmax(model->low[parameter], trials ? events / trials : 0));
}

/* The best asymptotes for trials below and above a step. Those on the step itself are fitted exactly if they can be. */
static pc_curve step_curve(const pc_model *model, pc_point below, pc_point on, pc_point above) {
    const pc_point errors = {0, above.no + model->tied * below.yes, above.yes + model->tied * below.no};
    const double lapse = bounded_rate(model, PC_LAPSE, errors.yes, errors.yes + errors.no);
    const double guess = model->tied ? lapse : bounded_rate(model, PC_GUESS, below.yes, below.yes + below.no);
    const double p = on.yes + on.no ? fmin(1 - lapse, fmax(guess, on.yes / (on.yes + on.no))) : 0;
    return (pc_curve){{0, 0, guess, lapse},
                      binomial(below, guess, 1 - guess) + binomial(on, p, 1 - p) + binomial(above, 1 - lapse, lapse)};
}

/* Gives the supremum over steps, and the point at or just below which the best one stands. */
static pc_curve best_step(const pc_model *model, int *place) {
    const pc_point *at = model->points.at, none = {0};
    pc_point below = none, above = none;
    for (int i = 0; i < model->points.count; i++) {
        pc_point *side = i < model->first ? &below : &above;
        *side = (pc_point){0, side->yes + at[i].yes, side->no + at[i].no};
    }
    pc_curve best = step_curve(model, below, none, above);
    *place = model->first;
    for (int i = model->first; i <= model->last; i++) {
        const pc_point passed = {0, below.yes + at[i].yes, below.no + at[i].no};
        above = (pc_point){0, above.yes - at[i].yes, above.no - at[i].no};
        for (int after = !(at[i].yes && at[i].no); after <= 1; after++) {
            const pc_curve step = step_curve(model, after ? passed : below, after ? none : at[i], above);
            if (step.log_likelihood > best.log_likelihood) {
                best = step;
                *place = GSL_MIN(i + after, model->last);
            }
        }
        below = passed;
    }
    return best;
}

/* A peak may hide among the steep curves close to the best step. */
static void search_near_step(const pc_model *model, pc_curve step, int place, pc_curve *best) {
    const search s = {.model = model, .coarse = model->points, .hold = no_hold, .best = best};
    const pc_point *at = model->points.at;
    for (int reach = 1; reach <= 9; reach *= 3) {
        const double from = at[GSL_MAX(place - reach, model->first)].u, to = at[GSL_MIN(place + reach, model->last)].u;
        step.v[PC_GAIN] = 4 / (to - from);
        step.v[PC_OFFSET] = -step.v[PC_GAIN] * at[place].u;
        climb_from(&s, step);
    }
}

/* The supremum of curves that have moved off to one side, leaving every finite level at an asymptote. */
static double height_beyond_levels(const pc_model *model, bool at_ceiling) {
    pc_point sides[2] = {{0}, {0}};
    for (int i = 0; i < model->points.count; i++) {
        pc_point *side = &sides[at_ceiling ? i >= model->first : i > model->last];
        side->yes += model->points.at[i].yes;
        side->no += model->points.at[i].no;
    }
    return step_curve(model, sides[0], (pc_point){0}, sides[1]).log_likelihood;
}

static bool fails_to_beat(pc_curve *best, double supremum) {
    if (best->log_likelihood >= supremum + 1e-7 + 1e-13 * fabs(supremum))
        return false;
    best->log_likelihood = fmax(best->log_likelihood, supremum);
    return true;
}

const char *pc_curve_maximise(const pc_model *model, pc_curve *best) {
    const bool fixed = pc_model_has_fixed_gain(model);
    *best = (pc_curve){.log_likelihood = NAN};
    if (model->last - model->first < (fixed ? 0 : 1))
        return model->points.count ? PC_ONE_LEVEL : PC_NO_TRIALS;
    best->log_likelihood = -INFINITY;
    pc_curve_search(model, no_hold, best);
    const char *few_levels = model->points.count < pc_model_free_count(model) ? PC_FEW_LEVELS : NULL;
    if (fixed) {
        const double beyond = fmax(height_beyond_levels(model, true), height_beyond_levels(model, false));
        return fails_to_beat(best, beyond) ? PC_ASYMPTOTE_FITS : few_levels;
    }
    int place;
    const pc_curve step = best_step(model, &place);
    if (step.log_likelihood > best->log_likelihood - 5)
        search_near_step(model, step, place, best);
    if (fails_to_beat(best, step.log_likelihood)) {
        const double rise = pc_curve_chances(model, best, 1).yes - pc_curve_chances(model, best, -1).yes;
        return rise > 1e-4 ? PC_STEP_FITS : PC_ASYMPTOTE_FITS;
    }
    return best->v[PC_GAIN] < 1e-5 ? PC_FLAT_FITS : few_levels;
}

const char *pc_curve_fit(pc_model *model, percept_direction direction, pc_curve *best) {
    if (direction == PERCEPT_FALLING)
        pc_model_reverse(model);
    const char *reason = pc_curve_maximise(model, best);
    if (direction != PERCEPT_EITHER_WAY)
        return reason;
    pc_curve falling;
    pc_model_reverse(model);
    const char *falling_reason = pc_curve_maximise(model, &falling);
    if (falling.log_likelihood > best->log_likelihood + 1e-7) {
        *best = falling;
        return falling_reason;
    }
    pc_model_reverse(model);
    return reason;
}
