#include "results/formulas/inference.h"

#include <math.h>

#include "analysis/statistics/ranks.h"

/* Cuts the samples down to the observers that all of them have, if any observer is in more than one. */
static pc_inference match_observers(const pc_sample *samples, int count, pc_reals *matched, pc_arena *arena) {
    pc_inference found = {.test = pc_no_test, .corrected_p = NAN};
    int *next = PC_NEW(arena, int, count), complete = 0;
    double *common = PC_NEW(arena, double, (size_t)count *samples[0].values.count);
    bool known = next && common;
    for (int i = 0; i < count; i++) {
        matched[i] = samples[i].values;
        known &= samples[i].observers != NULL;
    }
    while (known) {
        int lowest = -1, holders = 0;
        for (int i = 0; i < count; i++)
            if (next[i] < samples[i].values.count && (lowest < 0 || samples[i].observers[next[i]] < lowest))
                lowest = samples[i].observers[next[i]];
        if (lowest < 0)
            break;
        for (int i = 0; i < count; i++)
            if (next[i] < samples[i].values.count && samples[i].observers[next[i]] == lowest) {
                next[i]++;
                holders++;
            }
        for (int i = 0; holders == count && i < count; i++)
            common[(size_t)i * samples[0].values.count + complete] = samples[i].values.values[next[i] - 1];
        found.repeated |= holders > 1;
        found.left_out += holders < count;
        complete += holders == count;
    }
    for (int i = 0; found.repeated && i < count; i++)
        matched[i] = (pc_reals){common + (size_t)i * samples[0].values.count, complete};
    found.left_out = found.repeated ? found.left_out : 0;
    return found;
}

static pc_reals differences(const pc_reals pair[2], pc_arena *arena) {
    double *gaps = PC_NEW(arena, double, pair[0].count);
    for (int k = 0; gaps && k < pair[0].count; k++) {
        const double a = pair[0].values[k], b = pair[1].values[k];
        gaps[k] = fabs(a - b) > 1e-12 * fabs(a) ? a - b : 0; /* sums in another order round differently */
    }
    return (pc_reals){gaps, gaps ? pair[0].count : 0};
}

pc_inference pc_compare_means(const pc_sample pair[2], pc_arena *arena) {
    pc_reals matched[2];
    pc_inference found = match_observers(pair, 2, matched, arena);
    found.test = found.repeated ? pc_t_test_one(differences(matched, arena)) : pc_t_test(matched[0], matched[1], false);
    return found;
}

pc_inference pc_compare_ranks(const pc_sample pair[2], pc_arena *arena) {
    pc_reals matched[2];
    pc_inference found = match_observers(pair, 2, matched, arena);
    found.test = found.repeated ? pc_signed_rank(differences(matched, arena), arena)
                                : pc_rank_sum(matched[0], matched[1], arena);
    return found;
}

pc_inference pc_compare_levels(const pc_sample *samples, int count, pc_arena *arena) {
    pc_reals *matched = PC_NEW(arena, pc_reals, count);
    if (!matched || count < 2)
        return (pc_inference){.test = pc_no_test, .corrected_p = NAN};
    pc_inference found = match_observers(samples, count, matched, arena);
    found.test =
        found.repeated ? pc_repeated_anova(matched, count, &found.corrected_p, arena) : pc_anova(matched, count);
    return found;
}
