/* The sheets of an .xlsx workbook, which is XML in a zip archive (ECMA-376). */
#include <string.h>

#include "core/tables/workbook.h"

static percept_status refuse_other_archive(const pc_workbook *book, percept_error *err) {
    if (zip_name_locate(book->zip, "content.xml", 0) >= 0 || zip_name_locate(book->zip, "xl/workbook.bin", 0) >= 0)
        return pc_refuse(err, "%s: is a workbook of a kind that is not read; save it as .xlsx or CSV", book->name);
    return pc_refuse(err, "%s: is a zip archive, not an .xlsx workbook; unpack it first", book->name);
}

/* The files that a file refers to. */
typedef struct {
    const char *id, *type, *target;
} relation;

typedef struct {
    pc_workbook *book;
    const char *folder;
    relation *items;
    int count;
} relations;

static void on_relation(void *context, const char *element, const char **attributes) {
    relations *all = context;
    pc_arena *arena = all->book->arena;
    if (strcmp(element, "Relationship") != 0)
        return;
    const char *target = pc_xml_attribute(attributes, "Target"), *type = pc_xml_attribute(attributes, "Type");
    const relation found = {.id = pc_arena_strdup(arena, pc_xml_attribute(attributes, "Id")),
                            .type = pc_arena_strdup(arena, strrchr(type, '/') ? strrchr(type, '/') + 1 : type),
                            .target = *target == '/' ? pc_arena_strdup(arena, target + 1)
                                                     : pc_arena_printf(arena, "%s%s", all->folder, target)};
    relation *items = pc_arena_grow(arena, all->items, all->count, sizeof *items);
    if (arena->failed)
        return;
    all->items = items;
    items[all->count++] = found;
}

static percept_status read_relations(pc_workbook *book, const char *of, relations *all, percept_error *err) {
    const char *base = strrchr(of, '/') ? strrchr(of, '/') + 1 : of;
    *all = (relations){.book = book, .folder = pc_arena_strndup(book->arena, of, base - of)};
    const char *path = all->folder ? pc_arena_printf(book->arena, "%s_rels/%s.rels", all->folder, base) : NULL;
    if (!path)
        return pc_no_memory(err);
    if (zip_name_locate(book->zip, path, ZIP_FL_NOCASE) < 0)
        return refuse_other_archive(book, err);
    return pc_workbook_parse(book, path, (pc_xml_handlers){.context = all, .start = on_relation}, err);
}

/* By its id or its type; NULL if there is none. */
static const char *target_of(const relations *all, const char *key) {
    for (int i = 0; i < all->count; i++)
        if (!strcmp(all->items[i].id, key) || !strcmp(all->items[i].type, key))
            return all->items[i].target;
    return NULL;
}

static void on_sheet(void *context, const char *element, const char **attributes) {
    const relations *all = context;
    pc_workbook *book = all->book;
    if (!strcmp(element, "workbookPr"))
        book->counts_from_1904 = pc_xml_is_true(attributes, "date1904");
    const char *path = strcmp(element, "sheet") ? NULL : target_of(all, pc_xml_attribute(attributes, "id"));
    if (!path || book->sheet_count == PC_MAX_SHEETS) {
        book->too_many_sheets |= path != NULL;
        return;
    }
    book->sheet_paths[book->sheet_count] = path;
    book->sheet_names[book->sheet_count++] = pc_arena_strdup(book->arena, pc_xml_attribute(attributes, "name"));
}

/* A shared string is the text of its runs, without their phonetic guides. */
typedef struct {
    pc_workbook *book;
    pc_text text;
    bool in_guide;
} string_reader;

static void on_string_start(void *context, const char *element, const char **attributes) {
    (void)attributes;
    ((string_reader *)context)->in_guide |= !strcmp(element, "rPh");
}

static void on_string_end(void *context, const char *element, const char *content) {
    string_reader *reader = context;
    pc_workbook *book = reader->book;
    reader->in_guide &= strcmp(element, "rPh") != 0;
    if (!strcmp(element, "t") && !reader->in_guide)
        pc_workbook_add_text(&reader->text, content);
    if (strcmp(element, "si") != 0)
        return;
    const char *text = pc_text_keep(&reader->text, book->arena);
    const char **strings = pc_arena_grow(book->arena, book->strings, book->string_count, sizeof *strings);
    if (!text || !strings)
        return;
    book->strings = strings;
    strings[book->string_count++] = text;
}

