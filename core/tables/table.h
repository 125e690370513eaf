/* The reader of delimited files, JSON records, workbooks and MAT-files, as people and their programs save them.
 * docs/trial-files.md gives the rules.
 *
 * The file's text is held once, and its cells one row at a time:
 *
 *     while (!(status = pc_table_next(&table, err)) && table.cells) ...
 *
 * Every message starts with the file's name and, where there is one, the line. */
#ifndef PERCEPT_CORE_TABLES_TABLE_H
#define PERCEPT_CORE_TABLES_TABLE_H

#include "core/document.h"
#include "core/number.h"
#include "core/text.h"

enum { PC_TABLE_MAX_BYTES = 2047 << 20, PC_TABLE_MAX_COLUMNS = 20000, PC_NO_HEADER = -1 };

#define PC_ALL_PARTS "*"

typedef enum { PC_IN_EITHER, PC_IN_ROWS, PC_IN_COLUMNS } pc_trials_in;

/* What is left zero is worked out from the file. */
typedef struct {
    const char *encoding; /* see pc_decode */
    char separator;       /* a space stands for any run of spaces and tabs */
    char decimal;         /* '.' or ',' */
    int header_line;      /* from 1, or PC_NO_HEADER */
    pc_names expected;    /* up to 31 names that the header probably has, which tell it from title rows */
    const char *part;     /* a workbook's sheet or a MAT-file's variable, by name or number, or PC_ALL_PARTS */
    pc_trials_in trials_in;
    const pc_document *held; /* texts that are read in place of the files of their names; may be NULL */
    bool strict;             /* for Percept's own tables: UTF-8, commas, points, a header on line 1 and full rows */
} pc_table_options;

typedef struct {
    const char *file;       /* the path, or "standard input" */
    const char *part;       /* the sheet or variable, or NULL */
    const char *name;       /* for messages: the file, with its part if it has several */
    pc_names further_parts; /* for PC_ALL_PARTS, the others that have the expected columns */
    pc_names header;        /* one name for each column; "" where it has none */
    int header_line;        /* 0 if there is no header */
    char separator;

    /* The current row, valid until the next is read: header.count trimmed cells, or NULL when the rows have ended. */
    const char *const *cells;
    int line; /* where it starts */

    struct pc_table_state *state;
} pc_table;

/* Reads a file, or standard input for "-", and finds its header. The table lasts until the arena is freed. */
percept_status pc_table_open(const char *path, pc_table_options options, pc_arena *arena, pc_table *table,
                             percept_error *err);

/* Steps to the next row, passing over blank rows, comments and repeated headers. After a header in another order, cells
 * still come in the order of the first. Short rows are filled with "", and a row with too many cells is refused. */
percept_status pc_table_next(pc_table *table, percept_error *err);

/* True if nothing but blank rows follows the current one. */
bool pc_table_at_last_row(const pc_table *table);

/* The index of a column given by its name or its number from 1. If no name is exactly equal, letter case, spaces,
 * "_", ".", "-" and "#" are ignored. A column that is absent, or named twice, is refused with those present. */
percept_status pc_table_column(const pc_table *table, const char *column, int *index, percept_error *err);

/* The first column of that name, by the same rule, or -1. For optional columns. */
int pc_table_find(const pc_table *table, const char *name);

/* True if the column's first rows show single keys, such as "+", among which "-" or "." is a key too. */
bool pc_table_holds_keys(const pc_table *table, int column);

/* Reads a cell of the current row, with either decimal mark, thousands separators or a percent sign ("5%" is 0.05).
 * A missing value is NaN. Other text is refused, as is "1,234" when the file does not show which mark it uses. */
percept_status pc_table_number(pc_table *table, int column, double *value, percept_error *err);

/* True for "" and the words that programs write for no value: NA, NaN, null, None, --, #N/A and the like. */
bool pc_cell_is_missing(const char *cell);

/* True for text that pc_table_number reads as a number, given a decimal mark. */
bool pc_cell_is_number(const char *cell);

/* The cell with the full-width forms of East Asian keyboards made ASCII, if it has any and fits in the room. */
const char *pc_cell_narrow(const char *cell, char *room, size_t size);

/* Appends a line for each guess or oddity so far that the user should hear of, such as a code page or short rows. */
void pc_table_warnings(const pc_table *table, pc_text *lines);

#endif
