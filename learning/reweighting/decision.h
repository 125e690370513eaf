/* The decision unit of the reweighting model, and its Hebbian rule. docs/reweighting.md has the equations. */
#ifndef PERCEPT_LEARNING_REWEIGHTING_DECISION_H
#define PERCEPT_LEARNING_REWEIGHTING_DECISION_H

#include <math.h>
#include <stdbool.h>

typedef struct {
    double noise, gain, bias_control, feedback_weight, averaging;
    double trust; /* the agreement with feedback below which learning slows; 0 for never */
    bool clamped; /* feedback sets the output outright */
} pc_decision_settings;

/* Running means of the answers, as -1 and 1, of the output, and of how often the feedback goes against the answer. */
typedef struct {
    double answer, output, contradicted;
} pc_decision_history;

/* A channel's activation, from its drive with its noise. */
static inline double pc_activation(double gain, double drive) {
    return drive > 0 ? 0.5 * tanh(gain * drive / 2) : 0;
}

/* `sum` is that of the weighted activations, with the decision noise. Its sign is the answer. */
static inline double pc_decision_input(const pc_decision_settings *s, pc_decision_history history, double sum) {
    return sum - s->bias_control * history.answer;
}

static inline double pc_decision_output(const pc_decision_settings *s, double input) {
    return 0.5 * tanh(s->gain * input / 2);
}

/* From 0 to 1: the share of its learning that it still does. */
static inline double pc_decision_trust(const pc_decision_settings *s, pc_decision_history history) {
    return s->trust > 0 ? fmax(0, fmin(1, (1 - 2 * history.contradicted) / s->trust)) : 1;
}

/* `feedback` is 1, -1 or 0 for none. Updates the history, and gives the factor that the weights' changes share. */
double pc_decision_conclude(const pc_decision_settings *s, double input, int feedback, bool answered,
                            pc_decision_history *history);

/* Adds to each weight `step` times its activation, less the share that keeps it between -1 and 1. */
void pc_reweight(double step, const double *activations, int count, double *weights);

#endif
