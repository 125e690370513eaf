/* Working out a table's separator, header and decimal marks from its first rows. */
#include <string.h>
#include <strings.h>

#include "core/files/encoding.h"
#include "core/suggest.h"
#include "core/tables/state.h"

/* Errors are left for the reading proper to meet. */
static bool sample_next(pc_scanner *scanner, int row) {
    percept_error ignored;
    return row < PC_SAMPLE_ROWS && !pc_scanner_next(scanner, &ignored) && scanner->width;
}

typedef struct {
    int filled, numbers;
} cell_counts;

static cell_counts count_cells(const pc_scanner *scanner) {
    cell_counts counts = {0, 0};
    for (int i = 0; i < scanner->extent; i++) {
        counts.filled += !pc_cell_is_missing(scanner->cells[i]);
        counts.numbers += pc_cell_is_number(scanner->cells[i]);
    }
    return counts;
}

/* The right separator gives rows of one width whose cells are numbers. Spaces, being common in text, count for less. */
static double separator_score(pc_scanner *scanner, const char *text, char separator) {
    pc_scanner_start(scanner, text, separator, false);
    double score = 0;
    int rows = 0;
    for (int before = 0, row = 0; sample_next(scanner, row); row++) {
        if (pc_scanner_at_comment(scanner))
            continue;
        const cell_counts counts = count_cells(scanner);
        const double evenness = (!before || scanner->width == before ? 1 : 0.6) - (separator == ' ' ? 0.5 : 0);
        score += scanner->width == 1 ? 0.5 : evenness + (counts.filled ? (double)counts.numbers / counts.filled : 0);
        before = scanner->width;
        rows++;
    }
    return rows ? score / rows : 0;
}

/* Excel's first line "sep=;", which may be quoted. */
static char declared_separator(const char *text) {
    const char *next;
    text += *text == '"';
    return !strncasecmp(text, "sep=", 4) && pc_line_length(text, &next) > 4 ? text[4] : '\0';
}

static char find_separator(pc_scanner *scanner, const char *text) {
    char best = declared_separator(text);
    if (best)
        return best;
    double best_score = -1;
    for (const char *candidate = "\t;,| "; *candidate; candidate++) {
        const double score = separator_score(scanner, text, *candidate);
        if (score > best_score) {
            best_score = score;
            best = *candidate;
        }
    }
    return best;
}

/* NumPy, Octave and MATLAB scripts write the header as a comment. */
static pc_names header_cells(pc_scanner *scanner) {
    char **cells = scanner->cells;
    const size_t marks = scanner->strict ? 0 : strspn(cells[0], "#%");
    const bool alone = marks && !cells[0][marks] && scanner->separator == ' ';
    if (marks && cells[0][marks] == ' ')
        cells[0] += marks + strspn(cells[0] + marks, " ");
    return (pc_names){(const char *const *)cells + alone, scanner->width - alone};
}

static int count_expected(pc_names cells, pc_names expected) {
    int found = 0;
    for (int i = 0; i < expected.count; i++) {
        bool present = false;
        for (int j = 0; j < cells.count && !present; j++)
            present = pc_names_alike(expected.values[i], cells.values[j]);
        found += present && !pc_cell_is_number(expected.values[i]);
    }
    return found;
}

/* pandas heads the columns of a plain array ",0,1,2". */
static bool counts_columns(pc_names cells) {
    double number;
    for (int i = 1; i < cells.count; i++)
        if (!pc_parse_real(cells.values[i], &number) || number != i - 1)
            return false;
    return cells.count > 2 && !*cells.values[0];
}

typedef struct {
    cell_counts cells;
    int line, extent, expected;
    bool comment, numbered;
} row_summary;

static int summarise_rows(pc_table *table, row_summary *rows) {
    struct pc_table_state *state = table->state;
    pc_scanner *scanner = &state->scanner;
    pc_scanner_start(scanner, state->text.data, table->separator, false);
    int count = 0;
    while (sample_next(scanner, count)) {
        if (scanner->line == 1 && declared_separator(state->text.data))
            continue;
        const bool comment = strspn(scanner->cells[0], "#%") && !pc_cell_is_missing(scanner->cells[0]);
        const pc_names cells = header_cells(scanner);
        rows[count++] = (row_summary){.cells = count_cells(scanner),
                                      .line = scanner->line,
                                      .extent = scanner->extent,
                                      .expected = count_expected(cells, state->options.expected),
                                      .comment = comment,
                                      .numbered = counts_columns(cells)};
    }
    return count;
}

