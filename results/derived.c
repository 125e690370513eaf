#include "results/derived.h"

#include <math.h>

#include "results/formula.h"

static pc_key last_step(const pc_data *data, int group) {
    const pc_cell *last = data->first[group];
    for (const pc_cell *cell = last; cell; cell = cell->next)
        last = pc_key_is_later(data->study, &cell->key, &last->key) ? cell : last;
    return last->key;
}

static percept_status derive(pc_data *data, const pc_derived_measure *measure, int group, pc_arena *work,
                             percept_error *err) {
    const int observers = data->study->observers;
    bool *groups = PC_NEW(work, bool, data->study->group_count);
    if (!groups)
        return pc_no_memory(err);
    groups[group] = true;
    pc_value value;
    if (pc_formula_evaluate(measure->formula, &(pc_formula_scope){data, groups, .arena = work}, &value, err))
        return pc_failed_at(err, "%s", measure->where);
    if (value.count == 0 || !data->first[group])
        return PERCEPT_OK;
    const pc_key last = last_step(data, group);
    pc_cell *cell = pc_data_cell(data, (pc_key){PC_MEASURES, group, last.step, last.phase, "all", measure->name});
    if (!cell)
        return pc_no_memory(err);
    /* Several cells are averaged within each observer. A formula that gives one number gives it to all. */
    const int stride = value.count % observers ? 1 : observers, terms = value.count / stride;
    for (int k = 0; k < observers; k++) {
        double sum = 0;
        for (int term = 0; term < terms; term++)
            sum += value.numbers[term * stride + k % stride];
        cell->values[k] = isfinite(sum) ? sum / terms : INFINITY;
    }
    return PERCEPT_OK;
}

percept_status pc_derive_measures(pc_data *data, percept_error *err) {
    percept_status status = PERCEPT_OK;
    for (int group = 0; !status && group < data->study->group_count; group++)
        for (int i = 0; !status && i < data->study->derived_count; i++) {
            pc_arena work = {0};
            status = derive(data, &data->study->derived[i], group, &work, err);
            pc_arena_free(&work);
        }
    return status;
}
