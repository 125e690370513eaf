#include "results/formulas/facets.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/suggest.h"

const char pc_series_facet[] = "\ttest", pc_level_kind_facet[] = "\tlevel";

static const char *const fixed_facets[] = {"phase", "step", "condition", "at", pc_series_facet, pc_level_kind_facet};

bool pc_facet_is_setting(const pc_study *study, const char *facet) {
    return pc_names_find((pc_names){fixed_facets, PC_COUNT(fixed_facets)}, facet) < 0 &&
           pc_study_factor(study, facet) < 0 && strcmp(facet, pc_test_facet(study)) != 0;
}

/* As keys in an experiment file are compared. */
static bool is_key(const char *key, const char *facet) {
    for (; *key && *facet; key++, facet++)
        if (*key != (*facet == '-' ? '_' : tolower((unsigned char)*facet)))
            return false;
    return *key == *facet;
}

static const pc_param *find_setting(const pc_group_description *group, const char *facet) {
    if (!strncasecmp(facet, "stimulus.", strlen("stimulus.")))
        facet += strlen("stimulus.");
    for (const pc_param *param = group->stimulus; param && param->name; param++)
        if (is_key(param->name, facet))
            return param;
    return NULL;
}

percept_status pc_facet_check(const pc_study *study, const char *facet, percept_error *err) {
    if (*facet != '\t' && (!pc_facet_is_setting(study, facet) || is_key("network", facet)))
        return PERCEPT_OK;
    for (int group = 0; group < study->group_count; group++)
        if (find_setting(&study->groups[group], facet))
            return PERCEPT_OK;
    pc_suggestion suggestion = {.given = facet};
    for (int i = 0; fixed_facets[i] != pc_series_facet; i++)
        pc_suggest(&suggestion, fixed_facets[i]);
    pc_suggest(&suggestion, pc_test_facet(study));
    for (int f = 0; f < study->factor_count; f++)
        pc_suggest(&suggestion, study->factors[f].name);
    pc_suggest(&suggestion, "network");
    for (const pc_param *param = study->groups->stimulus; param && param->name; param++)
        pc_suggest(&suggestion, param->name);
    return pc_refuse_unknown(&suggestion, "factor or setting", err);
}

static const char *plain_setting(const pc_group_description *group, int condition, const char *facet, pc_arena *arena) {
    const pc_param *param = find_setting(group, facet);
    pc_text value = {0};
    if (param)
        pc_param_value(param, group->conditions[condition].settings, &value);
    else if (is_key("network", facet))
        pc_text_printf(&value, "%d", group->conditions[condition].network);
    return pc_text_keep_or_empty(&value, arena);
}

static const char *setting_of(const pc_study *study, const pc_key *key, const char *facet, pc_arena *arena) {
    const pc_group_description *group = &study->groups[key->group];
    if (key->condition == study->conditions.count)
        return "";
    const pc_indices members = group->conditions[key->condition].members;
    const char *value = plain_setting(group, members.values[0], facet, arena);
    for (int m = 1; m < members.count; m++)
        if (strcmp(value, plain_setting(group, members.values[m], facet, arena)) != 0)
            return "";
    return value;
}

const char *pc_cell_facet(const pc_study *study, const pc_cell *cell, const char *facet, pc_arena *arena) {
    const pc_key *key = &cell->key;
    const int factor = pc_study_factor(study, facet);
    if (factor >= 0)
        return pc_group_level(study, key->group, factor);
    if (!strcmp(facet, "phase"))
        return pc_key_phase(study, key);
    if (!strcmp(facet, "condition"))
        return pc_key_condition(study, key);
    if (!strcmp(facet, pc_test_facet(study)))
        return pc_key_test(study, key);
    if (facet == pc_series_facet)
        return cell->series >= 0 && cell->series < study->tests.count ? study->tests.values[cell->series] : "";
    if (facet == pc_level_kind_facet)
        return cell->level_kind;
    const bool is_step = !strcmp(facet, "step");
    if (!is_step && strcmp(facet, "at") != 0)
        return setting_of(study, key, facet, arena);
    const char *number = pc_arena_printf(arena, "%.12g", is_step ? key->step : key->at);
    return number ? number : "";
}

typedef enum { AS_KEY, AS_VALUES, AS_LABEL } wording;

