#include "results/tables/study.h"

#include <string.h>

#include "core/text.h"

const pc_measure_info pc_measures[] = {
    {.name = "threshold", .label = "threshold", .meaning = "the level at which accuracy reaches the test's criterion"},
    {.name = "improvement",
     .label = "improvement (%)",
     .meaning = "100 (first threshold - threshold) / first threshold, for each observer"},
    {.name = "in_range",
     .label = "share in tested range",
     .meaning = "1 if the threshold lies among the tested levels and the answers beat chance, otherwise 0",
     .ceiling = 1},
    {.name = "accuracy",
     .label = "proportion correct",
     .meaning = "the proportion of a test's trials answered correctly",
     .ceiling = 1},
    {.name = "steps_to_goal",
     .label = "steps to reach the goal",
     .meaning = "the first tested step at which accuracy reached the test's goal"},
    {.name = "reward",
     .label = "reward",
     .meaning = "the mean reward of the training trials since the last record; 1 is a right answer",
     .ceiling = 1},
    {.name = "performance",
     .label = "best reward",
     .meaning = "the highest mean reward of any one step of the phase",
     .ceiling = 1},
    {.name = "final_reward",
     .label = "final reward",
     .meaning = "the mean reward of the phase's last 100 steps",
     .ceiling = 1},
    {.name = "similarity",
     .label = "correlation with input",
     .meaning = "the correlation of a trial's input with its representation",
     .floor = -1,
     .ceiling = 1},
    {.name = "reconstruction_error",
     .label = "reconstruction error",
     .meaning = "the mean absolute difference of inputs and reconstructions"},
    {.name = "cluster_agreement",
     .label = "adjusted Rand index",
     .meaning = "how well the reconstructions' k-means clusters match the classes",
     .floor = -1,
     .ceiling = 1},
    {.name = "cluster_radius",
     .label = "cluster radius",
     .meaning = "the mean, over clusters, of the distance from centre to farthest member"},
    {.name = "categorical_index",
     .label = "categorical index",
     .meaning =
         "(between - within) / (between + within), for mean distances between and within classes in the representation",
     .floor = -1,
     .ceiling = 1},
    {.name = "alignment",
     .label = "alignment (cosine)",
     .meaning = "the cosine of the hidden weights' summed active and passive changes",
     .floor = -1,
     .ceiling = 1},
    {.name = "correct",
     .label = "proportion correct",
     .meaning = "profile: the proportion correct at each level, from counts.csv",
     .table = PC_COUNTS,
     .ceiling = 1},
    {.name = "gain", .label = "Hebbian gain", .meaning = "profile: the gain at each position", .table = PC_PROFILES},
    {.name = "choice",
     .label = "proportion answered 1",
     .meaning = "profile: the proportion answered 1 at each level, negative for label 0",
     .table = PC_PROFILES,
     .ceiling = 1},
    {.name = "component_1",
     .label = "first component",
     .meaning = "profile: each reconstruction's first principal component",
     .table = PC_PROFILES},
    {.name = "component_2",
     .label = "second component",
     .meaning = "profile: its second principal component",
     .table = PC_PROFILES},
    {.name = "cluster", .label = "cluster", .meaning = "profile: its k-means cluster", .table = PC_PROFILES},
    {.name = "class", .label = "class", .meaning = "profile: its class", .table = PC_PROFILES},
    {NULL}};

int pc_study_factor(const pc_study *study, const char *name) {
    for (int f = 0; f < study->factor_count; f++)
        if (!strcmp(study->factors[f].name, name))
            return f;
    return -1;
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
            placed = (*sets)[i].groups[group];
        if (!placed)
            (*sets)[count++] = set_around(study, named, group, arena);
    }
    return arena->failed ? 0 : count;
}

const pc_measure_info *pc_measure_find(const char *name) {
    const pc_measure_info *info = pc_measures;
    while (info->name && strcmp(info->name, name) != 0)
        info++;
    return info->name ? info : NULL;
}

const char *pc_measure_label(const pc_study *study, const char *measure, pc_arena *arena) {
    if (!strcmp(measure, "threshold") && *study->level_unit)
        return pc_arena_printf(arena, "threshold (%s)", study->level_unit);
    if (pc_measure_find(measure))
        return pc_measure_find(measure)->label;
    char *words = pc_arena_strdup(arena, measure);
    for (char *at = words; at && (at = strchr(at, '_'));)
        *at = ' ';
    return words;
}
