/* What the files of the table reader share. Other code needs only core/tables/table.h. */
#ifndef PERCEPT_CORE_TABLES_STATE_H
#define PERCEPT_CORE_TABLES_STATE_H

#include <csv.h>

#include "core/tables/table.h"

enum { PC_SAMPLE_ROWS = 300 }; /* from which the layout is worked out */

typedef struct {
    int count, first_line;
} pc_oddity;

/* Splits text into rows of cells. Start from a zeroed one. */
typedef struct {
    struct csv_parser parser;
    const char *next;
    char separator;
    bool strict, row_ended;
    int lines_read;
    pc_text bytes, spaced; /* the row's cells, each ending in a zero; a line with its tabs made spaces */
    pc_text requoted;
    int row_width, usual_width; /* of the last row, and of most rows; 0 while not known */
    pc_oddity mended, unwrapped, swallowed;

    char *cells[PC_TABLE_MAX_COLUMNS];
    int width;  /* 0 when the rows have ended */
    int extent; /* the width without empty cells at the end */
    int line;
    bool starts_quoted;
} pc_scanner;

void pc_scanner_start(pc_scanner *scanner, const char *text, char separator, bool strict);
/* Reads the next row that is not blank. The message lacks its place. */
percept_status pc_scanner_next(pc_scanner *scanner, percept_error *err);
/* True if the row starts with "#" or "%" and a space. */
bool pc_scanner_at_comment(const pc_scanner *scanner);
void pc_scanner_free(pc_scanner *scanner);

/* Decimal marks, as a set. */
enum { PC_POINT = 1, PC_COMMA = 2 };

typedef struct {
    unsigned char seen;    /* in cells that could be read only one way */
    unsigned char assumed; /* for cells that could be read in two */
    bool keys;             /* some cell is one character, neither a digit nor a sign of no value */
} pc_column_marks;

struct pc_table_state {
    pc_table_options options;
    pc_text text;
    pc_text remarks; /* lines on how the file became that text */
    pc_scanner scanner;
    int guessed_line;
    bool json;
    bool is_held;     /* a program gave the rows, so none is a comment or a total */
    bool row_names;   /* R's, in a first column that the header passes over */
    int *positions;   /* of each column in the file's rows, under the latest header; -1 if it is not there */
    int width;        /* of that header */
    int usual_extent; /* the most that sampled rows of the usual width fill */
    const char **cells;
    pc_column_marks *marks;
    unsigned marks_seen; /* in any column */
    pc_oddity titles, short_rows, long_rows, headers, comments, summaries, named_like_summaries;
    int rows_taken, last_filled; /* how many cells of the last one held something */
    bool summary_words_are_data; /* the first row starts with one */
};

static inline void pc_oddity_add(pc_oddity *oddity, int line) {
    if (!oddity->count++)
        oddity->first_line = line;
}

/* Reads the file into the state's text, as UTF-8 with separators. */
percept_status pc_table_load(pc_table *table, const char *path, pc_arena *arena, percept_error *err);

/* If each row of the text is a variable, rewrites it with a trial to a row, and says so in `*turned`. */
percept_status pc_table_turn(pc_table *table, bool *turned, percept_error *err);

/* Finds the separator, the header and the decimal marks, and leaves the scanner before the first row of data. */
percept_status pc_table_lay_out(pc_table *table, pc_arena *arena, percept_error *err);

bool pc_is_json(const char *text);
/* Record n becomes line n + 1, under a header of every key. */
percept_status pc_json_to_csv(pc_text *text, const char *name, percept_error *err);

/* The decimal marks with which the cell is a number. */
unsigned pc_cell_marks(const char *cell);

#endif
