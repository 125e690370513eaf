#include "results/select.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/suggest.h"
#include "core/text.h"

void pc_cells_add(pc_cells *cells, const pc_cell *cell, pc_arena *arena) {
    const pc_cell **items = pc_arena_grow(arena, cells->items, cells->count, sizeof(const pc_cell *));
    if (items) {
        cells->items = items;
        items[cells->count++] = cell;
    }
}

static const char *condition_setting(const pc_study *study, const char *condition, const char *key) {
    const size_t length = strcspn(condition, "/");
    for (int c = 0; c < study->condition_count; c++) {
        const pc_condition_description *described = &study->conditions[c];
        const int index = pc_names_find(described->keys, key);
        if (index >= 0 && strlen(described->name) == length && !strncmp(described->name, condition, length))
            return described->values.values[index];
    }
    return "";
}

const char *pc_cell_facet(const pc_study *study, const pc_cell *cell, const char *facet, pc_arena *arena) {
    const int factor = pc_study_factor(study, facet);
    if (factor >= 0)
        return pc_group_level(study, cell->key.group, factor);
    if (!strcmp(facet, "phase"))
        return cell->key.phase;
    if (!strcmp(facet, "condition"))
        return cell->key.condition;
    if (strcmp(facet, "step") != 0 && strcmp(facet, "at") != 0)
        return condition_setting(study, cell->key.condition, facet);
    const char *number = pc_arena_printf(arena, "%.12g", *facet == 's' ? cell->key.step : cell->key.at);
    return number ? number : "";
}

/* A number matches the same number however it is written, or a range "FROM..TO" that holds it. */
static bool fits(const char *value, const char *wanted) {
    if (!strcmp(value, wanted))
        return true;
    const char *dots = strstr(wanted, "..");
    char start[32];
    snprintf(start, sizeof start, "%.*s", dots ? (int)(dots - wanted) : (int)sizeof start, wanted);
    double number, from, to;
    return pc_parse_real(value, &number) && pc_parse_real(start, &from) &&
           pc_parse_real(dots ? dots + 2 : wanted, &to) && from <= number && number <= to;
}

static bool matches(const pc_study *study, const pc_selector *selector, const pc_cell *cell, pc_arena *arena) {
    if (strcmp(cell->key.measure, selector->measure) != 0)
        return false;
    for (int i = 0; i < selector->count; i++) {
        const char *value = pc_cell_facet(study, cell, selector->facets[i], arena);
        bool any = false;
        for (int j = 0; j < selector->count && !any; j++)
            any = !strcmp(selector->facets[i], selector->facets[j]) && fits(value, selector->values[j]);
        if (!any)
            return false;
    }
    return true;
}

static bool competes(const pc_key *a, const pc_key *b, pc_history history) {
    return a->at == b->at && !strcmp(a->condition, b->condition) &&
           (history == PC_LAST_STEP || !strcmp(a->phase, b->phase)) &&
           (history != PC_PHASE_BOUNDS || (a->step == 0) == (b->step == 0));
}

pc_history pc_selector_history(const pc_selector *selector) {
    int steps = 0;
    for (int i = 0; i < selector->count; i++)
        if (!strcmp(selector->facets[i], "step"))
            steps += strstr(selector->values[i], "..") ? 2 : 1;
    const bool phases = pc_names_find((pc_names){selector->facets, selector->count}, "phase") >= 0;
    return steps > 1 ? PC_EVERY_STEP : phases ? PC_PHASE_ENDS : PC_LAST_STEP;
}

pc_history pc_history_for(const pc_names *lists, int count) {
    bool phase = false, step = false;
    for (int i = 0; i < count; i++) {
        phase |= pc_names_find(lists[i], "phase") >= 0;
        step |= pc_names_find(lists[i], "step") >= 0;
    }
    return phase ? (step ? PC_PHASE_BOUNDS : PC_PHASE_ENDS) : step ? PC_EVERY_STEP : PC_LAST_STEP;
}

