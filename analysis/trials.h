/* Reading people's trial files into groups of trials. docs/trial-files.md gives the rules. */
#ifndef PERCEPT_ANALYSIS_TRIALS_H
#define PERCEPT_ANALYSIS_TRIALS_H

#include "analysis/psychometric.h"
#include "core/table.h"

enum { PC_MAX_GROUPS = 1000000, PC_MAX_GROUP_COLUMNS = 16, PC_MAX_COUNT = 1000000000 };

/* Columns are names or numbers from 1, and NULL where they are not used. */
typedef struct {
    pc_names files;
    pc_table_options table;
    bool skip_other_files; /* leave out the files that lack a column */
    const char *level;     /* without it every level is 0 */
    bool absolute;         /* drop the level's sign */
    const char *trial;     /* the trial's number */

    /* A row is a trial. It counts as yes if it equals `yes`, or the cell in the column `answer`, or else is true. */
    const char *response, *yes, *answer;
    pc_names map; /* lists of FROM=TO, which recode the responses first */
    /* Or a row is a block: `correct` or `proportion`, with `total`, `incorrect` or a number of `trials`. */
    const char *correct, *proportion, *total, *incorrect;
    int trials;
    /* Or it is a measurement, which becomes the level of a block with no trials. */
    const char *value;
    bool levels_suffice; /* a trial without an answer is kept, as such a block too */

    /* The columns that set groups apart, in this order. "file" and "sheet" are their names, unless columns have those.
     */
    pc_names by;
    const char *session, *staircase; /* each one column, or several with commas between */

    pc_names where;   /* COL=VALUE, or with !=, <, <=, > or >= */
    pc_names missing; /* more values that mean none */
} pc_trial_query;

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
    const char *account; /* lines that say how many rows were used, how many left out and why, and what was guessed */
    int session_columns, staircase_columns; /* how many of `by` those are */
} pc_trial_set;

/* Files that give no trial at all are refused. */
percept_status pc_trials_read(const pc_trial_query *query, pc_arena *arena, pc_trial_set *set, percept_error *err);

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

/* True if two cells are the same but for letter case or the spelling of a number or of true and false. */
bool pc_values_equal(const char *a, const char *b);

#endif
