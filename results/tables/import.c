#include "results/tables/import.h"

#include <stdlib.h>

#include "core/files/ledger.h"
#include "results/tables/data.h"

static percept_status copy_rows(pc_table *table, pc_table_writer *writer, pc_arena *work, percept_error *err) {
    pc_field *row = PC_NEW(work, pc_field, table->header.count);
    if (!row)
        return pc_no_memory(err);
    percept_status status;
    while (!(status = pc_table_next(table, err)) && table->cells) {
        for (int c = 0; c < table->header.count; c++)
            row[c] = pc_text_field(pc_cell_unguarded(table->cells[c]));
        pc_table_writer_add(writer, row);
    }
    return status;
}

percept_status pc_import_table(pc_document source, const char *name, pc_sink *memory, percept_error *err) {
    const pc_table_options options = {.strict = true, .held = (const pc_document[]){source, {NULL}}};
    pc_arena work = {0};
    pc_table table;
    pc_table_writer writer;
    percept_status status = pc_table_open(source.name, options, &work, &table, err);
    if (!status && !(status = pc_sink_open_table(memory, name, table.header, &writer, err)))
        status = pc_table_writer_close(&writer, copy_rows(&table, &writer, &work, err), err);
    pc_arena_free(&work);
    return status;
}

static percept_status import_file(const char *path, const char *name, pc_sink *memory, percept_error *err) {
    pc_text bytes = {0};
    const bool failed =
        pc_file_read(path, PC_TABLE_MAX_BYTES, &bytes, err) || pc_sink_put_file(memory, name, &bytes, err);
    pc_text_free(&bytes);
    return failed ? pc_failed(err) : PERCEPT_OK;
}

static percept_status import_entry(const pc_ledger *ledger, const char *name, pc_sink *memory, percept_error *err) {
    const char *path = pc_arena_printf(ledger->arena, "%s/%s", ledger->folder, name), *ending = strrchr(name, '.');
    const bool is_figure = !strncmp(name, "figures/", strlen("figures/"));
    if (!path)
        return pc_no_memory(err);
    if (!ending || (strchr(name, '/') && !is_figure) || pc_sink_find(memory, name) || !pc_ledger_owns(ledger, name))
        return PERCEPT_OK;
    if (!strcmp(ending, ".csv"))
        return pc_import_table((pc_document){.name = path}, name, memory, err);
    const bool is_wanted = is_figure || !strcmp(ending, ".html") || !strcmp(ending, ".yaml");
    return is_wanted ? import_file(path, name, memory, err) : PERCEPT_OK;
}

percept_status pc_import_folder(const char *folder, const char *except, pc_sink *memory, percept_error *err) {
    pc_arena work = {0};
    pc_ledger ledger;
    percept_status status = pc_ledger_read(folder, &work, &ledger, err);
    for (int i = 0; !status && i < ledger.count; i++)
        if (strcmp(ledger.entries[i].name, except) != 0)
            status = import_entry(&ledger, ledger.entries[i].name, memory, err);
    pc_arena_free(&work);
    return status;
}

/* "007", "1.10" and over 15 digits are labels, which their numbers would not give back. */
static bool spells_number(const char *text) {
    double number;
    const char *digits = text + (*text == '-'), *point = strchr(digits, '.');
    const bool is_padded = (digits[0] == '0' && digits[1] && digits[1] != '.') ||
                           (point && !strpbrk(point, "eE") && text[strlen(text) - 1] == '0');
    const bool is_too_long = strspn(digits, "0123456789") > 15;
    return !is_padded && !is_too_long && *text != '+' && pc_parse_real(text, &number);
}

static void settle(pc_column *column, size_t rows) {
    for (size_t row = 0; column->texts && row < rows; row++)
        if (column->texts[row] && !spells_number(column->texts[row]))
            return;
    for (size_t row = 0; column->texts && row < rows; row++)
        if (column->texts[row])
            pc_parse_real(column->texts[row], &column->numbers[row]);
    free((void *)column->texts);
    column->texts = NULL;
}

void pc_settle_columns(const pc_sink *memory) {
    for (const pc_sink_entry *entry = memory->entries; entry; entry = entry->next)
        for (int c = 0; c < entry->column_count; c++)
            settle(&entry->columns[c], entry->rows);
}
