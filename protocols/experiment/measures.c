#include "protocols/experiment/measures.h"

#include <string.h>

#include "learning/learners.h"
#include "protocols/methods/methods.h"
#include "protocols/methods/score.h"
#include "protocols/trials/phases.h"
#include "protocols/trials/samples.h"

enum { MOST_MEASURES = 128, MOST_ILLUSTRATORS = 32 };

static void add_new(pc_measure_info *all, const pc_measure_info *list) {
    for (const pc_measure_info *info = list; all && info && info->name; info++) {
        int place = 0;
        while (all[place].name && strcmp(all[place].name, info->name) != 0)
            place++;
        if (info->label && place + 1 < MOST_MEASURES)
            all[place] = *info;
    }
}

const pc_measure_info *pc_measures_all(pc_arena *arena) {
    pc_measure_info *all = PC_NEW(arena, pc_measure_info, MOST_MEASURES);
    for (int i = 0; pc_test_methods[i]; i++)
        add_new(all, pc_test_methods[i]->measures);
    add_new(all, pc_detection_measures);
    add_new(all, pc_reward_measures);
    add_new(all, pc_practice_method.measures);
    for (int i = 0; pc_learner_types[i]; i++)
        add_new(all, pc_learner_types[i]->measures);
    return all;
}

static bool is_recorded(const pc_study *study, const char *measure) {
    for (const pc_group_description *group = study->groups; group < study->groups + study->group_count; group++)
        for (const pc_test_description *test = group->tests; test < group->tests + group->test_count; test++)
            for (int i = 0; i < test->measure_count; i++)
                if (!strcmp(test->measures[i].name, measure))
                    return true;
    return false;
}

const pc_measure_info *pc_measures_of_study(const pc_study *study, const pc_node *own, pc_arena *arena) {
    pc_measure_info *kept = PC_NEW(arena, pc_measure_info, MOST_MEASURES);
    int count = 0;
    for (const pc_measure_info *info = pc_measures_all(arena); kept && info && info->name; info++)
        if (!info->later || !pc_node_child(own, info->name) || is_recorded(study, info->name))
            kept[count++] = *info;
    return kept;
}

pc_names pc_measures_of_test(const pc_design *design, const pc_test_design *test, pc_arena *arena) {
    const pc_test_method *method = test->method;
    const pc_measure_info *lists[] = {method->measures ? method->measures : design->learner->measures,
                                      method->next && test->settings.d_prime ? pc_detection_measures : NULL};
    const char **names = PC_NEW(arena, const char *, MOST_MEASURES);
    int count = 0;
    for (int i = 0; names && i < PC_COUNT(lists); i++)
        for (const pc_measure_info *info = lists[i]; info && info->name; info++)
            if (!method->omits || !method->omits(&test->settings, info->name))
                names[count++] = info->name;
    return (pc_names){names, count};
}

const pc_illustrator *pc_illustrators(pc_arena *arena) {
    pc_illustrator *all = PC_NEW(arena, pc_illustrator, MOST_ILLUSTRATORS);
    if (!all)
        return NULL;
    int count = 0;
    for (int i = 0; pc_test_methods[i]; i++)
        if (pc_test_methods[i]->illustrate)
            all[count++] = pc_test_methods[i]->illustrate;
    all[count] = pc_illustrate_samples;
    return all;
}
