/* What the files of the trial reader share. Other code needs only analysis/trials/trials.h. */
#ifndef PERCEPT_ANALYSIS_TRIALS_READER_H
#define PERCEPT_ANALYSIS_TRIALS_READER_H

#include "analysis/trials/answer_codes.h"
#include "analysis/trials/checks.h"
#include "analysis/trials/groups.h"
#include "analysis/trials/trials.h"

typedef enum {
    PC_ROLE_LEVEL, /* or a measured value */
    PC_ROLE_RESPONSE,
    PC_ROLE_ANSWER,
    PC_ROLE_TRIAL,
    PC_ROLE_CORRECT,
    PC_ROLE_PROPORTION,
    PC_ROLE_TOTAL,
    PC_ROLE_INCORRECT,
    PC_ROLES
} pc_role;

enum { PC_UNUSED = -1, PC_FILE_NAME = -2, PC_PART_NAME = -3 }; /* in place of a column's index */
enum { PC_MOST_PERIODS = 4 };

/* The rows left out for one reason. */
typedef struct {
    long count;
    const char *first_place;
    pc_census values;
} pc_omission;

typedef struct {
    const pc_trial_query *query;
    pc_arena *arena;
    const char *columns[PC_ROLES];
    pc_filter *filters;
    pc_code_map map;

    /* Settled by the first file. */
    const char *by[PC_MAX_GROUP_COLUMNS], **by_names, *level_name;
    int session_columns, staircase_columns;
    pc_grouping grouping;

    /* Of the file being read. */
    pc_table table;
    int indices[PC_ROLES], by_indices[PC_MAX_GROUP_COLUMNS];
    int periods[PC_MOST_PERIODS], period_count; /* unused columns, such as "day", that a session should not span */
    pc_code_tally codes;
    pc_file_tally tally;

    uint64_t (*group_periods)[PC_MOST_PERIODS]; /* by a group's arrival, hashes of its first values there */
    long rows, used, trials, yeses, unanswered;
    pc_omission *filtered, lacking[PC_ROLES];
    pc_census noes, strays;
    pc_file_prints files_read;
    pc_text columns_used, warnings;
} pc_trial_reader;

/* Finds the query's columns in the open table, and notes which they are. */
percept_status pc_reader_find_columns(pc_trial_reader *reader, percept_error *err);

/* For a column that was given by a number, which may have been meant as a value: a hint that starts with "; ". */
const char *pc_reader_hint(const pc_trial_reader *reader, pc_role role);

percept_status pc_reader_take_row(pc_trial_reader *reader, percept_error *err);

#endif