/* False if the cell lacks one of the settings. */
static bool describe(const pc_study *study, const pc_cell *cell, pc_names facets, wording as, pc_arena *arena,
                     pc_text *text) {
    pc_text_clear(text);
    for (int i = 0; i < facets.count; i++) {
        const char *facet = facets.values[i], *value = pc_cell_facet(study, cell, facet, arena);
        if (!*value && pc_facet_is_setting(study, facet))
            return false;
        if (i > 0)
            pc_text_add(text, as == AS_KEY ? "\n" : ", ");
        if (as == AS_LABEL && (facet == pc_series_facet || isdigit((unsigned char)value[strspn(value, "x-.")])))
            pc_text_printf(text, "%s = ", facet == pc_series_facet ? "test" : facet);
        pc_text_add(text, value);
    }
    return true;
}

int pc_parts_find(pc_parts parts, const char *key) {
    for (int i = parts.count - 1; i >= 0; i--)
        if (!strcmp(parts.items[i].key, key))
            return i;
    return -1;
}

bool pc_part_number(const pc_part *part, double *number) {
    return pc_parse_real(part->key + (*part->key == 'x'), number);
}

bool pc_parts_are_numbers(pc_parts parts) {
    for (const pc_part *part = parts.items; part < parts.items + parts.count; part++)
        if (!pc_part_number(part, &(double){0}) || (*part->key == 'x') != (*parts.items->key == 'x'))
            return false;
    return true;
}

/* A group that skips a phase must not put it last. */
static int by_phase(const void *left, const void *right) {
    return ((const pc_part *)left)->cells.items[0]->key.phase - ((const pc_part *)right)->cells.items[0]->key.phase;
}

static int by_number(const void *left, const void *right) {
    double a = 0, b = 0;
    pc_part_number(left, &a);
    pc_part_number(right, &b);
    return (a > b) - (a < b);
}

pc_parts pc_split(const pc_study *study, pc_cells cells, pc_names facets, pc_arena *arena) {
    pc_parts parts = {0};
    pc_text text = {0};
    for (int i = 0; i < cells.count && !arena->failed; i++) {
        if (!describe(study, cells.items[i], facets, AS_KEY, arena, &text))
            continue;
        int place = pc_parts_find(parts, pc_text_string(&text));
        if (place < 0) {
            pc_part part = {.key = pc_arena_strdup(arena, pc_text_string(&text))};
            describe(study, cells.items[i], facets, AS_VALUES, arena, &text);
            part.values = pc_arena_strdup(arena, pc_text_string(&text));
            describe(study, cells.items[i], facets, AS_LABEL, arena, &text);
            part.label = pc_arena_strdup(arena, pc_text_string(&text));
            if (!(parts.items = pc_arena_grow(arena, parts.items, parts.count, sizeof part)))
                break;
            place = parts.count++;
            parts.items[place] = part;
        }
        pc_cells_add(&parts.items[place].cells, cells.items[i], arena);
    }
    arena->failed |= text.failed;
    pc_text_free(&text);
    if (arena->failed)
        return (pc_parts){0};
    if (parts.count > 1 && facets.count == 1 && pc_facet_is_setting(study, facets.values[0]) &&
        pc_parts_are_numbers(parts))
        qsort(parts.items, parts.count, sizeof *parts.items, by_number);
    if (parts.count > 1 && facets.count == 1 && !strcmp(facets.values[0], "phase"))
        qsort(parts.items, parts.count, sizeof *parts.items, by_phase);
    return parts;
}

pc_parts pc_split_by(const pc_study *study, pc_cells cells, const char *facet, pc_arena *arena) {
    return pc_split(study, cells, (pc_names){&facet, 1}, arena);
}

pc_names pc_factor_facets(const pc_study *study, const char *last, pc_arena *arena) {
    const char **names = PC_NEW(arena, const char *, study->factor_count);
    if (!names)
        return (pc_names){0};
    for (int f = 0; f < study->factor_count; f++)
        names[f] = study->factors[f].name;
    const pc_names factors = {names, study->factor_count};
    return last ? pc_facets_with(factors, last, arena) : factors;
}

pc_names pc_facets_with(pc_names facets, const char *last, pc_arena *arena) {
    const char **names = PC_NEW(arena, const char *, facets.count + 1);
    if (!names)
        return (pc_names){0};
    for (int i = 0; i < facets.count; i++)
        names[i] = facets.values[i];
    names[facets.count] = last;
    return (pc_names){names, facets.count + 1};
}
