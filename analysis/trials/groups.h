/* Groups of trials, known by their labels, and sorting rows into them. */
#ifndef PERCEPT_ANALYSIS_TRIALS_GROUPS_H
#define PERCEPT_ANALYSIS_TRIALS_GROUPS_H

#include "analysis/psychometric.h"
#include "core/number.h"
#include "core/text.h"

enum { PC_MAX_TRIAL_GROUPS = 1000000, PC_MAX_GROUP_COLUMNS = 16, PC_MAX_COUNT = 1000000000 };

typedef struct {
    const char **labels;   /* one for each column of `by` */
    percept_block *blocks; /* in the order of the files */
    double *numbers;       /* of the blocks, which they put in order, if the query has `trial` */
    int count;
    int arrival; /* the order in which the groups first appeared */
} pc_trial_group;

typedef struct {
    pc_names by; /* by name, even if they were given by number */
    const char *level_name;
    pc_trial_group *groups; /* sorted by their labels, numbers by size */
    int count;
    const char *account;   /* lines that say how many rows were used, how many left out and why, and what was guessed */
    size_t routine_length; /* of its first lines, which only say what was asked for; the rest are cautions */
    int session_columns, staircase_columns; /* how many of `by` those are */
} pc_trial_set;

static inline percept_trials pc_group_trials(const pc_trial_group *group) {
    return (percept_trials){group->blocks, group->count};
}

/* The sums of its answers, at no level. */
percept_block pc_group_total(const pc_trial_group *group);

/* `number` is NULL for a group without numbers. False if memory ran out. */
bool pc_group_add(pc_trial_group *group, percept_block block, const double *number, pc_arena *arena);

/* Like pc_text_keep, for lines with users' text in them, which must not carry escape sequences to a terminal. */
const char *pc_account_keep(pc_text *lines, pc_arena *arena);

double pc_set_lowest_level(const pc_trial_set *set);

/* One block for each level, in order. Empty if memory ran out. */
percept_trials pc_trials_pool(percept_trials trials, pc_arena *arena);

/* True if the labels are equal in all of `count` columns but `except`, which may be -1. */
bool pc_labels_match(const char *const *a, const char *const *b, int count, int except);

/* Start from one with only its arena and columns. */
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
} pc_siblings;

typedef struct {
    pc_siblings *items;
    int count;
    int *of_group;
} pc_sibling_sets;

/* `free_columns` has a bit for each of those columns. The arena is marked if memory runs out. */
pc_sibling_sets pc_sibling_sets_of(const pc_trial_set *set, unsigned free_columns, pc_arena *arena);

/* Sorts the groups, after which none can be found, and appends a warning for labels that look like slips. */
void pc_grouping_finish(pc_grouping *grouping, pc_names names, pc_text *warnings);

#endif
