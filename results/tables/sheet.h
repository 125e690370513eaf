/* A table for people: filled cell by cell, row after row, and written as CSV, aligned text or HTML.
 * The first row is the header. Start from `pc_sheet sheet = {arena}`; a failed allocation marks the arena. */
#ifndef PERCEPT_RESULTS_TABLES_SHEET_H
#define PERCEPT_RESULTS_TABLES_SHEET_H

#include "core/files/sink.h"

typedef struct {
    pc_arena *arena;
    const char **cells;
    double *numbers;    /* that the cells spell, or NaN */
    int count, columns; /* `columns` is 0 until the header ends */
} pc_sheet;

/* Significant digits: for reading, for files, and enough for any count or step. */
enum { PC_BRIEF_DIGITS = 4, PC_FULL_DIGITS = 7, PC_WHOLE_DIGITS = 15 };

void pc_sheet_text(pc_sheet *sheet, const char *text);
void pc_sheet_printf(pc_sheet *sheet, const char *format, ...) PC_PRINTF(2, 3);
/* To `digits` significant digits; empty for NaN. */
void pc_sheet_number(pc_sheet *sheet, double value, int digits);
void pc_sheet_numbers(pc_sheet *sheet, const double *values, int count, int digits);
#define PC_SHEET_NUMBERS(sheet, digits, ...)                                                                           \
    pc_sheet_numbers(sheet, (double[]){__VA_ARGS__}, PC_COUNT(((double[]){__VA_ARGS__})), digits)
/* The value, and its lower and upper limit. */
#define PC_SHEET_ESTIMATE(sheet, digits, estimate)                                                                     \
    PC_SHEET_NUMBERS(sheet, digits, (estimate).value, (estimate).low, (estimate).high)
/* Adds the comma-separated names as the header's last cells, and ends the header. */
void pc_sheet_header(pc_sheet *sheet, const char *names);

/* Removes the columns that have nothing under their header. */
void pc_sheet_drop_empty(pc_sheet *sheet);

/* The first rows, and as many columns as fit in `width` characters of aligned text. */
pc_sheet pc_sheet_corner(const pc_sheet *sheet, int rows, int width);

/* Not counting the header. */
int pc_sheet_rows(const pc_sheet *sheet);

void pc_sheet_csv(const pc_sheet *sheet, pc_text *out);
/* In these two, columns of numbers are aligned right. */
void pc_sheet_aligned(const pc_sheet *sheet, pc_text *out);
void pc_sheet_html(const pc_sheet *sheet, pc_text *out);

percept_status pc_sheet_save(const pc_sheet *sheet, pc_sink *sink, const char *name, percept_error *err);

#endif
