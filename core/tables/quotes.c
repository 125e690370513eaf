#include "core/tables/quotes.h"

#include <string.h>

#include "core/tables/table.h"

enum { MOST_STRAYS = 64, MOST_STEPS = 200000, LONGEST_NUMBER = 40 };

static bool is_separator(pc_line_span line, const char *at) {
    return *at == line.separator || (line.separator == ' ' && *at == '\t');
}

static const char *skip_spaces(pc_line_span line, const char *at) {
    while (at < line.end && (*at == ' ' || (*at == '\t' && line.separator != '\t')))
        at++;
    return at;
}

static const char *next_separator(pc_line_span line, const char *at) {
    while (at < line.end && !is_separator(line, at))
        at++;
    return at;
}

/* The separator or line end that follows a quotation mark, spaces apart, or NULL. */
static const char *end_after_quote(pc_line_span line, const char *quote) {
    const char *at = line.separator == ' ' ? quote + 1 : skip_spaces(line, quote + 1);
    return at == line.end || is_separator(line, at) ? at : NULL;
}

/* The first mark that is not doubled, after the one at `opening`; or NULL. */
static const char *closing_quote(pc_line_span line, const char *opening) {
    const char *at = opening + 1;
    while ((at = memchr(at, '"', line.end - at)) && at + 1 < line.end && at[1] == '"')
        at += 2;
    return at;
}

/* Where a cell ends, or NULL if it starts with a stray quotation mark. */
static const char *lawful_end(pc_line_span line, const char *cell) {
    if (cell == line.end || *cell != '"')
        return next_separator(line, cell);
    const char *closing = closing_quote(line, cell);
    return closing ? end_after_quote(line, closing) : NULL;
}

/* The first end from `from` on that follows a quotation mark, or NULL. */
static const char *quoted_end(pc_line_span line, const char *from) {
    for (const char *at = from; at < line.end && (at = memchr(at, '"', line.end - at)); at++)
        if (end_after_quote(line, at))
            return end_after_quote(line, at);
    return NULL;
}

/* The next cell's start, or NULL after the last. */
static const char *cell_after(pc_line_span line, const char *end) {
    const char *cell = end == line.end ? NULL : skip_spaces(line, end + 1);
    return cell == line.end && line.separator == ' ' ? NULL : cell;
}

/* A search for the readings that give `width` cells. A reading is an end for each cell with a stray mark. */
typedef struct {
    pc_line_span line;
    int width, matches;
    long steps;
    const char *trying[MOST_STRAYS], *found[MOST_STRAYS];
} search;

static void try_cells(search *s, const char *cell, int cells, int strays);

static void try_end(search *s, const char *end, int cells, int strays) {
    s->trying[strays] = end;
    try_cells(s, cell_after(s->line, end), cells + 1, strays + 1);
}

/* A stray cell may end at any separator after a mark; at the first separator; or at the first after its second mark. */
static void try_ends(search *s, const char *cell, int cells, int strays) {
    const pc_line_span line = s->line;
    const char *second_mark = memchr(cell + 1, '"', line.end - cell - 1);
    const char *first = next_separator(line, cell), *closed = second_mark ? next_separator(line, second_mark) : first;
    bool tried_first = false, tried_closed = closed == first;
    for (const char *end = quoted_end(line, cell + 1); end && s->steps < MOST_STEPS; end = quoted_end(line, end)) {
        tried_first |= end == first;
        tried_closed |= end == closed;
        try_end(s, end, cells, strays);
    }
    if (!tried_first)
        try_end(s, first, cells, strays);
    if (!tried_closed)
        try_end(s, closed, cells, strays);
}

static void try_cells(search *s, const char *cell, int cells, int strays) {
    for (const char *end; cell && cells <= s->width && (end = lawful_end(s->line, cell)); cells++, s->steps++)
        cell = cell_after(s->line, end);
    if (++s->steps >= MOST_STEPS || cells > s->width)
        return;
    if (cell && strays < MOST_STRAYS)
        try_ends(s, cell, cells, strays);
    else if (!cell && cells == s->width && s->matches++ == 0)
        memcpy(s->found, s->trying, sizeof s->found);
}

typedef struct {
    int cells; /* if each stray cell ends at its first separator after a mark; 0 if one then stays open */
    bool lawful;
} plain_reading;

