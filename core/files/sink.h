/* Where tables and files go: into a folder, or into memory. A folder gets a table as CSV, and memory as columns. */
#ifndef PERCEPT_CORE_FILES_SINK_H
#define PERCEPT_CORE_FILES_SINK_H

#include <math.h>

#include "core/files/output.h"
#include "core/number.h"

/* A row's value in one column: a number, a text, both if the text spells the number, or neither. */
typedef struct {
    const char *text; /* NULL for none */
    double number;    /* not finite for none */
    int digits;       /* that a file gives to a number without a text */
} pc_field;

static inline pc_field pc_text_field(const char *text) {
    return (pc_field){.text = text, .number = NAN};
}

static inline pc_field pc_number_field(double number, int digits) {
    return (pc_field){.number = number, .digits = digits};
}

static inline pc_field pc_whole_field(double number) {
    return (pc_field){.number = number, .digits = 15};
}

typedef struct {
    const char *name;
    double *numbers;    /* by row; NaN for none */
    const char **texts; /* by row, NULL where there is a number or nothing; itself NULL if no row has one */
} pc_column;

/* A table, an array of floats or else a file, in memory. */
typedef struct pc_sink_entry {
    const char *name; /* as in a folder, such as "figures/gain.svg" */
    pc_column *columns;
    int column_count;
    size_t rows, room;
    const float *values;
    size_t extents[4];
    int rank;
    pc_text bytes;
    struct pc_sink_entry *next;
} pc_sink_entry;

/* Start from one with a folder, or else with an arena, which then holds all that it is given. */
typedef struct {
    const char *folder;
    pc_arena *arena;
    pc_sink_entry *entries; /* in memory, in the order given */
} pc_sink;

/* Refuses at once what writing under that name would refuse. */
percept_status pc_sink_check(const pc_sink *sink, const char *name, percept_error *err);

/* A name may start with a folder. A NULL name is one whose allocation failed. */
percept_status pc_sink_put_file(pc_sink *sink, const char *name, const pc_text *bytes, percept_error *err);

/* For a sink in memory: room for an array of up to four extents, the last varying fastest; or NULL. */
float *pc_sink_add_array(pc_sink *sink, const char *name, const size_t *extents, int rank);

/* In memory; otherwise NULL. */
const pc_sink_entry *pc_sink_find(const pc_sink *sink, const char *name);

/* A table being written. Failures are reported when it is closed. */
typedef struct {
    pc_sink *sink;
    int column_count;
    pc_sink_entry *entry;
    pc_output output; /* set its `durable` to have the close wait for the disk */
    pc_text csv;
    bool failed;
} pc_table_writer;

percept_status pc_sink_open_table(pc_sink *sink, const char *name, pc_names columns, pc_table_writer *writer,
                                  percept_error *err);
/* One field for each column. Texts are copied. */
void pc_table_writer_add(pc_table_writer *writer, const pc_field *row);
/* If `status` is a failure, that is handed on and no file appears. */
percept_status pc_table_writer_close(pc_table_writer *writer, percept_status status, percept_error *err);

#endif
