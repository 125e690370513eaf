/* The parametric bootstrap (Wichmann & Hill 2001): refit counts drawn from the fitted curve at the tested levels. */
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sort.h>
#include <math.h>

#include "analysis/fits/bootstrap.h"
#include "analysis/fits/search.h"
#include "core/random.h"

static unsigned long next_word(void *rng) {
    return pc_rng_next(rng);
}

static double next_uniform(void *rng) {
    return pc_rng_uniform(rng);
}

static void resample(const pc_model *model, const pc_curve *curve, pc_rng rng, pc_point *out) {
    static const gsl_rng_type philox = {.name = "philox",
                                        .max = UINT32_MAX,
                                        .min = 0,
                                        .size = sizeof(pc_rng),
                                        .set = NULL,
                                        .get = next_word,
                                        .get_double = next_uniform};
    const gsl_rng source = {&philox, &rng};
    for (int i = 0; i < model->points.count; i++) {
        const pc_point point = model->points.at[i];
        const double total = point.yes + point.no, p = fmin(1, pc_curve_chances(model, curve, point.u).yes);
        const double yes = gsl_ran_binomial(&source, p, (unsigned)total);
        out[i] = (pc_point){point.u, yes, total - yes};
    }
}

percept_status pc_bootstrap_limits(const pc_model *model, const pc_curve *best, const percept_fit_settings *settings,
                                   pc_cancel cancel, pc_arena *arena, pc_limits *limits, double *goodness_p,
                                   percept_error *err) {
    const int count = settings->resamples;
    if (model->trials > INT32_MAX)
        return pc_refuse(err, "the bootstrap takes at most %d trials", INT32_MAX);
    pc_model drawn = *model;
    drawn.points.at = PC_NEW(arena, pc_point, model->points.count);
    double *values = PC_NEW(arena, double, limits->count *count);
    if (!drawn.points.at || !values)
        return pc_no_memory(err);
    const double deviance = pc_deviance(model->points, best->log_likelihood);
    int worse = 0;
    for (int k = 0; k < count; k++) {
        if (pc_check_cancel(cancel, err))
            return pc_failed(err);
        resample(model, best, pc_rng_stream(settings->seed, 0, k, "bootstrap"), drawn.points.at);
        /* Dropping resamples without a finite maximum would narrow the limits. Their last curve stands for them. */
        pc_curve curve;
        pc_curve_maximise(&drawn, &curve);
        worse += pc_deviance(drawn.points, curve.log_likelihood) >= deviance - 1e-7;
        for (int i = 0; i < limits->count; i++)
            values[i * count + k] = pc_hold_value(&drawn, limits->holds[i], &curve);
    }
    *goodness_p = (worse + 1.0) / (count + 1);
    const int rank = (int)fmax(0, (count + 1) * (1 - settings->confidence) / 2 - 1 + 1e-9);
    for (int i = 0; i < limits->count; i++, values += count) {
        gsl_sort(values, 1, count);
        limits->low[i] = values[rank];
        limits->high[i] = values[count - 1 - rank];
    }
    if (pc_model_has_fixed_gain(model))
        limits->low[PC_GAIN_HOLD] = limits->high[PC_GAIN_HOLD] = NAN;
    return PERCEPT_OK;
}
