#include "results/tables/sheet.h"

#include <glib.h>
#include <string.h>

static void add_cell_with(pc_sheet *sheet, const char *kept, double number) {
    const char **cells = pc_arena_grow(sheet->arena, sheet->cells, sheet->count, sizeof *cells);
    double *numbers = pc_arena_grow(sheet->arena, sheet->numbers, sheet->count, sizeof *numbers);
    if (cells && numbers && kept) {
        sheet->cells = cells;
        sheet->numbers = numbers;
        cells[sheet->count] = kept;
        numbers[sheet->count++] = number;
    }
}

static void add_cell(pc_sheet *sheet, const char *kept) {
    add_cell_with(sheet, kept, NAN);
}

void pc_sheet_text(pc_sheet *sheet, const char *text) {
    add_cell(sheet, pc_arena_strdup(sheet->arena, text ? text : ""));
}

void pc_sheet_printf(pc_sheet *sheet, const char *format, ...) {
    pc_text text = {0};
    va_list args;
    va_start(args, format);
    pc_text_vprintf(&text, format, args);
    va_end(args);
    add_cell(sheet, pc_text_keep(&text, sheet->arena));
}

void pc_sheet_number(pc_sheet *sheet, double value, int digits) {
    pc_text text = {0};
    pc_text_number(&text, value, digits);
    add_cell_with(sheet, pc_text_keep(&text, sheet->arena), value);
}

void pc_sheet_numbers(pc_sheet *sheet, const double *values, int count, int digits) {
    for (int i = 0; i < count; i++)
        pc_sheet_number(sheet, values[i], digits);
}

void pc_sheet_header(pc_sheet *sheet, const char *names) {
    while (*names) {
        const size_t length = strcspn(names, ",");
        add_cell(sheet, pc_arena_strndup(sheet->arena, names, length));
        names += length + (names[length] == ',');
    }
    sheet->columns = sheet->count;
}

int pc_sheet_rows(const pc_sheet *sheet) {
    return sheet->columns ? sheet->count / sheet->columns - 1 : 0;
}

static void keep_columns(pc_sheet *sheet, const bool *keep) {
    int kept = 0, columns = 0;
    for (int column = 0; column < sheet->columns; column++)
        columns += keep[column];
    for (int i = 0; columns > 0 && i < sheet->count; i++)
        if (keep[i % sheet->columns]) {
            sheet->cells[kept] = sheet->cells[i];
            sheet->numbers[kept++] = sheet->numbers[i];
        }
    sheet->count = kept;
    sheet->columns = columns;
}

void pc_sheet_drop_empty(pc_sheet *sheet) {
    bool *used = PC_NEW(sheet->arena, bool, sheet->columns);
    if (sheet->arena->failed || pc_sheet_rows(sheet) == 0)
        return;
    for (int i = sheet->columns; i < sheet->count; i++)
        used[i % sheet->columns] |= *sheet->cells[i] != '\0';
    keep_columns(sheet, used);
}

static bool is_writable(const pc_sheet *sheet, pc_text *out) {
    out->failed |= sheet->arena->failed;
    return !out->failed && sheet->columns > 0;
}

void pc_sheet_csv(const pc_sheet *sheet, pc_text *out) {
    for (int i = 0; is_writable(sheet, out) && i < sheet->count; i++) {
        pc_text_csv(out, sheet->cells[i]);
        pc_text_add(out, (i + 1) % sheet->columns ? "," : "\n");
    }
    is_writable(sheet, out);
}

typedef struct {
    int width;
    bool words; /* some cell is not a number, or a number with its error */
} column_style;

/* The places that a terminal gives it: two for an East Asian character, and none for an accent. */
static int characters(const char *text) {
    if (!g_utf8_validate(text, -1, NULL))
        return (int)strlen(text);
    int count = 0;
    for (; *text; text = g_utf8_next_char(text))
        count += 1 + g_unichar_iswide(g_utf8_get_char(text)) - g_unichar_iszerowidth(g_utf8_get_char(text));
    return count;
}

