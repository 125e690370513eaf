#include "core/tables/table.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "core/suggest.h"
#include "core/tables/state.h"

static void free_state(void *resource) {
    struct pc_table_state *state = resource;
    pc_scanner_free(&state->scanner);
    pc_text_free(&state->text);
    pc_text_free(&state->remarks);
}

percept_status pc_table_open(const char *path, pc_table_options options, pc_arena *arena, pc_table *table,
                             percept_error *err) {
    struct pc_table_state *state = PC_NEW(arena, struct pc_table_state, 1);
    const char *name = pc_arena_strdup(arena, strcmp(path, "-") ? path : "standard input");
    *table = (pc_table){.file = name, .name = name, .state = state};
    if (!state || !name || !pc_arena_defer(arena, free_state, state))
        return pc_no_memory(err);
    const pc_table_options strict = {.separator = ',', .header_line = 1, .trials_in = PC_IN_ROWS, .strict = true};
    state->options = options.strict ? strict : options;
    state->options.held = options.held;
    if (pc_table_load(table, path, arena, err))
        return pc_failed(err);
    return state->remarks.failed ? pc_no_memory(err) : pc_table_lay_out(table, arena, err);
}

/* The first match from position `from`, or -1. Names that are alike count only when none is equal. */
static int find_name(pc_names names, const char *name, int from) {
    const bool exact = pc_names_find(names, name) >= 0;
    for (int i = from; *name && i < names.count; i++)
        if (exact ? !strcmp(names.values[i], name) : pc_names_alike(names.values[i], name))
            return i;
    return -1;
}

int pc_table_find(const pc_table *table, const char *name) {
    return find_name(table->header, name, 0);
}

bool pc_table_holds_keys(const pc_table *table, int column) {
    return table->state->marks[column].keys;
}

static percept_status refuse_absent(const pc_table *table, const char *column, percept_error *err) {
    if (!table->header_line)
        return pc_refuse(err, "%s: has no header, so no column '%.80s'; give a number from 1 to %d", table->name,
                         column, table->header.count);
    pc_suggestion suggestion = {.given = column};
    pc_text present = {0};
    int unlisted = 0;
    for (int i = 0; i < table->header.count; i++) {
        const char *name = table->header.values[i];
        if (!*name)
            continue;
        pc_suggest(&suggestion, name);
        if (present.length < 640)
            pc_text_printf(&present, "%s%.60s", present.length ? ", " : "", name);
        else
            unlisted++;
    }
    if (unlisted)
        pc_text_printf(&present, " and %d more", unlisted);
    for (const char *remark = pc_text_string(&table->state->remarks); *remark; remark += strcspn(remark, "\n") + 1)
        pc_text_printf(&present, "; %.*s", (int)strcspn(remark, "\n"), remark);
    const bool near = *suggestion.nearest;
    pc_error_set(err, PERCEPT_BAD_INPUT, "%s:%d: no column '%.80s'%s%s%s The columns are: %s", table->name,
                 table->header_line, column, near ? "; did you mean '" : "", near ? suggestion.nearest : "",
                 near ? "'?" : ".", pc_text_string(&present));
    pc_text_free(&present);
    return PERCEPT_BAD_INPUT;
}

percept_status pc_table_column(const pc_table *table, const char *column, int *index, percept_error *err) {
    double number;
    if ((*index = pc_table_find(table, column)) >= 0) {
        const int other = find_name(table->header, column, *index + 1);
        return other < 0 ? PERCEPT_OK
                         : pc_refuse(err, "%s:%d: columns %d and %d are both named '%.80s'; give the number of one",
                                     table->name, table->header_line, *index + 1, other + 1, column);
    }
    if (!pc_parse_real(column, &number) || number != floor(number))
        return refuse_absent(table, column, err);
    if (number < 1 || number > table->header.count)
        return pc_refuse(err, "%s: no column %.80s; they are numbered from 1 to %d", table->name, column,
                         table->header.count);
    *index = (int)number - 1;
    return PERCEPT_OK;
}

