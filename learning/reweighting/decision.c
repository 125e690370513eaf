#include "learning/reweighting/decision.h"

double pc_decision_conclude(const pc_decision_settings *s, double input, int feedback, bool answered,
                            pc_decision_history *history) {
    const double output = 0.5 * tanh(s->gain * (input + s->feedback_weight * feedback) / 2);
    const double surprise = s->clamped && feedback ? 0.5 * feedback : output - history->output;
    history->output += s->averaging * (output - history->output);
    if (answered)
        history->answer += s->averaging * ((input > 0 ? 1 : -1) - history->answer);
    return surprise;
}

void pc_reweight(double step, const double *activations, int count, double *weights) {
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const double change = step * activations[i];
        weights[i] += change - fabs(change) * weights[i];
    }
}
