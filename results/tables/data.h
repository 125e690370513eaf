/* A run's results in memory, and the tables that hold them on disk. A cell is one quantity across a group's observers.
 */
#ifndef PERCEPT_RESULTS_TABLES_DATA_H
#define PERCEPT_RESULTS_TABLES_DATA_H

#include "core/files/sink.h"
#include "core/tables/table.h"
#include "results/tables/series.h"

/* What identifies a cell. The phase, condition and test are positions in the study. */
typedef struct {
    pc_table_kind table;
    int group, phase, step;
    int condition;       /* the position after the last stands for "all" */
    int test;            /* -1 for a derived measure */
    const char *measure; /* counts have the measure "correct" */
    double at;           /* the level of a count, or the position in a profile */
} pc_key;

typedef struct {
    const struct pc_cell **items;
    int count;
} pc_cells;

typedef struct pc_cell {
    pc_key key;
    /* By observer. NaN where the observer has no row; infinity where it has a row but the value is undefined. */
    double *values;
    double *totals; /* for counts, whose values are the numbers correct */

    /* See results/tables/series.h. */
    int series;
    const char *scale;
    bool second;
    const char *level_kind; /* for a threshold or a function of the level, its condition's; otherwise "" */

    bool unreached; /* every observer stopped before it, so it is in no table */

    /* For a derived measure. */
    bool of_group;                           /* one number for the whole group, which every observer's row repeats */
    pc_cells sources;                        /* the recorded cells that it was worked out from */
    const char *notes;                       /* what a reader should know of that */
    const struct pc_cell *unnamed_threshold; /* one that its formula took without naming the test, or NULL */

    struct pc_cell *next; /* in the group, in the order recorded */
    struct pc_cell *same_hash;
} pc_cell;

typedef struct {
    const pc_study *study;
    pc_arena *arena;
    pc_cell **first, **last; /* by group */
    pc_cell **buckets;
    bool *stopped; /* by group, then observer */
} pc_data;

percept_status pc_data_make(const pc_study *study, pc_arena *arena, pc_data *data, percept_error *err);

/* Fills in the phase, condition and test of a key that has its group and measure. The label is CONDITION or
 * CONDITION/TEST. With no test named there or in `test`, it is the first that gives the measure in that phase. */
percept_status pc_key_place(const pc_study *study, const char *phase, const char *label, const char *test, pc_key *key,
                            percept_error *err);

pc_quantity pc_key_quantity(const pc_study *study, const pc_key *key);
const char *pc_key_phase(const pc_study *study, const pc_key *key);
const char *pc_key_condition(const pc_study *study, const pc_key *key);
/* "" for a record of training and for a derived measure. */
const char *pc_key_test(const pc_study *study, const pc_key *key);
/* What the tables have in their column `condition`. NULL if memory ran out. */
const char *pc_key_label(const pc_study *study, const pc_key *key, pc_arena *arena);

/* NULL if there is none. */
pc_cell *pc_data_find(const pc_data *data, pc_key key);

/* An observer's value, or its proportion correct for a count; NaN if it has none. */
double pc_cell_value(const pc_cell *cell, int observer);

/* Another measure of the same test at the same time, or NULL. */
const pc_cell *pc_cell_beside(const pc_data *data, const pc_cell *cell, const char *measure);

/* The threshold that a cell's improvement is counted from: the first of its series. */
const pc_cell *pc_cell_baseline(const pc_data *data, const pc_cell *cell);

bool pc_key_is_later(const pc_key *key, const pc_key *than);

/* Finds the cell, or adds it. NULL if memory ran out. */
pc_cell *pc_data_cell(pc_data *data, pc_key key);

void pc_cells_add(pc_cells *cells, const pc_cell *cell, pc_arena *arena);

/* True if their levels set different things, so that they cannot be averaged or share an axis. */
bool pc_cells_mix_levels(pc_cells cells);

/* Gives groups whose observers all stopped the empty cells that they did not reach, so that an early step cannot pass
 * for the last. */
percept_status pc_data_add_unreached(pc_data *data, percept_error *err);

/* False if none of the study's tests can put a row in the table. */
bool pc_study_fills(const pc_study *study, pc_table_kind table);

/* Writes observers.csv and summary.csv and, where there are any, counts.csv and profiles.csv. */
percept_status pc_data_write(const pc_data *data, pc_sink *sink, percept_error *err);

/* A copy in the order and to the digits of those files, so that a report is the same whether it follows the run or is
 * made again from them. */
percept_status pc_data_as_written(const pc_data *data, pc_arena *arena, pc_data *copy, percept_error *err);

enum { PC_MOST_RUN_COLUMNS = 24 };

/* Starts a table whose columns are the factors, those between commas in `columns`, and the test. */
percept_status pc_run_table_start(const pc_study *study, const char *file, const char *columns, pc_sink *sink,
                                  pc_table_writer *writer, percept_error *err);
/* Fills in a row's factors, and gives the field after them. */
pc_field *pc_group_fields(const pc_study *study, int group, pc_field row[PC_MOST_RUN_COLUMNS]);

/* Reads back what pc_data_write wrote. */
percept_status pc_data_read(pc_data *data, const char *folder, percept_error *err);

/* Each table's file, and its columns after the factors. */
typedef struct {
    const char *file, *columns;
    bool has_tests; /* a last column names the test; tables of format 1 lack it */
} pc_table_layout;

extern const pc_table_layout pc_table_layouts[PC_TABLES];

/* Opens a table of a run at its first row, having checked that its columns are the factors and then the layout's. */
percept_status pc_run_table_open(const pc_study *study, const char *folder, pc_table_layout layout, pc_arena *arena,
                                 pc_table *table, percept_error *err);
/* Takes off the apostrophe that keeps a spreadsheet from running a cell. */
const char *pc_cell_unguarded(const char *cell);
/* The current row's group. The search starts at `*group`. */
percept_status pc_row_group(const pc_study *study, const pc_table *table, int *group, percept_error *err);
percept_status pc_row_whole(const pc_table *table, int column, int min, int max, int *value, percept_error *err);

#endif
