/* Reading people's trial files into groups of trials. docs/trial-files.md gives the rules. */
#ifndef PERCEPT_ANALYSIS_TRIALS_TRIALS_H
#define PERCEPT_ANALYSIS_TRIALS_TRIALS_H

#include "analysis/trials/groups.h"
#include "core/tables/table.h"

/* Columns are names or numbers from 1, and NULL where they are not used. */
typedef struct {
    pc_names files;
    pc_table_options table;
    bool skip_other_files; /* leave out the files that lack a column */
    const char *level;     /* without it every level is 0 */
    bool absolute;         /* drop the level's sign */
    const char *trial;     /* the trial's number */
    bool numbers_rows;     /* without that, a trial's number is its place among the rows */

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

/* Files that give no trial at all are refused. */
percept_status pc_trials_read(const pc_trial_query *query, pc_arena *arena, pc_trial_set *set, percept_error *err);

#endif