/* Joined files repeat the header, not always with the same columns. Such a row is words, most of them known names. */
static bool is_header(const pc_table *table, pc_names row) {
    for (int i = 0; i < row.count; i++)
        if (*row.values[i] >= '0' && *row.values[i] <= '9' && pc_table_find(table, row.values[i]) < 0 &&
            pc_cell_is_number(row.values[i]))
            return false;
    int known = 0, named = 0;
    for (int i = 0; i < row.count; i++)
        known += pc_table_find(table, row.values[i]) >= 0 && !pc_cell_is_number(row.values[i]);
    for (int i = 0; i < table->header.count; i++)
        named += *table->header.values[i] != '\0';
    return known == named ? known > 0 : known > 1 && 2 * known > (row.count < named ? row.count : named);
}

static void follow_header(pc_table *table, pc_names row) {
    struct pc_table_state *state = table->state;
    state->width = state->scanner.width + state->row_names;
    for (int i = 0; i < table->header.count; i++) {
        const char *name = table->header.values[i];
        const int place = i - state->row_names;
        const bool unmoved = place < 0 || (place < row.count ? !strcmp(row.values[place], name) : !*name);
        const int found = unmoved ? place : find_name(row, name, 0);
        state->positions[i] = unmoved || found >= 0 ? found + state->row_names : -1;
    }
    pc_oddity_add(&state->headers, table->line);
}

static int named_width(const pc_table *table) {
    int width = table->header.count;
    while (width > 0 && !*table->header.values[width - 1])
        width--;
    return width;
}

/* A cell that splits in two pushes the rest along. A separator at the end of the header, or an empty last column,
 * leaves room for that. */
static bool is_pushed_along(const pc_table *table) {
    const struct pc_table_state *state = table->state;
    const pc_scanner *scanner = &state->scanner;
    return !state->json && !state->headers.count && scanner->usual_width && scanner->width > scanner->usual_width &&
           scanner->extent > state->usual_extent && scanner->width > named_width(table);
}

static percept_status take_row(pc_table *table, percept_error *err) {
    struct pc_table_state *state = table->state;
    const pc_scanner *scanner = &state->scanner;
    const bool pushed = is_pushed_along(table);
    const bool overflows = pushed && scanner->width > state->width && scanner->extent > named_width(table);
    if (state->options.strict ? scanner->width != state->width : scanner->extent > state->width || overflows)
        return pc_refuse(err, "%s:%d: has %d cells, but the table has %d columns%s", table->name, table->line,
                         scanner->width, state->width,
                         table->separator == ',' && scanner->width > state->width
                             ? "; a cell with a comma in it, even a decimal comma, needs quotation marks"
                             : "");
    if (pushed)
        pc_oddity_add(&state->long_rows, table->line);
    bool cut_short = false;
    for (int i = 0; i < table->header.count; i++) {
        const int position = state->positions[i];
        state->cells[i] = position >= 0 && position < scanner->width ? scanner->cells[position] : "";
        cut_short |= position >= scanner->width && (*table->header.values[i] || !table->header_line);
    }
    /* Between spaces an empty cell leaves no trace, so the cells after it would move. */
    if (cut_short && table->separator == ' ' && scanner->width > 1 &&
        pc_cell_is_number(scanner->cells[scanner->width - 1]))
        return pc_refuse(err, "%s:%d: has only %d of %d cells, and spaces do not show which are missing", table->name,
                         table->line, scanner->width, state->width);
    if (cut_short && !state->json)
        pc_oddity_add(&state->short_rows, table->line);
    table->cells = state->cells;
    return PERCEPT_OK;
}

/* A row of totals or means under the data starts with such a word and leaves some cells empty. One that fills them all
 * may be data, as for a task called "mean". */
