#include "results/study.h"

#include <string.h>

#include "core/text.h"

const pc_measure_info pc_measures[] = {
    {"threshold", "threshold", "the level at which accuracy reaches the test's criterion"},
    {"improvement", "improvement (%)", "100 (first threshold - threshold) / first threshold, for each observer"},
    {"in_range", "share in tested range", "1 if the threshold lies among the tested levels, otherwise 0"},
    {"accuracy", "proportion correct", "the proportion of a test's trials answered correctly"},
    {"steps_to_goal", "steps to reach the goal", "the first tested step at which accuracy reached the test's goal"},
    {"reward", "reward", "the mean reward of the training trials since the last record; 1 is a right answer"},
    {"performance", "best reward", "the highest mean reward of any one step of the phase"},
    {"final_reward", "final reward", "the mean reward of the phase's last 100 steps"},
    {"similarity", "correlation with input", "the correlation of a trial's input with its representation"},
    {"reconstruction_error", "reconstruction error", "the mean absolute difference of inputs and reconstructions"},
    {"cluster_agreement", "adjusted Rand index", "how well the reconstructions' k-means clusters match the classes"},
    {"cluster_radius", "cluster radius", "the mean, over clusters, of the distance from centre to farthest member"},
    {"categorical_index", "categorical index",
     "(between - within) / (between + within), for mean distances between and within classes in the representation"},
    {"alignment", "alignment (cosine)", "the cosine of the hidden weights' summed active and passive changes"},
    {"correct", "proportion correct", "profile: the proportion correct at each level, from counts.csv"},
    {"gain", "Hebbian gain", "profile: the gain at each position"},
    {"choice", "proportion answered 1", "profile: the proportion answered 1 at each level, negative for label 0"},
    {"component_1", "first component", "profile: each reconstruction's first principal component"},
    {"component_2", "second component", "profile: its second principal component"},
    {"cluster", "cluster", "profile: its k-means cluster"},
    {"class", "class", "profile: its class"},
    {NULL}};

int pc_study_factor(const pc_study *study, const char *name) {
    for (int f = 0; f < study->factor_count; f++)
        if (!strcmp(study->factors[f].name, name))
            return f;
    return -1;
}

const char *pc_group_label(const pc_study *study, int group, pc_arena *arena) {
    pc_text label = {0};
    for (int f = 0; f < study->factor_count; f++)
        pc_text_printf(&label, "%s%s = %s", f ? ", " : "", study->factors[f].name, pc_group_level(study, group, f));
    return pc_text_keep(&label, arena);
}

const char *pc_measure_label(const pc_study *study, const char *measure, pc_arena *arena) {
    if (!strcmp(measure, "threshold") && *study->level_unit)
        return pc_arena_printf(arena, "threshold (%s)", study->level_unit);
    for (const pc_measure_info *info = pc_measures; info->name; info++)
        if (!strcmp(info->name, measure))
            return info->label;
    char *words = pc_arena_strdup(arena, measure);
    for (char *at = words; at && (at = strchr(at, '_'));)
        *at = ' ';
    return words;
}
