/* What the files of the workbook reader share. Other code needs only core/tables/table.h. */
#ifndef PERCEPT_CORE_TABLES_WORKBOOK_H
#define PERCEPT_CORE_TABLES_WORKBOOK_H

#include <zip.h>

#include "core/tables/parts.h"

enum { PC_MAX_SHEETS = 2000, PC_MAX_STYLES = 65536, PC_MAX_NUMBER_FORMATS = 4096 };

typedef struct {
    const char *name;
    pc_arena *arena;
    zip_t *zip;
    const char *sheet_names[PC_MAX_SHEETS], *sheet_paths[PC_MAX_SHEETS];
    int sheet_count;
    bool too_many_sheets;
    const char **strings; /* that cells refer to by number */
    long string_count;
    bool date_styles[PC_MAX_STYLES];
    int style_count;
    bool counts_from_1904;
    bool decimal_comma; /* the user says that text has one, so numbers get one too */
} pc_workbook;

/* Refuses an archive whose XML would unpack to more than the limit. */
percept_status pc_workbook_unzip(pc_workbook *book, const pc_text *bytes, percept_error *err);

/* Names come without their prefixes. `content` is the text since the last tag. Either handler may be NULL. */
typedef struct {
    void *context;
    void (*start)(void *context, const char *element, const char **attributes);
    void (*end)(void *context, const char *element, const char *content);
} pc_xml_handlers;

percept_status pc_workbook_parse(const pc_workbook *book, const char *path, pc_xml_handlers handlers,
                                 percept_error *err);

/* An attribute that is absent is "", -1 or false. */
const char *pc_xml_attribute(const char **attributes, const char *name);
long pc_xml_number(const char **attributes, const char *name);
bool pc_xml_is_true(const char **attributes, const char *name);

/* Appends a cell's text, with a space for each control character that it spells as _x000D_. */
void pc_workbook_add_text(pc_text *text, const char *content);

percept_status pc_workbook_read_sheet(void *workbook, int sheet, pc_grid *grid, pc_text *remarks, percept_error *err);

#endif
