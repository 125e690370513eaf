#include "results/tables/study.h"

#include <string.h>

#include "core/text.h"

int pc_study_factor(const pc_study *study, const char *name) {
    for (int f = 0; f < study->factor_count; f++)
        if (!strcmp(study->factors[f].name, name))
            return f;
    return -1;
}

const char *pc_study_notice(const pc_study *study) {
    for (int group = 0; group < study->group_count; group++)
        if (study->groups[group].notice)
            return study->groups[group].notice;
    return NULL;
}

const char *pc_test_facet(const pc_study *study) {
    static const char *const names[] = {"test",      "test_",      "test__",      "test___",     "test____",
                                        "test_____", "test______", "test_______", "test________"};
    int free_name = 0;
    while (free_name + 1 < PC_COUNT(names) && pc_study_factor(study, names[free_name]) >= 0)
        free_name++;
    return names[free_name];
}

const char *pc_group_label(const pc_study *study, int group, pc_arena *arena) {
    pc_text label = {0};
    for (int f = 0; f < study->factor_count; f++)
        pc_text_printf(&label, "%s%s = %s", f ? ", " : "", study->factors[f].name, pc_group_level(study, group, f));
    return pc_text_keep(&label, arena);
}

static pc_group_set set_around(const pc_study *study, unsigned named, int group, pc_arena *arena) {
    const int factors = study->factor_count;
    bool *alike = PC_NEW(arena, bool, study->group_count);
    pc_text label = {0};
    for (int other = 0; alike && other < study->group_count; other++)
        alike[other] = true;
    for (int f = 0; alike && f < factors; f++) {
        if (!study->factors[f].separate || named >> f & 1)
            continue;
        pc_text_printf(&label, " [%s = %s]", study->factors[f].name, pc_group_level(study, group, f));
        for (int other = 0; other < study->group_count; other++)
            alike[other] &= study->group_levels[other * factors + f] == study->group_levels[group * factors + f];
    }
    return (pc_group_set){.groups = alike, .label = pc_text_keep(&label, arena)};
}

int pc_separate_groups(const pc_study *study, unsigned named, pc_group_set **sets, pc_arena *arena) {
    *sets = PC_NEW(arena, pc_group_set, study->group_count);
    int count = 0;
    for (int group = 0; !arena->failed && group < study->group_count; group++) {
        bool placed = false;
        for (int i = 0; i < count && !placed; i++)
            placed = (*sets)[i].groups && (*sets)[i].groups[group];
        if (!placed)
            (*sets)[count++] = set_around(study, named, group, arena);
    }
    return arena->failed ? 0 : count;
}

const pc_measure_info *pc_measure_find(const pc_study *study, const char *name) {
    const pc_measure_info *info = study->measures;
    while (info->name && strcmp(info->name, name) != 0)
        info++;
    return info->name ? info : NULL;
}

const char *pc_measure_label(const pc_study *study, const char *measure, pc_arena *arena) {
    if (!strcmp(measure, "threshold") && *study->level_unit)
        return pc_arena_printf(arena, "threshold (%s)", study->level_unit);
    if (pc_measure_find(study, measure))
        return pc_measure_find(study, measure)->label;
    char *words = pc_arena_strdup(arena, measure);
    for (char *at = words; at && (at = strchr(at, '_'));)
        *at = ' ';
    return words;
}
