#include "learning/reweighting/decision.h"

double pc_decision_conclude(const pc_decision_settings *s, double input, int feedback, bool answered,
                            pc_decision_history *history) {
    const double output = pc_decision_output(s, input + s->feedback_weight * feedback);
    const double surprise = s->clamped && feedback ? 0.5 * feedback : output - history->output;
    history->output += s->averaging * (output - history->output);
    if (answered) {
        const int answer = input > 0 ? 1 : -1;
        history->answer += s->averaging * (answer - history->answer);
        history->contradicted += s->averaging / 4 * ((feedback == -answer) - history->contradicted);
    }
    return surprise * pc_decision_trust(s, *history);
}

void pc_reweight(double step, const double *activations, int count, double *weights) {
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const double product = step * activations[i];
        const double change = product > 1 ? 1 : product < -1 ? -1 : product; /* so that no rate can break the bounds */
        weights[i] += change - fabs(change) * weights[i];
    }
}