static bool is_summary(pc_table *table, pc_names row) {
    static const char *const words[] = {"total", "totals", "grand total", "sum", "mean", "means", "average", "median"};
    struct pc_table_state *state = table->state;
    int first = 0, filled = 0;
    while (!*row.values[first])
        first++;
    bool named = false;
    for (int i = 0; (unsigned char)*row.values[first] >= 'A' && i < PC_COUNT(words); i++)
        named |= !strcasecmp(row.values[first], words[i]);
    for (int i = first; i < row.count; i++)
        filled += *row.values[i] != '\0';
    state->summary_words_are_data |= named && state->rows_taken == 0;
    named &= !state->summary_words_are_data;
    if (named && filled < state->last_filled)
        return true;
    if (named)
        pc_oddity_add(&state->named_like_summaries, table->line);
    state->rows_taken++;
    state->last_filled = filled;
    return false;
}

percept_status pc_table_next(pc_table *table, percept_error *err) {
    pc_scanner *scanner = &table->state->scanner;
    for (table->cells = NULL;;) {
        if (pc_scanner_next(scanner, err))
            return pc_failed_at(err, "%s:%d", table->name, scanner->line);
        if (!scanner->width)
            return PERCEPT_OK;
        table->line = scanner->line;
        const pc_names row = {(const char *const *)scanner->cells, scanner->extent};
        if (scanner->strict || table->state->is_held)
            return take_row(table, err);
        if (pc_scanner_at_comment(scanner))
            pc_oddity_add(&table->state->comments, table->line);
        else if (table->header_line && is_header(table, row))
            follow_header(table, row);
        else if (is_summary(table, row))
            pc_oddity_add(&table->state->summaries, table->line);
        else
            return take_row(table, err);
    }
}

bool pc_table_at_last_row(const pc_table *table) {
    const char *rest = table->state->scanner.next;
    return !rest[strspn(rest, (const char[]){table->separator, ' ', '\t', '\r', '\n', '"', '\0'})];
}

static void warn(const pc_table *table, pc_oddity oddity, const char *what, const char *fate, pc_text *lines) {
    if (oddity.count)
        pc_text_printf(lines, "%s:%d: %d %s%s %s\n", table->name, oddity.first_line, oddity.count, what,
                       oddity.count > 1 ? "s" : "", fate);
}

void pc_table_warnings(const pc_table *table, pc_text *lines) {
    const struct pc_table_state *state = table->state;
    if (state->guessed_line)
        pc_text_printf(lines, "%s:%d: not UTF-8, so read as Windows-1252; if names look wrong, name the encoding\n",
                       table->name, state->guessed_line);
    for (const char *remark = pc_text_string(&state->remarks); *remark; remark += strcspn(remark, "\n") + 1)
        pc_text_printf(lines, "%s: %.*s\n", table->name, (int)strcspn(remark, "\n"), remark);
    if (state->row_names)
        pc_text_printf(lines, "%s:%d: the header is one name short, so the first column is taken as R's row names\n",
                       table->name, table->header_line);
    warn(table, state->titles, "title line", "passed over", lines);
    warn(table, state->comments, "comment", "passed over", lines);
    warn(table, state->headers, "repeated header", "passed over", lines);
    warn(table, state->summaries, "row", "of totals or means passed over", lines);
    warn(table, state->named_like_summaries, "row",
         "named like totals or means, but read as data; --where leaves rows out", lines);
    warn(table, state->short_rows, "short row", "read as ending in empty cells", lines);
    warn(table, state->long_rows, "long row", "with more cells than most; check for a separator inside a cell", lines);
    warn(table, state->scanner.mended, "row", "with stray quotation marks, which are read as text", lines);
    warn(table, state->scanner.unwrapped, "row", "saved whole in one cell, and split", lines);
    warn(table, state->scanner.swallowed, "line", "like a row, but inside a quoted cell; check its quotation marks",
         lines);
}
