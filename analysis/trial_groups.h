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

/* Puts a group's blocks in the order of their numbers, and refuses a number that repeats. */
percept_status pc_group_sort(pc_trial_group *group, percept_error *err);

/* The groups of a set whose labels differ only in some columns. */
typedef struct {
    int *members, count;
} pc_family;

typedef struct {
    pc_family *items;
    int count;
    int *of_group;
} pc_families;

/* `free_columns` has a bit for each of those columns. The arena is marked if memory runs out. */
pc_families pc_families_of(const pc_trial_set *set, unsigned free_columns, pc_arena *arena);

/* Sorts the groups, after which none can be found, and appends a warning for labels that look like slips. */
void pc_grouping_finish(pc_grouping *grouping, pc_names names, pc_text *warnings);

#endif