pc_cells pc_select(const pc_data *data, const pc_selector *selector, pc_history history, const bool *groups,
                   pc_arena *arena) {
    pc_cells cells = {0};
    for (int group = 0; group < data->study->group_count; group++) {
        const int start = cells.count;
        for (const pc_cell *cell = !groups || groups[group] ? data->first[group] : NULL; cell; cell = cell->next) {
            if (!matches(data->study, selector, cell, arena))
                continue;
            int place = history == PC_EVERY_STEP ? cells.count : start;
            while (place < cells.count && !competes(&cell->key, &cells.items[place]->key, history))
                place++;
            if (place == cells.count)
                pc_cells_add(&cells, cell, arena);
            else if (pc_key_is_later(data->study, &cell->key, &cells.items[place]->key))
                cells.items[place] = cell;
        }
    }
    return cells;
}

pc_cells pc_select_measure(const pc_data *data, const char *measure, pc_history history, pc_arena *arena) {
    return pc_select(data, &(pc_selector){measure}, history, NULL, arena);
}

pc_reals pc_cells_sample(const pc_data *data, pc_cells cells, pc_arena *arena) {
    const int observers = data->study->observers;
    double *values = PC_NEW(arena, double, (size_t)cells.count *observers);
    int count = 0;
    for (int i = 0; values && i < cells.count; i++)
        for (int k = 0; k < observers; k++)
            count += !isnan(values[count] = pc_cell_value(cells.items[i], k));
    return (pc_reals){values, count};
}

static void describe(const pc_study *study, const pc_cell *cell, pc_names facets, bool named, pc_arena *arena,
                     pc_text *text) {
    pc_text_clear(text);
    for (int i = 0; i < facets.count; i++) {
        const char *value = pc_cell_facet(study, cell, facets.values[i], arena);
        pc_text_add(text, i ? ", " : "");
        if (named && isdigit((unsigned char)value[strspn(value, "x-.")]))
            pc_text_printf(text, "%s = ", facets.values[i]);
        pc_text_add(text, value);
    }
}

int pc_parts_find(pc_parts parts, const char *values) {
    for (int i = parts.count - 1; i >= 0; i--)
        if (!strcmp(parts.items[i].values, values))
            return i;
    return -1;
}

pc_parts pc_split(const pc_study *study, pc_cells cells, pc_names facets, pc_arena *arena) {
    pc_parts parts = {0};
    pc_text text = {0};
    for (int i = 0; i < cells.count && !arena->failed; i++) {
        describe(study, cells.items[i], facets, false, arena, &text);
        int place = pc_parts_find(parts, pc_text_string(&text));
        if (place < 0) {
            pc_part part = {pc_arena_strdup(arena, pc_text_string(&text))};
            describe(study, cells.items[i], facets, true, arena, &text);
            part.label = pc_arena_strdup(arena, pc_text_string(&text));
            if (!(parts.items = pc_arena_grow(arena, parts.items, parts.count, sizeof part)))
                break;
            parts.items[place = parts.count++] = part;
        }
        pc_cells_add(&parts.items[place].cells, cells.items[i], arena);
    }
    arena->failed |= text.failed;
    pc_text_free(&text);
    return arena->failed ? (pc_parts){0} : parts;
}

pc_parts pc_split_by(const pc_study *study, pc_cells cells, const char *facet, pc_arena *arena) {
    return pc_split(study, cells, (pc_names){&facet, 1}, arena);
}

pc_names pc_factor_facets(const pc_study *study, const char *last, pc_arena *arena) {
    const char **names = PC_NEW(arena, const char *, study->factor_count + 1);
    if (!names)
        return (pc_names){0};
    for (int f = 0; f < study->factor_count; f++)
        names[f] = study->factors[f].name;
    names[study->factor_count] = last;
    return (pc_names){names, study->factor_count + (last != NULL)};
}
