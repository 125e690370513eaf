/* What Percept's hybrid adds to the reweighting model: a rule that is learnt for the question, wherever it is asked and
 * about whatever reference, and gains that let it reach a location's orientations only once those have been seen.
 * docs/hybrid.md has the equations. */
#ifndef PERCEPT_LEARNING_REWEIGHTING_RULE_H
#define PERCEPT_LEARNING_REWEIGHTING_RULE_H

#include <complex.h>

#include "learning/reweighting/initial.h"

typedef struct {
    double rate, initial_gain, gain_rate, competition;
} pc_rule_settings;

typedef struct {
    pc_rule_settings settings;
    int angles, size, locations, readouts;
    double *weights; /* by read-out, laid out as a set of channels is, with the first reference's angles */
    double *gains;   /* by location, then angle */
    float *turns;    /* by network, then location: how many channels its reference lies from the read-out's first */
    double *means;   /* by network, then location: the usual activations, from which the rule sees only departures */
    double complex *directions; /* of the channels, at twice their angles */
    double *gated;              /* room for one input's departures, turned and times their gains */
} pc_rule;

/* The rule needs shared channels whose angles go once around, in even steps. */
percept_status pc_rule_check(const pc_learner_setup *setup, percept_error *err);

/* `readouts` has each network's. A failed allocation marks the arena. */
pc_rule pc_rule_make(pc_rule_settings settings, double activation_gain, const pc_learner_setup *setup,
                     const float *readouts, int networks, pc_arena *arena);

/* One input, with the activations of its shared channels. */
typedef struct {
    int network, readout, location;
    const double *activations;
} pc_rule_input;

/* Its part of the decision unit's input. */
double pc_rule_sum(const pc_rule *rule, pc_rule_input input);

/* A delta rule, whose step does not depend on how many channels are active. */
void pc_rule_correct(pc_rule *rule, pc_rule_input input, double error);

/* Moves the gains and the means, which need no answer and no feedback. */
void pc_rule_adapt(pc_rule *rule, pc_rule_input input, double averaging);

void pc_rule_arrays(const pc_rule *rule, pc_arena *arena, pc_arrays *list);

#endif