static plain_reading read_plainly(pc_line_span line) {
    plain_reading reading = {.lawful = true};
    for (const char *cell = skip_spaces(line, line.start); cell; reading.cells++) {
        const char *end = lawful_end(line, cell);
        reading.lawful &= end != NULL;
        if (!end && !(end = quoted_end(line, cell + 1)))
            return (plain_reading){0};
        cell = cell_after(line, end);
    }
    return reading;
}

static bool is_number(const char *cell, const char *end) {
    char text[LONGEST_NUMBER];
    const bool quoted = end - cell >= 2 && *cell == '"' && end[-1] == '"';
    const size_t length = end - cell - 2 * quoted;
    if (length >= sizeof text)
        return false;
    *stpncpy(text, cell + quoted, length) = '\0';
    return pc_cell_is_number(text);
}

bool pc_line_is_like_a_row(pc_line_span line, int width) {
    search s = {.line = line, .width = width};
    try_cells(&s, skip_spaces(line, line.start), 0, 0);
    bool number = false;
    int strays = 0;
    for (const char *cell = skip_spaces(line, line.start), *end; s.matches && cell; cell = cell_after(line, end)) {
        if (!(end = lawful_end(line, cell)))
            end = s.found[strays++];
        if (end > cell && *cell != '"' && end[-1] == '"')
            return false;
        number |= is_number(cell, end);
    }
    return number;
}

static void add_as_text(pc_text *out, const char *cell, const char *end) {
    const bool enclosed = end - cell >= 2 && end[-1] == '"';
    pc_text_add(out, "\"");
    for (const char *at = cell + enclosed; at < end - enclosed; at++)
        pc_text_bytes(out, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1);
    pc_text_add(out, "\"");
}

static void write_reading(const search *s, pc_text *out) {
    int strays = 0;
    for (const char *cell = skip_spaces(s->line, s->line.start), *end; cell; cell = cell_after(s->line, end)) {
        if ((end = lawful_end(s->line, cell)))
            pc_text_bytes(out, cell, end - cell);
        else
            add_as_text(out, cell, end = s->found[strays++]);
        pc_text_bytes(out, &s->line.separator, end < s->line.end);
    }
}

/* If a line is one quoted cell and then only empty ones, writes that cell's text and gives its number of cells. */
static int unwrap(pc_line_span line, pc_text *out) {
    const char *closing = line.start < line.end && *line.start == '"' ? closing_quote(line, line.start) : NULL;
    pc_text_clear(out);
    if (!closing || closing + 1 + strspn(closing + 1, ",;\t") < line.end || line.separator == ' ')
        return 0;
    for (const char *at = line.start + 1; at < closing; at += *at == '"' ? 2 : 1)
        pc_text_bytes(out, at, 1);
    const char *inner = pc_text_string(out);
    return read_plainly((pc_line_span){inner, inner + out->length, line.separator}).cells;
}

static bool holds_a_row(pc_line_span line, pc_line_span next, int width, pc_text *inner) {
    const int cells = unwrap(line, inner);
    if (cells < 2 || width)
        return cells >= 2 && cells == width;
    const bool next_agrees = unwrap(next, inner) == cells || read_plainly(next).cells == cells;
    return unwrap(line, inner) && next_agrees;
}

pc_quote_mending pc_quotes_mend(pc_line_span line, pc_line_span next, int width, pc_text *mended) {
    if (holds_a_row(line, next, width, mended))
        return PC_QUOTES_UNWRAPPED;
    const plain_reading plain = read_plainly(line);
    const bool may_span_lines = plain.cells == 0 && next.start < next.end && !pc_line_is_like_a_row(next, width);
    if (plain.lawful || plain.cells == width || may_span_lines)
        return PC_QUOTES_KEPT;
    search s = {.line = line, .width = width};
    try_cells(&s, skip_spaces(line, line.start), 0, 0);
    if (s.matches > 1 || s.steps >= MOST_STEPS)
        return PC_QUOTES_UNCLEAR;
    if (s.matches == 0)
        return PC_QUOTES_KEPT;
    pc_text_clear(mended);
    write_reading(&s, mended);
    return PC_QUOTES_MENDED;
}
