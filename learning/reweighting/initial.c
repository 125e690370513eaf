#include "learning/reweighting/initial.h"

#include <complex.h>
#include <string.h>

#include "learning/reweighting/decision.h"

static const float *set_of(const pc_learner_setup *setup, const pc_instruction *instruction, int label, int set) {
    return instruction->inputs + label * pc_shape_size(setup->input) + set * pc_set_size(setup);
}

/* Orientations are averaged at twice their angle, since they repeat after half a turn. */
static double complex mean_orientation(const pc_learner_setup *setup, const float *drives) {
    const pc_reals angles = setup->layout.angles;
    double complex sum = 0;
    for (int i = 0; i < pc_set_size(setup); i++)
        sum += drives[i] * cexp(I * angles.values[i % angles.count] * M_PI / 90);
    return cabs(sum) > 0 ? sum / cabs(sum) : 0;
}

pc_boundary pc_boundary_of(const pc_learner_setup *setup, const pc_instruction *instruction) {
    if (!instruction->question || strcmp(instruction->question, "orientation") != 0 || setup->layout.angles.count == 0)
        return (pc_boundary){0};
    const double complex zero = mean_orientation(setup, set_of(setup, instruction, 0, instruction->location));
    const double complex one = mean_orientation(setup, set_of(setup, instruction, 1, instruction->location));
    const double turn = carg(one * conj(zero));
    const pc_boundary nearer = {.angle = (carg(zero) + turn / 2) * 90 / M_PI, .side = (turn > 1e-6) - (turn < -1e-6)};
    /* Two boundaries part any two orientations, and examples tilted by 45 degrees or more lie nearer the wrong one. */
    const bool is_meant = fabs(remainder(nearer.angle - instruction->reference, 180)) < 45;
    return is_meant ? nearer : (pc_boundary){.angle = nearer.angle + 90, .side = -nearer.side};
}

/* A channel's weight rises with its angle from the nearest boundary, by 1 in 30 degrees, out to 45. One that lies as
 * near to two boundaries takes the middle of theirs, however many instructions have each. False if no instruction has a
 * boundary. */
static bool ramp_weights(const pc_learner_setup *setup, const bool *heeded, double weight, double *weights) {
    const double reach = 45, slack = 1;
    const pc_reals angles = setup->layout.angles;
    bool any = false;
    for (int a = 0; a < angles.count; a++) {
        double nearest = reach, least = INFINITY, most = -INFINITY;
        for (int pass = 0; pass < 2; pass++)
            for (int i = 0; i < setup->instruction_count; i++) {
                const pc_boundary boundary =
                    heeded[i] ? pc_boundary_of(setup, &setup->instructions[i]) : (pc_boundary){0};
                const double away = remainder(angles.values[a] - boundary.angle, 180);
                any |= boundary.side != 0;
                if (boundary.side && pass == 0)
                    nearest = fmin(nearest, fabs(away));
                if (boundary.side && pass == 1 && fabs(away) <= nearest + slack) {
                    least = fmin(least, boundary.side * away / 30);
                    most = fmax(most, boundary.side * away / 30);
                }
            }
        for (int unit = a; least <= most && unit < pc_set_size(setup); unit += angles.count)
            weights[unit] = weight * (least + most) / 2;
    }
    return any;
}

/* The difference between the answers' activations. */
static void template_weights(const pc_learner_setup *setup, pc_initial_settings settings, const bool *heeded, int set,
                             double *weights) {
    double largest = 0, squares = 0;
    for (int unit = 0; unit < pc_set_size(setup); unit++) {
        for (int i = 0; i < setup->instruction_count; i++)
            for (int label = 0; heeded[i] && label < 2; label++)
                weights[unit] +=
                    (label ? 1 : -1) *
                    pc_activation(settings.activation_gain, set_of(setup, &setup->instructions[i], label, set)[unit]);
        largest = fmax(largest, fabs(weights[unit]));
        squares += weights[unit] * weights[unit];
    }
    for (int unit = 0; largest > 0 && unit < pc_set_size(setup); unit++)
        weights[unit] *= settings.length > 0 ? settings.length / sqrt(squares) : settings.weight / largest;
}

void pc_initial_weights(const pc_learner_setup *setup, pc_initial_settings settings, const bool *heeded, int set,
                        double *weights) {
    if (settings.from_examples || !ramp_weights(setup, heeded, settings.weight, weights))
        template_weights(setup, settings, heeded, set, weights);
}
