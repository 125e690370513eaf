/* What the files of the psychometric fit share. Other code needs only analysis/psychometric.h.
 *
 * Inside, every curve rises: levels are mapped to u, from -1 to 1 and reversed for a falling curve, and
 * p = guess + (1 - guess - lapse) F(a + b u) with b >= 0. Level 0 on a log axis is an infinite u. */
#ifndef PERCEPT_ANALYSIS_PSYCHOMETRIC_MODEL_H
#define PERCEPT_ANALYSIS_PSYCHOMETRIC_MODEL_H

#include "analysis/newton.h"
#include "analysis/psychometric.h"
#include "core/arena.h"

enum { PC_OFFSET, PC_GAIN, PC_GUESS, PC_LAPSE, PC_CURVE_SIZE }; /* a, b and the asymptotes */
enum { PC_COARSE_POINTS = 48 };

typedef struct {
    double v[PC_CURVE_SIZE];
    double log_likelihood;
} pc_curve;

typedef struct {
    double u, yes, no;
} pc_point;

typedef struct {
    pc_point *at; /* in order of u */
    int count;
} pc_points;

typedef struct {
    percept_sigmoid sigmoid;
    bool log_axis, tied;
    double centre, scale;                           /* of the axis; the scale is negative for a falling curve */
    double low[PC_CURVE_SIZE], high[PC_CURVE_SIZE]; /* equal for what is fixed */
    pc_points points;                               /* one for each level */
    int first, last;                                /* the points whose u is finite */
    double trials;
} pc_model;

typedef struct {
    double cdf, tail, density; /* F, 1 - F and F' */
    double bend;               /* F'' / F' */
} pc_sigmoid_value;

pc_sigmoid_value pc_sigmoid(percept_sigmoid sigmoid, double z);
double pc_sigmoid_quantile(percept_sigmoid sigmoid, double share);

/* Checks the trials and pools them by level, for a rising curve. */
percept_status pc_model_make(const percept_fit_settings *settings, percept_trials trials, pc_arena *arena,
                             pc_model *model, percept_error *err);
/* Turns a rising model into a falling one, or back. */
void pc_model_reverse(pc_model *model);
/* `beta` is its size, on the axis of the levels. */
void pc_model_fix_beta(pc_model *model, double beta);
static inline bool pc_model_has_fixed_gain(const pc_model *model) {
    return model->low[PC_GAIN] == model->high[PC_GAIN];
}
int pc_model_free_count(const pc_model *model);
double pc_model_u(const pc_model *model, double level);
double pc_model_level(const pc_model *model, double u);

/* Merges runs of neighbours into at most `most` points with about equal trials, written to `room`. */
pc_points pc_points_merge(pc_points points, int most, pc_point *room);

/* The chances of yes and of no, each accurate when it is small and never quite 0. */
typedef struct {
    double yes, no;
} pc_chances;

pc_chances pc_curve_chances(const pc_model *model, const pc_curve *curve, double u);

/* F where p is the criterion, which may be outside 0 to 1, and the u there, which is then infinite. */
double pc_curve_share(const pc_curve *curve, double criterion);
double pc_curve_u(const pc_model *model, const pc_curve *curve, double criterion);

/* `derivatives` may be NULL. */
double pc_log_likelihood(const pc_model *model, pc_points points, const pc_curve *curve, pc_derivatives *derivatives);
double pc_deviance(pc_points points, double log_likelihood);

/* What a search holds still: nothing, the u where p is the criterion, or ln b. */
typedef struct {
    enum { PC_HOLD_NOTHING, PC_HOLD_LEVEL, PC_HOLD_GAIN } kind;
    double criterion, value;
} pc_hold;

/* Moves a curve within the bounds and makes it obey the hold. */
void pc_curve_constrain(const pc_model *model, pc_hold hold, pc_curve *curve);

/* Changes the gain, turning the curve about the middle of its data. */
void pc_curve_turn(pc_curve *curve, double gain);

/* Climbs to a local maximum of the likelihood. Gives its derivative by the value held. */
double pc_curve_climb(const pc_model *model, pc_points points, pc_hold hold, pc_curve *curve);

/* The same, giving the derivatives of that maximum by the parameters that the model fixes. */
void pc_curve_climb_for_profile(const pc_model *model, pc_hold hold, pc_curve *curve, pc_derivatives *profile);

/* Replaces `best` by any higher maximum found from a spread of starts. Its log-likelihood may be -infinity. */
void pc_curve_search(const pc_model *model, pc_hold hold, pc_curve *best);

#define PC_NO_TRIALS "there are no trials"
#define PC_ONE_LEVEL "only one level was tested"
#define PC_FEW_LEVELS "there are fewer levels than free parameters"
#define PC_STEP_FITS "no finite maximum: a step fits best"
#define PC_ASYMPTOTE_FITS "no finite maximum: the answers stay at an asymptote"
#define PC_FLAT_FITS "a flat line fits best"
#define PC_NEVER_REACHED "the fitted curve never reaches the criterion"

/* The global maximum. Gives NULL, or the reason why it fixes no curve; the log-likelihood is then the supremum. */
const char *pc_curve_maximise(const pc_model *model, pc_curve *best);

/* The same in the direction of the settings, or the better of the two, for which the model is left set. */
const char *pc_curve_fit(pc_model *model, percept_direction direction, pc_curve *best);

/* Not identifiable, with NaN throughout. */
percept_fit pc_fit_without_estimate(const char *reason);

/* The quantities that get limits, as holds, and their limits in the holds' terms. */
typedef struct {
    pc_hold holds[3];
    double low[3], high[3];
    int count;
} pc_limits;

enum { PC_THRESHOLD_HOLD, PC_GAIN_HOLD, PC_PSE_HOLD }; /* their order */

/* The holds that a curve's fit has limits for, which are NaN so far. */
pc_limits pc_limits_wanted(const percept_fit_settings *settings, const pc_model *model, const pc_curve *curve);

/* Fills in the estimates and the status. If the curve is no estimate, `reason` says why and `limits` may be NULL. */
void pc_fit_describe(const percept_fit_settings *settings, const pc_model *model, const pc_curve *curve,
                     const pc_limits *limits, const char *reason, percept_fit *fit);

/* percept_fit_curve, with the size of beta fixed unless it is 0. */
percept_status pc_fit_curve(const percept_fit_settings *settings, double beta, percept_trials trials, percept_fit *fit,
                            percept_error *err);

/* The value of a hold's quantity on a curve. */
double pc_hold_value(const pc_model *model, pc_hold hold, const pc_curve *curve);

void pc_profile_limits(const pc_model *model, const pc_curve *best, double confidence, pc_limits *limits);

/* Also gives the share of resamples whose deviance is at least that of the data. */
percept_status pc_bootstrap_limits(const pc_model *model, const pc_curve *best, const percept_fit_settings *settings,
                                   pc_arena *arena, pc_limits *limits, double *goodness_p, percept_error *err);

/* Also replaces `best` by the posterior's mode. */
percept_status pc_bayes_limits(const pc_model *model, percept_trials trials, double confidence, pc_arena *arena,
                               pc_curve *best, double *overdispersion, pc_limits *limits, percept_error *err);

#endif
