#include "analysis/procedures/staircase.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"

percept_status pc_staircase_start(const percept_staircase_rule *rule, percept_staircase *staircase,
                                  percept_error *err) {
    if (!(rule->min <= rule->start && rule->start <= rule->max && isfinite(rule->start)))
        return pc_refuse(err, "a staircase's start (%g) must lie between its limits (%g and %g)", rule->start,
                         rule->min, rule->max);
    if (rule->down < 1 || rule->up < 1 || !(rule->step > 0 && rule->first_step > 0) ||
        !isfinite(rule->step + rule->first_step))
        return pc_refuse(err, "a staircase's steps, and its counts for down and up, must be positive");
    if (rule->early_reversals < 0 || rule->reversals <= rule->early_reversals)
        return pc_refuse(err, "a staircase needs more reversals (%d) than early reversals (%d)", rule->reversals,
                         rule->early_reversals);
    *staircase = (percept_staircase){.rule = *rule, .down_share = 1, .up_share = 1, .level = rule->start};
    return PERCEPT_OK;
}

percept_status percept_staircase_new(const percept_staircase_rule *rule, percept_staircase **staircase,
                                     percept_error *err) {
    percept_staircase started;
    if (pc_staircase_start(rule, &started, err))
        return pc_failed(err);
    if (!(*staircase = malloc(sizeof **staircase)))
        return pc_no_memory(err);
    **staircase = started;
    return PERCEPT_OK;
}

double percept_staircase_level(const percept_staircase *staircase) {
    return staircase->level;
}

void percept_staircase_answer(percept_staircase *staircase, bool correct) {
    const percept_staircase_rule *rule = &staircase->rule;
    if (percept_staircase_finished(staircase))
        return;
    const int sign = correct ? 1 : -1, direction = -sign;
    staircase->run = staircase->run * sign > 0 ? staircase->run + sign : sign;
    if (abs(staircase->run) < (correct ? rule->down : rule->up))
        return;
    staircase->run = 0;
    const double room = correct ? staircase->level - rule->min : rule->max - staircase->level;
    if (staircase->only_real_moves && room < 1e-6 * rule->step)
        return;
    if (direction == -staircase->direction && ++staircase->reversals > rule->early_reversals)
        staircase->reversal_sum += staircase->level;
    const double step = staircase->reversals < rule->early_reversals ? rule->first_step : rule->step;
    const double move = correct ? -step * staircase->down_share : step * staircase->up_share;
    staircase->level = fmin(rule->max, fmax(rule->min, staircase->level + move));
    staircase->direction = direction;
}

bool percept_staircase_finished(const percept_staircase *staircase) {
    return staircase->reversals >= staircase->rule.reversals;
}

double percept_staircase_threshold(const percept_staircase *staircase) {
    const int counted = staircase->reversals - staircase->rule.early_reversals;
    return counted > 0 ? staircase->reversal_sum / counted : NAN;
}

void percept_staircase_free(percept_staircase *staircase) {
    free(staircase);
}
