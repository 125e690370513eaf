#include "protocols/scoring/first_thresholds.h"

#include <string.h>

#include "core/suggest.h"

static bool is_threshold_in(const pc_cell *cell, int phase) {
    const pc_key *key = &cell->key;
    return key->table == PC_MEASURES && key->phase == phase && key->step <= 1 && !strcmp(key->measure, "threshold");
}

static bool is_first(const pc_data *data, const pc_cell *cell, int phase) {
    if (!is_threshold_in(cell, phase))
        return false;
    for (const pc_cell *other = data->first[cell->key.group]; other; other = other->next)
        if (is_threshold_in(other, phase) && other->key.condition == cell->key.condition &&
            other->key.step < cell->key.step)
            return false;
    return true;
}

static bool stands_for_people(const pc_experiment *e, const pc_cell *cell) {
    const pc_names wanted = e->people.conditions;
    const char *condition = pc_key_condition(&e->study, &cell->key);
    return cell->key.group == 0 && (wanted.count == 0 || pc_names_find(wanted, condition) >= 0);
}

static bool is_harder_when_higher(const pc_design *design, const pc_cell *cell) {
    if (cell->key.condition >= design->condition_names.count)
        return false;
    const int member = design->conditions[cell->key.condition].members.values[0];
    return design->source_conditions[design->conditions[member].source].higher_is_harder;
}

pc_first_thresholds pc_first_thresholds_of(const pc_experiment *experiment, const pc_data *data) {
    const pc_study *study = &experiment->study;
    const int phase = pc_names_find(study->phases, experiment->people.phase);
    pc_first_thresholds first = {.people = experiment->people.first_threshold, .known = experiment->people.known};
    double logs = 0, averaged = 0;
    for (int group = 0; group < study->group_count; group++) {

        for (const pc_cell *cell = data->first[group]; cell; cell = cell->next) {
            if (!is_first(data, cell, phase))
                continue;
            const pc_cell *in_range = pc_cell_beside(data, cell, "in_range");
            const bool counts = stands_for_people(experiment, cell);
            first.compared += counts;
            first.higher_is_harder |= counts && is_harder_when_higher(experiment->designs, cell);
            for (int k = 0; k < study->observers; k++) {
                first.count++;
                first.out_of_range += !in_range || in_range->values[k] != 1;
                if (counts && isfinite(cell->values[k]) && cell->values[k] > 0) {
                    logs += log(cell->values[k]);
                    averaged++;
                }
            }
        }
    }
    first.mean = averaged > 0 ? exp(logs / averaged) : NAN;
    return first;
}
