/* Rows of cells from libcsv, which is fed a line at a time so that each row knows its line. */
#include <string.h>

#include "core/files/encoding.h"
#include "core/tables/quotes.h"
#include "core/tables/state.h"

static int is_never_space(unsigned char byte) {
    (void)byte;
    return 0;
}

void pc_scanner_start(pc_scanner *scanner, const char *text, char separator, bool strict) {
    csv_free(&scanner->parser);
    csv_init(&scanner->parser, 0);
    csv_set_delim(&scanner->parser, separator);
    csv_set_blk_size(&scanner->parser, 1 << 16);
    if (strict)
        csv_set_space_func(&scanner->parser, is_never_space);
    scanner->next = text;
    scanner->separator = separator;
    scanner->strict = strict;
    scanner->lines_read = 0;
    scanner->row_width = 0;
    scanner->mended = scanner->unwrapped = scanner->swallowed = (pc_oddity){0};
}

void pc_scanner_free(pc_scanner *scanner) {
    csv_free(&scanner->parser);
    pc_text_free(&scanner->bytes);
    pc_text_free(&scanner->spaced);
    pc_text_free(&scanner->requoted);
}

static void end_cell(void *cell, size_t length, void *context) {
    pc_scanner *scanner = context;
    if (!cell && scanner->separator == ' ')
        return;
    pc_text_bytes(&scanner->bytes, cell, length);
    pc_text_bytes(&scanner->bytes, "", 1);
    scanner->width++;
}

static void end_row(int ending, void *context) {
    (void)ending;
    ((pc_scanner *)context)->row_ended = true;
}

/* The length of a space at one end of a cell: ASCII, no-break, zero-width or a byte-order mark left by joining files.
 */
static size_t space_at(const char *cell, size_t length, bool end) {
    static const char *const wide[] = {"\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x8b", "\xe3\x80\x80", "\xef\xbb\xbf"};
    const unsigned char outer = length ? cell[end ? length - 1 : 0] : 'x';
    for (int i = 0; outer >= 0x80 && i < PC_COUNT(wide); i++) {
        const size_t size = strlen(wide[i]);
        if (size <= length && !memcmp(end ? cell + length - size : cell, wide[i], size))
            return size;
    }
    return outer == ' ' || outer == '\t' || outer == '\n';
}

static char *tidy(char *cell, size_t length, bool strict) {
    for (size_t size; !strict && (size = space_at(cell, length, false)); length -= size)
        cell += size;
    for (size_t size; !strict && (size = space_at(cell, length, true));)
        length -= size;
    cell[length] = '\0';
    /* Two ways to keep a spreadsheet from interpreting a cell: ="007", and the apostrophe of pc_text_csv. */
    if (length > 2 && cell[0] == '=' && cell[1] == '"' && cell[length - 1] == '"') {
        cell[length - 1] = '\0';
        return cell + 2;
    }
    return cell + (cell[0] == '\'' && cell[1] && strchr("=+-@", cell[1]));
}

static const char *with_tabs_as_spaces(pc_scanner *scanner, const char *line, size_t length) {
    pc_text_clear(&scanner->spaced);
    pc_text_bytes(&scanner->spaced, line, length);
    for (char *tab = scanner->spaced.data; tab && (tab = strchr(tab, '\t'));)
        *tab = ' ';
    return scanner->spaced.failed ? line : pc_text_string(&scanner->spaced);
}

static pc_line_span line_ahead(const pc_scanner *scanner) {
    const char *start = scanner->next + strspn(scanner->next, "\r\n"), *after;
    return (pc_line_span){start, start + pc_line_length(start, &after), scanner->separator};
}

/* The row before shows how many cells a row has or, if that was an odd one, the whole table does. */
static percept_status mend_quotes(pc_scanner *scanner, pc_line_span *line, percept_error *err) {
    const pc_line_span next = line_ahead(scanner);
    pc_quote_mending outcome = pc_quotes_mend(*line, next, scanner->row_width, &scanner->requoted);
    if (outcome == PC_QUOTES_KEPT && scanner->usual_width && scanner->usual_width != scanner->row_width)
        outcome = pc_quotes_mend(*line, next, scanner->usual_width, &scanner->requoted);
    if (outcome == PC_QUOTES_UNCLEAR)
        return pc_refuse(err, "its quotation marks leave it unclear where the cells end; a mark inside a quoted cell "
                              "must be doubled");
    if (outcome == PC_QUOTES_KEPT)
        return PERCEPT_OK;
    pc_oddity_add(outcome == PC_QUOTES_MENDED ? &scanner->mended : &scanner->unwrapped, scanner->line);
    line->start = pc_text_string(&scanner->requoted);
    line->end = line->start + scanner->requoted.length;
    return PERCEPT_OK;
}

