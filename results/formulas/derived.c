#include "results/formulas/derived.h"

#include <math.h>
#include <string.h>

#include "results/formulas/formula.h"

static pc_cell *find_stored(const pc_data *data, int group, const char *measure) {
    pc_cell *cell = data->first[group];
    while (cell && strcmp(cell->key.measure, measure) != 0)
        cell = cell->next;
    return cell;
}

/* Each observer's own cells are averaged. A formula that gives one number gives it to all. */
static pc_cell *add_cell(pc_data *data, int group, const char *measure, pc_value value, pc_arena *work) {
    const pc_study *study = data->study;
    pc_key key = {.group = group,
                  .phase = study->phases.count - 1,
                  .condition = study->conditions.count,
                  .test = -1,
                  .measure = measure};
    while (key.phase > 0 && pc_group_steps(study, group, key.phase) == 0)
        key.phase--;
    key.step = pc_group_steps(study, group, key.phase);
    pc_cell *cell = pc_data_cell(data, key);
    if (!cell)
        return NULL;
    cell->unreached = true;
    const double for_all = pc_value_mean(study, value, work);
    for (int k = 0; k < study->observers; k++) {
        double sum = 0;
        for (int row = 0; row < value.cells.count; row++)
            sum += value.numbers[row * study->observers + k];
        const double mean = value.cells.count ? sum / value.cells.count : for_all;
        if (!isfinite(mean) && data->stopped[group * study->observers + k])
            continue;
        cell->values[k] = isfinite(mean) ? mean : INFINITY;
        cell->unreached = false;
    }
    return cell;
}

/* Gives what the evidence had to say, in the data's arena, and whether the group has the measure. */
static bool derive(pc_data *data, const pc_derived_measure *measure, int group, const char **notes, pc_arena *work) {
    bool *groups = PC_NEW(work, bool, data->study->group_count);
    if (!groups)
        return false;
    groups[group] = true;
    pc_evidence evidence = pc_evidence_start(data, groups, work);
    const pc_value value = pc_formula_evaluate(measure->formula, (pc_value){0}, &evidence);
    const bool of_group = value.cells.count == 0 || value.of_groups;
    if (value.count && of_group)
        pc_evidence_note(&evidence, "%s is one number for a whole group, so it has no error and no test",
                         measure->name);
    *notes = pc_arena_strdup(data->arena, evidence.notes ? pc_text_string(evidence.notes) : "");
    pc_cell *cell = find_stored(data, group, measure->name);
    if (!cell && value.count && !evidence.mixed)
        cell = add_cell(data, group, measure->name, value, work);
    if (!cell)
        return false;
    cell->of_group = of_group;
    cell->sources = pc_evidence_cells(&evidence, data->arena);
    cell->notes = *notes;
    cell->unnamed_threshold = evidence.unnamed_threshold;
    return true;
}

percept_status pc_derive_measures(pc_data *data, pc_text *warnings, percept_error *err) {
    const pc_study *study = data->study;
    for (const pc_derived_measure *measure = study->derived; measure < study->derived + study->derived_count;
         measure++) {
        const char *notes = NULL;
        bool given = false;
        for (int group = 0; group < study->group_count && !data->arena->failed; group++) {
            pc_arena work = {0};
            const bool has = derive(data, measure, group, &notes, &work);
            data->arena->failed |= work.failed;
            pc_arena_free(&work);
            if (has && notes && *notes)
                pc_text_line(warnings, "in the measure '%s', %s", measure->name, notes);
            given |= has;
        }
        if (!given && notes)
            pc_text_line(warnings, "the measure '%s' has no value, since within one group %s", measure->name, notes);
    }
    return data->arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

percept_status pc_data_complete(pc_data *data, percept_error *err) {
    pc_text *warnings = pc_text_in(data->arena); /* a run's report gives those */
    if (!warnings)
        return pc_no_memory(err);
    return pc_data_add_unreached(data, err) ? pc_failed(err) : pc_derive_measures(data, warnings, err);
}
