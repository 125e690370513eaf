/* The cells of one sheet, as the text that a CSV of it would have. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/tables/workbook.h"

enum { MOST_ROWS = 1 << 20, MOST_COLUMNS = 1 << 14 }; /* the format's own limits */

typedef struct {
    const pc_workbook *book;
    pc_grid *grid;
    int row, column;
    char type[16];
    bool is_date, has_formula, in_guide, damaged;
    pc_text value;
    long hidden_rows, unsaved_formulas, formulas, zero_formulas;
    bool sorted;
    size_t cell_count; /* before any merged cells were filled */
} sheet_reader;

/* Reads a place such as "AB12" and gives what follows it, or NULL. */
static const char *read_place(const char *text, int *row, int *column) {
    long letters = 0;
    for (; *text >= 'A' && *text <= 'Z' && letters <= MOST_COLUMNS; text++)
        letters = 26 * letters + (*text - 'A' + 1);
    char *end;
    const long number = strtol(text, &end, 10);
    if (letters < 1 || letters > MOST_COLUMNS || number < 1 || number > MOST_ROWS)
        return NULL;
    *row = (int)number - 1;
    *column = (int)letters - 1;
    return end;
}

/* A cell that is merged downwards, such as a person's name, holds for each of its rows. */
static void fill_merged(sheet_reader *reader, const char *range) {
    pc_grid *grid = reader->grid;
    pc_grid_cell top = {0};
    int last_row = 0, last_column = 0;
    range = read_place(range, &top.row, &top.column);
    if (!range || *range != ':' || !read_place(range + 1, &last_row, &last_column) || !grid->count)
        return;
    if (!reader->sorted) {
        pc_grid_sort(grid);
        reader->cell_count = grid->count;
        reader->sorted = true;
    }
    const pc_grid_cell *found = bsearch(&top, grid->cells, reader->cell_count, sizeof top, pc_grid_order);
    const char *text = found ? found->text : NULL;
    for (int row = top.row + 1; text && !grid->too_large && row <= last_row && row < grid->rows; row++)
        pc_grid_set(grid, row, top.column, text);
}

static void start_cell(sheet_reader *reader, const char **attributes) {
    const char *place = pc_xml_attribute(attributes, "r");
    const long style = pc_xml_number(attributes, "s");
    reader->column++;
    reader->damaged |= *place ? !read_place(place, &reader->row, &reader->column) : reader->column >= MOST_COLUMNS;
    *stpncpy(reader->type, pc_xml_attribute(attributes, "t"), sizeof reader->type - 1) = '\0';
    reader->is_date = style >= 0 && style < reader->book->style_count && reader->book->date_styles[style];
    reader->has_formula = false;
    pc_text_clear(&reader->value);
}

static void on_start(void *context, const char *element, const char **attributes) {
    sheet_reader *reader = context;
    if (reader->damaged)
        return;
    if (!strcmp(element, "c")) {
        start_cell(reader, attributes);
    } else if (!strcmp(element, "row")) {
        const long given = pc_xml_number(attributes, "r"), number = given > 0 ? given : reader->row + 2;
        reader->damaged = number > MOST_ROWS;
        reader->row = reader->damaged ? 0 : (int)number - 1;
        reader->column = -1;
        reader->hidden_rows += pc_xml_is_true(attributes, "hidden");
    } else if (!strcmp(element, "mergeCell")) {
        fill_merged(reader, pc_xml_attribute(attributes, "ref"));
    }
    reader->has_formula |= !strcmp(element, "f");
    reader->in_guide |= !strcmp(element, "rPh");
}

/* Days count from 30 December 1899 or 1 January 1904. */
static void write_date(const pc_workbook *book, double days, pc_text *out) {
    const double days_to_1970 = book->counts_from_1904 ? 24107 : 25569;
    const time_t seconds = (time_t)round((days - days_to_1970) * 86400);
    struct tm date;
    char text[40];
    if (gmtime_r(&seconds, &date) && strftime(text, sizeof text, days == floor(days) ? "%F" : "%F %T", &date))
        pc_text_add(out, text);
}

/* A spreadsheet shows 15 digits of the 17 that it stores. */
static void rewrite_number(sheet_reader *reader) {
    double number;
    pc_text *value = &reader->value;
    if (!pc_parse_real(value->data, &number) || fabs(number) >= 1e15)
        return;
    pc_text_clear(value);
    if (reader->is_date && number >= 0 && number < 3e6) {
        write_date(reader->book, number, value);
        return;
    }
    pc_text_number(value, number, 15);
    char *point = value->length && reader->book->decimal_comma ? strchr(value->data, '.') : NULL;
    if (point)
        *point = ',';
}

static const char *cell_text(sheet_reader *reader) {
    const pc_workbook *book = reader->book;
    if (!strcmp(reader->type, "s")) {
        const long index = strtol(reader->value.data, NULL, 10);
        reader->damaged |= index < 0 || index >= book->string_count;
        return reader->damaged ? "" : book->strings[index];
    }
    if (!strcmp(reader->type, "b"))
        return strchr("1t", *reader->value.data) ? "TRUE" : "FALSE";
    if (!*reader->type || !strcmp(reader->type, "n"))
        rewrite_number(reader);
    return pc_text_string(&reader->value);
}

static void on_end(void *context, const char *element, const char *content) {
    sheet_reader *reader = context;
    reader->in_guide &= strcmp(element, "rPh") != 0;
    if (!strcmp(element, "v") || (!strcmp(element, "t") && !reader->in_guide))
        pc_workbook_add_text(&reader->value, content);
    if (strcmp(element, "c") != 0 || reader->damaged || reader->row < 0 || reader->column < 0)
        return;
    reader->formulas += reader->has_formula;
    reader->zero_formulas += reader->has_formula && !strcmp(pc_text_string(&reader->value), "0");
    if (reader->value.length)
        pc_grid_set(reader->grid, reader->row, reader->column, cell_text(reader));
    else if (reader->has_formula && strcmp(reader->type, "str") != 0)
        reader->unsaved_formulas++;
}

percept_status pc_workbook_read_sheet(void *workbook, int sheet, pc_grid *grid, pc_text *remarks, percept_error *err) {
    const pc_workbook *book = workbook;
    sheet_reader reader = {.book = book, .grid = grid, .row = -1, .column = -1};
    const percept_status status = pc_workbook_parse(
        book, book->sheet_paths[sheet], (pc_xml_handlers){.context = &reader, .start = on_start, .end = on_end}, err);
    grid->arena->failed |= reader.value.failed;
    pc_text_free(&reader.value);
    if (status)
        return status;
    if (reader.damaged)
        return pc_refuse(err, "%s:%d: the sheet '%.80s' has a damaged cell", book->name, reader.row + 1,
                         book->sheet_names[sheet]);
    if (reader.hidden_rows)
        pc_text_printf(remarks, "its %ld hidden or filtered rows are read too\n", reader.hidden_rows);
    if (reader.formulas > 2 && reader.zero_formulas == reader.formulas)
        pc_text_add(remarks,
                    "every formula has the saved value 0, as if never calculated; save it from a spreadsheet\n");
    if (reader.unsaved_formulas)
        pc_text_printf(remarks, "%ld formulas have no saved value and are read as empty; save it from a spreadsheet\n",
                       reader.unsaved_formulas);
    return PERCEPT_OK;
}
