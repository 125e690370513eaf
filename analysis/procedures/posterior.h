/* The posterior of mu and sigma for p = guess + (1 - guess - lapse) Phi((level - mu) / sigma), under a uniform prior.
 *
 * No fixed grid suits log-spaced levels or a steep curve, whose posterior fills a tiny corner of the prior. So the
 * prior is cut into cells, and the cell that could hide most is halved, again and again. The likelihood's greatest and
 * least values in a cell are bounded level by level, so a narrow peak cannot be missed. */
#ifndef PERCEPT_ANALYSIS_PROCEDURES_POSTERIOR_H
#define PERCEPT_ANALYSIS_PROCEDURES_POSTERIOR_H

#include "analysis/adaptive.h"
#include "core/number.h"

enum { PC_POSTERIOR_STEPS = 2048, PC_POSTERIOR_CELLS = 16384 };

typedef struct {
    double mu_min, mu_max, sigma_min, sigma_max;
    double guess, lapse;
    double margin;    /* p is kept this far from 0 and 1, so that no answer rules a curve out */
    double criterion; /* the proportion correct at threshold */
    /* In place of Phi: 1 - 2^-exp(1.5 z), which is a Weibull function if the levels are logarithms. */
    bool gumbel;
} pc_posterior_prior;

/* Read-only once made. */
typedef struct {
    pc_posterior_prior prior;
    double criterion_z;
    struct {
        double log_right, log_wrong;
    } terms[PC_POSTERIOR_STEPS + 2]; /* at even steps of z = (level - mu) / sigma */
} pc_posterior_model;

void pc_posterior_model_make(const pc_posterior_prior *prior, pc_posterior_model *model);
double pc_posterior_accuracy(const pc_posterior_prior *prior, double z);

/* percept_quest_new, with a choice of curve. */
percept_status pc_quest_new(const percept_quest_design *design, bool gumbel, percept_quest **quest, percept_error *err);

typedef struct {
    double level;
    int right, wrong;
    double best_z; /* filled in by pc_posterior_refine */
} pc_posterior_level;

typedef struct {
    double mu, sigma; /* the centre */
    double mu_reach, sigma_reach;
    double weight; /* its share of the posterior */
    double log_mass, log_doubt, priority;
} pc_posterior_cell;

typedef enum {
    PC_FOR_THE_MEAN, /* cells fine enough for the mean threshold to be right to about 0.1 % */
    PC_FOR_A_SAMPLE  /* a few hundred cells of like weight, to stand for the posterior as points */
} pc_posterior_purpose;

typedef struct {
    pc_posterior_cell *cells; /* the caller's, with `room` places */
    int room, count;
    double mean, sd; /* of the threshold */
} pc_posterior;

void pc_posterior_refine(const pc_posterior_model *model, pc_posterior_level *levels, int level_count,
                         pc_posterior_purpose purpose, pc_posterior *posterior);

#endif