static percept_status read_strings(pc_workbook *book, const char *path, percept_error *err) {
    string_reader reader = {.book = book};
    const percept_status status = pc_workbook_parse(
        book, path, (pc_xml_handlers){.context = &reader, .start = on_string_start, .end = on_string_end}, err);
    pc_text_free(&reader.text);
    return status;
}

/* A date is a number whose style has a format with days, months or years. */
typedef struct {
    pc_workbook *book;
    bool date_formats[PC_MAX_NUMBER_FORMATS];
    bool in_cell_styles;
} style_reader;

static bool shows_a_date(const char *format) {
    for (const char *at = format; *at; at++) {
        const char *closing = *at == '"' ? strchr(at + 1, '"') : *at == '[' ? strchr(at, ']') : NULL;
        if (closing)
            at = closing;
        else if (strchr("\\_*", *at) && at[1])
            at++;
        else if (strchr("dDyY", *at) || !strncasecmp(at, "mmm", 3))
            return true;
    }
    return false;
}

static void on_style_start(void *context, const char *element, const char **attributes) {
    style_reader *reader = context;
    pc_workbook *book = reader->book;
    const long format = pc_xml_number(attributes, "numFmtId");
    const bool known = format >= 0 && format < PC_MAX_NUMBER_FORMATS;
    reader->in_cell_styles |= !strcmp(element, "cellXfs");
    if (known && !strcmp(element, "numFmt"))
        reader->date_formats[format] = shows_a_date(pc_xml_attribute(attributes, "formatCode"));
    if (reader->in_cell_styles && !strcmp(element, "xf") && book->style_count < PC_MAX_STYLES)
        book->date_styles[book->style_count++] = known && reader->date_formats[format];
}

static void on_style_end(void *context, const char *element, const char *content) {
    (void)content;
    ((style_reader *)context)->in_cell_styles &= strcmp(element, "cellXfs") != 0;
}

static percept_status read_styles(pc_workbook *book, const char *path, percept_error *err) {
    static const int built_in_dates[][2] = {{14, 17}, {22, 22}, {27, 31}, {36, 36}, {50, 58}};
    style_reader reader = {.book = book};
    for (int i = 0; i < PC_COUNT(built_in_dates); i++)
        for (int format = built_in_dates[i][0]; format <= built_in_dates[i][1]; format++)
            reader.date_formats[format] = true;
    return pc_workbook_parse(book, path,
                             (pc_xml_handlers){.context = &reader, .start = on_style_start, .end = on_style_end}, err);
}

static percept_status read_contents(pc_workbook *book, percept_error *err) {
    relations outer, inner;
    if (read_relations(book, "", &outer, err))
        return pc_failed(err);
    const char *path = target_of(&outer, "officeDocument");
    if (!path || !strstr(path, ".xml") || !strstr(path, "workbook"))
        return refuse_other_archive(book, err);
    if (read_relations(book, path, &inner, err) ||
        pc_workbook_parse(book, path, (pc_xml_handlers){.context = &inner, .start = on_sheet}, err))
        return pc_failed(err);
    if (book->too_many_sheets)
        return pc_refuse(err, "%s: has more than the limit of %d sheets", book->name, PC_MAX_SHEETS);
    const char *strings = target_of(&inner, "sharedStrings"), *styles = target_of(&inner, "styles");
    if ((strings && read_strings(book, strings, err)) || (styles && read_styles(book, styles, err)))
        return pc_failed(err);
    return PERCEPT_OK;
}

percept_status pc_workbook_open(const pc_table_file *file, pc_arena *arena, pc_table_parts *parts, percept_error *err) {
    pc_workbook *book = PC_NEW(arena, pc_workbook, 1);
    if (!book)
        return pc_no_memory(err);
    book->name = file->name;
    book->arena = arena;
    book->decimal_comma = file->options->decimal == ',';
    if (pc_workbook_unzip(book, file->bytes, err) || read_contents(book, err))
        return pc_failed(err);
    *parts = (pc_table_parts){.noun = "sheet",
                              .names = {book->sheet_names, book->sheet_count},
                              .source = book,
                              .read = pc_workbook_read_sheet};
    return PERCEPT_OK;
}
