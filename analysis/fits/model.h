/* The psychometric curve and its likelihood, as the fits work with them.
 *
 * Inside, every curve rises: levels are mapped to u, from -1 to 1 and reversed for a falling curve, and
 * p = guess + (1 - guess - lapse) F(a + b u) with b >= 0. Level 0 on a log axis is an infinite u. */
#ifndef PERCEPT_ANALYSIS_FITS_MODEL_H
#define PERCEPT_ANALYSIS_FITS_MODEL_H

#include "analysis/fits/newton.h"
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

#endif
