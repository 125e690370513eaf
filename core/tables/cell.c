/* What a cell means: no value, or a number in one of the ways that locales write them. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "core/tables/state.h"

enum { LONGEST_NUMBER = 80 };
static const char digits[] = "0123456789";

bool pc_cell_is_missing(const char *cell) {
    static const char *const words[] = {
        "",          "na",      "n/a",       "nan",         "-nan", "<na>", "null",    "none",         "nil",
        "undefined", "missing", "<missing>", "<undefined>", "-",    "--",   "---",     "\xe2\x80\x93", "\xe2\x80\x94",
        ".",         "?",       "[]",        "\\n",         "#n/a", "#nv",  "#div/0!", "#value!",      "#null!",
        "#num!",     "#ref!"};
    for (int i = 0; !(*cell >= '0' && *cell <= '9') && i < PC_COUNT(words); i++)
        if (!strcasecmp(cell, words[i]))
            return true;
    return false;
}

const char *pc_cell_narrow(const char *cell, char *room, size_t size) {
    if (!strchr(cell, '\xef') || strlen(cell) >= size)
        return cell;
    char *out = room;
    for (const unsigned char *at = (const unsigned char *)cell; *at; at++) {
        const int offset = *at == 0xef && at[1] && at[2] ? (at[1] - 0xbc) * 64 + at[2] - 0x80 : 0; /* from U+FF00 */
        const bool wide = offset > 0 && offset < 0x5f;
        *out++ = wide ? ' ' + offset : *at;
        at += 2 * wide;
    }
    *out = '\0';
    return room;
}

/* The length of whichever of the words starts the text, or 0. */
static size_t leading(const char *text, const char *const *words) {
    for (; *words; words++)
        if (*text == **words && !strncmp(text, *words, strlen(*words)))
            return strlen(*words);
    return 0;
}

/* Rewrites the cell in C's notation and reads that. Thousands must come in groups of three. */
static bool read_with_mark(const char *cell, char mark, double *value) {
    static const char *const minus[] = {"-", "\xe2\x88\x92", "\xe2\x80\x93", NULL};
    const char *const grouping[] = {mark == '.' ? "," : ".", " ", "'", "\xc2\xa0", "\xe2\x80\xaf",
                                    "\xe2\x80\x99",          NULL};
    char plain[LONGEST_NUMBER], *out = plain;
    if (strlen(cell) >= sizeof plain)
        return false;
    const size_t sign = leading(cell, minus);
    if (sign)
        *out++ = '-';
    cell += sign ? sign : *cell == '+';
    size_t run = strspn(cell, digits), gap;
    const bool may_group = run >= 1 && run <= 3 && *cell != '0';
    for (;; cell += gap, run = 3) {
        out = stpncpy(out, cell, run);
        cell += run;
        if (!may_group || !(gap = leading(cell, grouping)) || strspn(cell + gap, digits) != 3)
            break;
    }
    if (*cell == mark) {
        *out++ = '.';
        cell++;
    }
    run = strspn(cell, "0123456789eE+-");
    *stpncpy(out, cell, run) = '\0';
    cell += run;
    const bool percent = !strcmp(cell + leading(cell, grouping + 1), "%");
    if ((*cell && !percent) || !pc_parse_real(plain, value))
        return false;
    *value /= percent ? 100 : 1;
    return true;
}

unsigned pc_cell_marks(const char *cell) {
    double value;
    char room[LONGEST_NUMBER];
    cell = pc_cell_narrow(cell, room, sizeof room);
    return (read_with_mark(cell, '.', &value) ? PC_POINT : 0) | (read_with_mark(cell, ',', &value) ? PC_COMMA : 0);
}

bool pc_cell_is_number(const char *cell) {
    return pc_cell_marks(cell) != 0;
}

/* For "1.234" or "1,234": the mark that the column shows, or the file, or that goes with the separator. */
static unsigned likely_marks(const pc_table *table, int column, const char *cell) {
    const struct pc_table_state *state = table->state;
    const bool point = strchr(cell, '.');
    /* A workbook and JSON store numbers with a point, whatever mark their text has. */
    if (point && (table->part || state->json) && state->marks[column].seen & PC_COMMA)
        return 0;
    if (state->marks[column].seen)
        return state->marks[column].seen;
    if (state->marks_seen)
        return point && state->marks_seen == PC_COMMA ? 0 : state->marks_seen;
    return table->separator == ';' ? (point ? 0 : PC_COMMA) : (point ? PC_POINT : 0);
}

static percept_status refuse_cell(const pc_table *table, int column, const char *why, percept_error *err) {
    const char *name = table->header.values[column];
    return pc_refuse(err, "%s:%d: '%.80s' in column %d%s%.80s%s %s", table->name, table->line, table->cells[column],
                     column + 1, *name ? " (" : "", name, *name ? ")" : "", why);
}

percept_status pc_table_number(pc_table *table, int column, double *value, percept_error *err) {
    const struct pc_table_state *state = table->state;
    char room[LONGEST_NUMBER];
    const char *cell = pc_cell_narrow(table->cells[column], room, sizeof room);
    if (pc_cell_is_missing(cell)) {
        *value = NAN;
        return PERCEPT_OK;
    }
    if (state->options.strict)
        return pc_parse_real(cell, value) ? PERCEPT_OK : refuse_cell(table, column, "is not a number", err);
    if (state->options.decimal || !strpbrk(cell, ".,"))
        return read_with_mark(cell, state->options.decimal == ',' ? ',' : '.', value)
                   ? PERCEPT_OK
                   : refuse_cell(table, column, "is not a number", err);
    double with_comma;
    pc_column_marks *marks = &state->marks[column];
    const bool point = read_with_mark(cell, '.', value), comma = read_with_mark(cell, ',', &with_comma);
    if (!point && !comma)
        return refuse_cell(table, column, "is not a number", err);
    const unsigned mark = point && comma ? likely_marks(table, column, cell) : point ? PC_POINT : PC_COMMA;
    *(point && comma ? &marks->assumed : &marks->seen) |= mark;
    if (!mark || (marks->assumed && (marks->assumed | marks->seen) == (PC_POINT | PC_COMMA)))
        return refuse_cell(table, column,
                           "leaves it unclear whether the column's decimal mark is a point or a comma; "
                           "name the mark, or save the numbers without thousands separators",
                           err);
    if (mark == PC_COMMA)
        *value = with_comma;
    return PERCEPT_OK;
}