static const column_style *column_styles(const pc_sheet *sheet, pc_text *out) {
    column_style *styles = PC_NEW(sheet->arena, column_style, sheet->columns);
    if (!is_writable(sheet, out))
        return NULL;
    for (int i = 0; styles && i < sheet->count; i++) {
        column_style *style = &styles[i % sheet->columns];
        const char *cell = sheet->cells[i];
        if (characters(cell) > style->width)
            style->width = characters(cell);
        style->words |= i >= sheet->columns && cell[strspn(cell, "0123456789.e+-±% <(n=)")];
    }
    return styles;
}

pc_sheet pc_sheet_corner(const pc_sheet *sheet, int rows, int width) {
    pc_sheet corner = *sheet;
    corner.count = pc_sheet_rows(sheet) > rows ? (rows + 1) * sheet->columns : sheet->count;
    corner.cells = pc_arena_copy(sheet->arena, sheet->cells, corner.count * sizeof *sheet->cells);
    corner.numbers = pc_arena_copy(sheet->arena, sheet->numbers, corner.count * sizeof *sheet->numbers);
    bool *fits = PC_NEW(sheet->arena, bool, sheet->columns);
    const column_style *styles = column_styles(&corner, &(pc_text){0});
    for (int column = 0, used = 0; styles && column < corner.columns; used += styles[column++].width + 2)
        fits[column] = column == 0 || used + styles[column].width <= width;
    if (styles)
        keep_columns(&corner, fits);
    return corner;
}

void pc_sheet_aligned(const pc_sheet *sheet, pc_text *out) {
    const column_style *styles = column_styles(sheet, out);
    for (int i = 0, owed = 0; styles && i < sheet->count; i++) {
        const column_style *style = &styles[i % sheet->columns];
        const int padding = style->width - characters(sheet->cells[i]);
        owed += style->words ? 0 : padding;
        /* Spaces are written only before something, so that no line ends in them. */
        for (const char *at = sheet->cells[i]; *at; at++, owed = 0)
            pc_text_printf(out, "%*s%c", owed, "", (unsigned char)*at < ' ' ? ' ' : *at);
        owed += 2 + (style->words ? padding : 0);
        if ((i + 1) % sheet->columns == 0) {
            pc_text_add(out, "\n");
            owed = 0;
        }
    }
}

void pc_sheet_html(const pc_sheet *sheet, pc_text *out) {
    const column_style *styles = column_styles(sheet, out);
    pc_text_add(out, "<table>\n");
    for (int i = 0; styles && i < sheet->count; i++) {
        const column_style *style = &styles[i % sheet->columns];
        const char *tag = i < sheet->columns ? "th" : "td";
        pc_text_printf(out, "%s<%s%s>", i % sheet->columns ? "" : "<tr>", tag,
                       !style->words       ? " class=\"number\""
                       : style->width > 28 ? " class=\"prose\""
                                           : "");
        pc_text_html(out, sheet->cells[i]);
        pc_text_printf(out, "</%s>%s", tag, (i + 1) % sheet->columns ? "" : "</tr>\n");
    }
    pc_text_add(out, "</table>\n");
}

percept_status pc_sheet_save(const pc_sheet *sheet, pc_sink *sink, const char *name, percept_error *err) {
    pc_field *row = PC_NEW(sheet->arena, pc_field, sheet->columns);
    pc_table_writer writer;
    if (sheet->arena->failed)
        return pc_no_memory(err);
    if (pc_sink_open_table(sink, name, (pc_names){sheet->cells, sheet->columns}, &writer, err))
        return pc_failed(err);
    for (int first = sheet->columns; first < sheet->count; first += sheet->columns) {
        for (int c = 0; c < sheet->columns; c++)
            row[c] = (pc_field){.text = sheet->cells[first + c], .number = sheet->numbers[first + c]};
        pc_table_writer_add(&writer, row);
    }
    return pc_table_writer_close(&writer, PERCEPT_OK, err);
}