/* The extent that most rows have, leaning to the wider. */
static int usual_extent(const row_summary *rows, int count) {
    int usual = 0;
    for (int i = 0, best = 0; i < count; i++) {
        int cells = 0;
        for (int j = 0; j < count; j++)
            cells += rows[j].extent == rows[i].extent && !rows[j].comment ? rows[j].extent : 0;
        if (cells > best) {
            best = cells;
            usual = rows[i].extent;
        }
    }
    return usual;
}

/* The header is the row with most of the expected names. Failing that, data start at the first full row that has a
 * number, and the header is the fullest row of words above it. Gives its line, or 0 and the first line of data. */
static int find_header(pc_table *table, int *data_line) {
    row_summary rows[PC_SAMPLE_ROWS];
    const int count = summarise_rows(table, rows), usual = usual_extent(rows, count);
    const row_summary *header = NULL;
    const bool wanted = table->state->options.header_line != PC_NO_HEADER;
    for (int i = 0; wanted && i < count; i++)
        if (rows[i].expected > (header ? header->expected : 0) && 2 * rows[i].extent >= usual)
            header = &rows[i];
    if (header)
        return header->line;
    *data_line = 1;
    for (const row_summary *row = rows; row < rows + count; row++) {
        const bool words = !row->cells.numbers || row->numbered;
        const bool full = row->extent >= usual || (header && row->extent >= header->extent) ||
                          (row->cells.numbers > 1 && row->cells.numbers == row->cells.filled);
        if (!row->comment && full && (!wanted || !words)) {
            *data_line = row->line;
            break;
        }
        const int filled = row->cells.filled < usual ? row->cells.filled : usual;
        if (wanted && words && 2 * row->extent > usual && (!header || header->comment || filled > header->cells.filled))
            header = row;
    }
    return header ? header->line : 0;
}

/* Leaves the scanner before the first row that starts at or after the line, and counts those above as titles. */
static percept_status skip_to(pc_table *table, int line, percept_error *err) {
    struct pc_table_state *state = table->state;
    pc_scanner *scanner = &state->scanner;
    pc_scanner_start(scanner, state->text.data, table->separator, state->options.strict);
    state->titles.count = 0;
    while (*scanner->next && ++scanner->lines_read < line) {
        const char *text = scanner->next;
        if (pc_line_length(text, &scanner->next) > strspn(text, " \t,;") && !declared_separator(text))
            pc_oddity_add(&state->titles, scanner->lines_read);
    }
    if (!*scanner->next)
        return pc_refuse(err, line > 1 ? "%s: has no line %d" : "%s: is empty", table->name, line);
    scanner->lines_read--;
    if (table->header_line && pc_scanner_next(scanner, err))
        return pc_failed_at(err, "%s:%d", table->name, scanner->line);
    return table->header_line && !scanner->width ? pc_refuse(err, "%s: is empty", table->name) : PERCEPT_OK;
}

/* R's write.table starts each row with a name, all different, and gives that column no heading. Between commas an
 * unquoted extra cell is more likely half of a number. */
static bool has_row_names(pc_scanner *scanner, int names, pc_arena *arena) {
    const char *seen[PC_SAMPLE_ROWS];
    int count = 0;
    for (; sample_next(scanner, count); count++) {
        if (scanner->extent != names + 1 || (scanner->separator == ',' && !scanner->starts_quoted) ||
            !(seen[count] = pc_arena_strdup(arena, scanner->cells[0])))
            return false;
        for (int i = 0; i < count; i++)
            if (!strcmp(seen[i], seen[count]))
                return false;
    }
    return count > 0;
}

static int widest_row(pc_scanner *scanner) {
    int widest = 0;
    for (int row = 0; sample_next(scanner, row); row++)
        widest = scanner->extent > widest ? scanner->extent : widest;
    return widest;
}

