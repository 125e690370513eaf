/* A run's results in memory, and the tables that hold them on disk. A cell is one quantity across a group's observers.
 */
#ifndef PERCEPT_RESULTS_DATA_H
#define PERCEPT_RESULTS_DATA_H

#include "core/table.h"
#include "results/study.h"

typedef enum { PC_MEASURES, PC_COUNTS, PC_PROFILES, PC_TABLES } pc_table_kind;

typedef struct {
    pc_table_kind table;
    int group, step;
    const char *phase, *condition, *measure; /* counts have the measure "correct" */
    double at;                               /* the level of a count, or the position in a profile */
} pc_key;

typedef struct pc_cell {
    pc_key key;
    /* By observer. NaN where the observer has no row; infinity where it has a row but the value is undefined. */
    double *values;
    double *totals;       /* for counts, whose values are the numbers correct */
    struct pc_cell *next; /* in the group, in the order recorded */
    struct pc_cell *same_hash;
} pc_cell;

typedef struct {
    const pc_study *study;
    pc_arena *arena;
    pc_cell **first, **last; /* by group */
    pc_cell **buckets;
} pc_data;

percept_status pc_data_make(const pc_study *study, pc_arena *arena, pc_data *data, percept_error *err);

/* NULL if there is none. */
pc_cell *pc_data_find(const pc_data *data, pc_key key);

/* An observer's value, or its proportion correct for a count; NaN if it has none. */
double pc_cell_value(const pc_cell *cell, int observer);

bool pc_key_is_later(const pc_study *study, const pc_key *key, const pc_key *than);

/* Finds the cell, or adds it with copies of the key's texts. NULL if memory ran out. */
pc_cell *pc_data_cell(pc_data *data, pc_key key);

/* Writes observers.csv and summary.csv and, where there are any, counts.csv and profiles.csv. */
percept_status pc_data_write(const pc_data *data, const char *folder, percept_error *err);

/* Reads back what pc_data_write wrote. */
percept_status pc_data_read(pc_data *data, const char *folder, percept_error *err);

/* Each table's file, and its columns after the factors. */
typedef struct {
    const char *file, *columns;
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
