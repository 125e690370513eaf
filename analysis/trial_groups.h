/* Sorting rows into groups by their labels. Start from `pc_grouping grouping = {arena, columns}`. */
#ifndef PERCEPT_ANALYSIS_TRIAL_GROUPS_H
#define PERCEPT_ANALYSIS_TRIAL_GROUPS_H

#include "analysis/trials.h"

typedef struct {
    pc_arena *arena;
    int columns;
    pc_trial_group *groups;
    int count;
    int *slots; /* a hash table of positions in `groups`, from 1 */
    size_t slot_count;
} pc_grouping;

/* The group with these labels, which are copied if it is new. Valid until the next call; NULL if memory ran out. */
pc_trial_group *pc_grouping_find(pc_grouping *grouping, const char *const *labels);

/* Sorts the groups, after which none can be found, and appends a warning for labels that look like slips. */
void pc_grouping_finish(pc_grouping *grouping, pc_names names, pc_text *warnings);

#endif