static percept_status refuse_open_quote(percept_error *err) {
    return pc_refuse(err, "a quotation mark in the row that starts here is not closed");
}

static percept_status feed_line(pc_scanner *scanner, percept_error *err) {
    if (!strncmp(scanner->next, "\xef\xbb\xbf", 3))
        scanner->next += 3;
    const char *start = scanner->next;
    size_t length = pc_line_length(start, &scanner->next);
    if (scanner->separator == ' ')
        start = with_tabs_as_spaces(scanner, start, length);
    pc_line_span line = {start, start + length, scanner->separator};
    const bool first = ++scanner->lines_read == scanner->line, forgiving = first && !scanner->strict;
    if (forgiving && memchr(start, '"', length) && mend_quotes(scanner, &line, err))
        return pc_failed(err);
    const bool closes_cell = !first && length > 0 && line.end[-1] == '"' && memchr(start, '"', length) == line.end - 1;
    const pc_line_span unclosed = {line.start, line.end - closes_cell, line.separator};
    if (!first && !scanner->strict && pc_line_is_like_a_row(unclosed, scanner->row_width))
        pc_oddity_add(&scanner->swallowed, scanner->lines_read);
    /* A stray quote is forgiven within a line. Across lines it could swallow rows, so there the rules are strict. */
    csv_set_opts(&scanner->parser, CSV_REPALL_NL | CSV_EMPTY_IS_NULL | (forgiving ? 0 : CSV_STRICT));
    if (first)
        scanner->starts_quoted = *line.start == '"';
    length = line.end - line.start;
    if (csv_parse(&scanner->parser, line.start, length, end_cell, end_row, scanner) == length &&
        csv_parse(&scanner->parser, "\n", 1, end_cell, end_row, scanner) == 1)
        return PERCEPT_OK;
    return csv_error(&scanner->parser) > CSV_EPARSE ? pc_no_memory(err) : refuse_open_quote(err);
}

static percept_status read_row(pc_scanner *scanner, percept_error *err) {
    pc_text_clear(&scanner->bytes);
    scanner->width = 0;
    scanner->line = scanner->lines_read + 1;
    for (scanner->row_ended = false; !scanner->row_ended;)
        if (*scanner->next ? feed_line(scanner, err) : refuse_open_quote(err))
            return pc_failed(err);
    if (scanner->bytes.failed || scanner->spaced.failed || scanner->requoted.failed)
        return pc_no_memory(err);
    if (scanner->width > PC_TABLE_MAX_COLUMNS)
        return pc_refuse(err, "has more than the limit of %d columns", PC_TABLE_MAX_COLUMNS);
    char *cell = scanner->bytes.data;
    for (int i = 0; i < scanner->width; i++) {
        const size_t length = strlen(cell);
        scanner->cells[i] = tidy(cell, length, scanner->strict);
        scanner->extent = *scanner->cells[i] ? i + 1 : scanner->extent;
        cell += length + 1;
    }
    return PERCEPT_OK;
}

percept_status pc_scanner_next(pc_scanner *scanner, percept_error *err) {
    for (scanner->extent = 0; !scanner->extent && *scanner->next;)
        if (read_row(scanner, err))
            return pc_failed(err);
    scanner->width = scanner->extent ? scanner->width : 0;
    if (scanner->width && !pc_scanner_at_comment(scanner))
        scanner->row_width = scanner->width;
    return PERCEPT_OK;
}

bool pc_scanner_at_comment(const pc_scanner *scanner) {
    const char *first = scanner->cells[0];
    return (*first == '#' || *first == '%') && !scanner->starts_quoted &&
           (first[1] == ' ' || (!first[1] && scanner->separator == ' '));
}