static percept_status name_columns(pc_table *table, pc_arena *arena, percept_error *err) {
    struct pc_table_state *state = table->state;
    pc_scanner *scanner = &state->scanner;
    const pc_names cells = table->header_line ? header_cells(scanner) : (pc_names){NULL, widest_row(scanner)};
    int count = cells.count;
    const char **names = PC_NEW(arena, const char *, count + 1);
    for (int i = 0; names && i < count; i++)
        names[i + 1] = pc_arena_strdup(arena, cells.values ? cells.values[i] : "");
    if (!names || arena->failed)
        return pc_no_memory(err);
    if (!count)
        return pc_refuse(err, "%s: has no rows that can be read", table->name);
    names[0] = "";
    state->row_names = cells.values && !state->options.strict && *names[count] && has_row_names(scanner, count, arena);
    count += state->row_names;
    table->header = (pc_names){names + !state->row_names, count};
    state->width = count;
    state->positions = PC_NEW(arena, int, count);
    state->cells = PC_NEW(arena, const char *, count);
    state->marks = PC_NEW(arena, pc_column_marks, count);
    if (arena->failed)
        return pc_no_memory(err);
    for (int i = 0; i < count; i++)
        state->positions[i] = i;
    return PERCEPT_OK;
}

static void sample_marks(struct pc_table_state *state) {
    pc_scanner *scanner = &state->scanner;
    for (int row = 0; sample_next(scanner, row); row++)
        for (int i = 0; i < scanner->extent && i < state->width; i++) {
            const char *cell = scanner->cells[i];
            const unsigned marks = pc_cell_marks(cell);
            state->marks[i].keys |= strlen(cell) == 1 && !marks && !pc_cell_is_missing(cell);
            /* Several points or commas may as well be a date, a version or a list. */
            const char *mark = strpbrk(cell, ".,");
            if (mark && !strchr(mark + 1, *mark) && marks != (PC_POINT | PC_COMMA)) {
                state->marks[i].seen |= marks;
                state->marks_seen |= marks;
            }
        }
}

/* A row that is wider than the usual one may have had a cell split in two. */
static void sample_widths(struct pc_table_state *state) {
    pc_scanner *scanner = &state->scanner;
    row_summary rows[PC_SAMPLE_ROWS];
    int extents[PC_SAMPLE_ROWS], count = 0;
    for (; sample_next(scanner, count); count++) {
        rows[count] = (row_summary){.extent = scanner->width, .comment = pc_scanner_at_comment(scanner)};
        extents[count] = scanner->extent;
    }
    scanner->usual_width = usual_extent(rows, count);
    for (int i = 0; i < count; i++)
        if (rows[i].extent <= scanner->usual_width && extents[i] > state->usual_extent)
            state->usual_extent = extents[i];
}

static percept_status refuse_other_formats(const pc_table *table, percept_error *err) {
    static const char *const formats[][2] = {
        {"*** Header Start ***", "an E-Prime log; export it from E-DataAid as text for Excel"},
        {"<?xml", "XML; save it as CSV"},
        {"<!DOCTYPE", "a web page; download the raw file"},
        {"version https://git-lfs", "a Git LFS pointer; fetch the file that it stands for"}};
    const char *text = table->state->text.data + strspn(table->state->text.data, " \r\n");
    for (int i = 0; i < PC_COUNT(formats); i++)
        if (!strncasecmp(text, formats[i][0], strlen(formats[i][0])))
            return pc_refuse(err, "%s: is not a table but %s", table->name, formats[i][1]);

    return *text ? PERCEPT_OK : pc_refuse(err, "%s: is empty", table->name);
}

percept_status pc_table_lay_out(pc_table *table, pc_arena *arena, percept_error *err) {
    struct pc_table_state *state = table->state;
    const pc_table_options *options = &state->options;
    if (refuse_other_formats(table, err))
        return pc_failed(err);
    table->separator = options->separator ? options->separator : find_separator(&state->scanner, state->text.data);
    bool turned = false;
    if (pc_table_turn(table, &turned, err))
        return pc_failed(err);
    table->separator = turned ? ',' : table->separator;
    int start = 1;
    table->header_line = options->header_line > 0 ? options->header_line : find_header(table, &start);
    start = table->header_line ? table->header_line : start;
    if (skip_to(table, start, err) || name_columns(table, arena, err) || skip_to(table, start, err))
        return pc_failed(err);
    sample_marks(state);
    if (skip_to(table, start, err))
        return pc_failed(err);
    sample_widths(state);
    return skip_to(table, start, err);
}
