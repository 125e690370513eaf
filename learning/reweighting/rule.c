#include "learning/reweighting/rule.h"

#include "learning/reweighting/decision.h"

static const double least_power = 0.01;

percept_status pc_rule_check(const pc_learner_setup *setup, percept_error *err) {
    const pc_reals angles = setup->layout.angles;
    bool is_ring = setup->layout.shared && angles.count > 1;
    for (int i = 1; i < angles.count; i++)
        is_ring &= fabs(angles.values[i] - angles.values[i - 1] - 180.0 / angles.count) < 1e-6;
    return is_ring
               ? PERCEPT_OK
               : pc_refuse(err, "'rule.rate' needs the energy stage's invariant channels, with angles that rise evenly "
                                "through 180 degrees, such as 0..165:15");
}

static void find_turns(pc_rule *rule, const pc_learner_setup *setup, const float *readouts) {
    pc_boundary firsts[PC_MAX_NETWORKS] = {0};
    for (const pc_instruction *shown = setup->instructions; shown < setup->instructions + setup->instruction_count;
         shown++) {
        const pc_boundary boundary = pc_boundary_of(setup, shown);
        pc_boundary *first = &firsts[(int)readouts[shown->network]];
        if (!first->side)
            *first = boundary;
        if (boundary.side)
            rule->turns[shown->network * rule->locations + shown->location] =
                (float)round(fmod(boundary.angle - first->angle + 720, 180) * rule->angles / 180);
    }
}

static double *means_of(const pc_rule *rule, int network, int location) {
    return rule->means + ((size_t)network * rule->locations + location) * rule->size;
}

static void start_means(pc_rule *rule, const pc_learner_setup *setup, double activation_gain) {
    for (const pc_instruction *shown = setup->instructions; shown < setup->instructions + setup->instruction_count;
         shown++) {
        const float *zero = shown->inputs + rule->locations * rule->size, *one = zero + pc_shape_size(setup->input);
        double *means = means_of(rule, shown->network, shown->location);
        for (int i = 0; i < rule->size; i++)
            means[i] = (pc_activation(activation_gain, zero[i]) + pc_activation(activation_gain, one[i])) / 2;
    }
}

pc_rule pc_rule_make(pc_rule_settings settings, double activation_gain, const pc_learner_setup *setup,
                     const float *readouts, int networks, pc_arena *arena) {
    const int angles = setup->layout.angles.count, size = pc_set_size(setup), locations = setup->layout.locations;
    pc_rule rule = {.settings = settings,
                    .angles = angles,
                    .size = size,
                    .locations = locations,
                    .readouts = networks,
                    .weights = PC_NEW(arena, double, (size_t)networks *size),
                    .gains = PC_NEW(arena, double, (size_t)locations *angles),
                    .turns = PC_NEW(arena, float, (size_t)networks *locations),
                    .means = PC_NEW(arena, double, (size_t)networks *locations *size),
                    .directions = PC_NEW(arena, double complex, angles),
                    .gated = PC_NEW(arena, double, size)};
    if (arena->failed)
        return rule;
    for (int i = 0; i < locations * angles; i++)
        rule.gains[i] = settings.initial_gain;
    for (int angle = 0; angle < angles; angle++)
        rule.directions[angle] = cexp(2 * M_PI * I * angle / angles);
    find_turns(&rule, setup, readouts);
    start_means(&rule, setup, activation_gain);
    return rule;
}

static const double *gate(const pc_rule *rule, pc_rule_input input) {
    const double *gains = rule->gains + input.location * rule->angles;
    const double *means = means_of(rule, input.network, input.location);
    /* A saved file could hold any number. */
    const int turn = (int)fmax(0, fmin(rule->turns[input.network * rule->locations + input.location], rule->angles));
    for (int angle = 0; angle < rule->angles; angle++) {
        const int seen = (angle + turn) % rule->angles;
        for (int row = 0; row < rule->size; row += rule->angles)
            rule->gated[row + angle] = gains[seen] * (input.activations[row + seen] - means[row + seen]);
    }
    return rule->gated;
}

double pc_rule_sum(const pc_rule *rule, pc_rule_input input) {
    const double *gated = gate(rule, input), *weights = rule->weights + input.readout * rule->size;
    double sum = 0;
    for (int i = 0; i < rule->size; i++)
        sum += weights[i] * gated[i];
    return sum;
}

void pc_rule_correct(pc_rule *rule, pc_rule_input input, double error) {
    const double *means = means_of(rule, input.network, input.location);
    double power = least_power;
    for (int i = 0; i < rule->size; i++)
        power += (input.activations[i] - means[i]) * (input.activations[i] - means[i]);
    pc_reweight(rule->settings.rate * error / power, gate(rule, input), rule->size,
                rule->weights + input.readout * rule->size);
}

/* An orientation's gain grows with its nearness to what is shown, by as much as that has one clear orientation. */
void pc_rule_adapt(pc_rule *rule, pc_rule_input input, double averaging) {
    double *means = means_of(rule, input.network, input.location);
    double *gains = rule->gains + input.location * rule->angles, all = 0;
    double complex shown = 0;
    for (int row = 0; row < rule->size; row += rule->angles)
        for (int angle = 0; angle < rule->angles; angle++) {
            const double activation = input.activations[row + angle];
            means[row + angle] += averaging * (activation - means[row + angle]);
            shown += activation * rule->directions[angle];
            all += activation;
        }
    const double strength = cabs(shown);
    for (int angle = 0; strength > 0 && angle < rule->angles; angle++) {
        const double cosine_squared = (1 + creal(shown * conj(rule->directions[angle])) / strength) / 2;
        const double nearness = cosine_squared * cosine_squared;
        const double growth = nearness * (1 - gains[angle]);
        const double loss = rule->settings.competition * (1 - nearness) * gains[angle];
        gains[angle] += rule->settings.gain_rate * strength / all * (growth - loss);
    }
}

void pc_rule_arrays(const pc_rule *rule, pc_arena *arena, pc_arrays *list) {
    const pc_array all[] = {
        {.name = "rule",
         .data = rule->weights,
         .doubles = true,
         .rank = 3,
         .extents = {rule->readouts, rule->size / rule->angles, rule->angles}},
        {.name = "gains", .data = rule->gains, .doubles = true, .rank = 2, .extents = {rule->locations, rule->angles}},
        {.name = "usual_activations",
         .data = rule->means,
         .doubles = true,
         .rank = 3,
         .extents = {rule->readouts, rule->locations, rule->size}},
        {.name = "turns", .data = rule->turns, .rank = 2, .extents = {rule->readouts, rule->locations}}};
    for (int i = 0; i < PC_COUNT(all); i++)
        pc_arrays_add(list, all[i], arena);
}
