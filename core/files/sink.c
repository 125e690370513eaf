#include "core/files/sink.h"

#include <stdlib.h>
#include <string.h>

enum { BUFFERED_BYTES = 1 << 16, RECENT_ROWS = 16 };

percept_status pc_sink_check(const pc_sink *sink, const char *name, percept_error *err) {
    return sink->folder ? pc_output_check(sink->folder, name, err) : PERCEPT_OK;
}

static void free_entry(void *any) {
    pc_sink_entry *entry = any;
    for (int c = 0; c < entry->column_count; c++) {
        free(entry->columns[c].numbers);
        free((void *)entry->columns[c].texts);
    }
    pc_text_free(&entry->bytes);
}

static pc_sink_entry *add_entry(pc_sink *sink, const char *name) {
    pc_sink_entry *entry = PC_NEW(sink->arena, pc_sink_entry, 1), **end = &sink->entries;
    if (!entry || !(entry->name = pc_arena_strdup(sink->arena, name)) ||
        !pc_arena_defer(sink->arena, free_entry, entry))
        return NULL;
    while (*end)
        end = &(*end)->next;
    return *end = entry;
}

static percept_status open_file(const pc_sink *sink, const char *name, pc_output *output, percept_error *err) {
    pc_arena work = {0};
    const char *path = pc_arena_printf(&work, "%s/%s", sink->folder, name);
    const char *parent = path ? pc_file_folder(path, &work) : NULL;
    percept_status status = parent ? pc_folder_make(parent, err) : pc_no_memory(err);
    if (!status)
        status = pc_output_open(output, path, err);
    pc_arena_free(&work);
    return status;
}

percept_status pc_sink_put_file(pc_sink *sink, const char *name, const pc_text *bytes, percept_error *err) {
    if (!name || bytes->failed)
        return pc_no_memory(err);
    if (!sink->folder) {
        pc_sink_entry *entry = add_entry(sink, name);
        if (entry)
            pc_text_bytes(&entry->bytes, pc_text_string(bytes), bytes->length);
        return entry && !entry->bytes.failed ? PERCEPT_OK : pc_no_memory(err);
    }
    pc_output output;
    if (open_file(sink, name, &output, err))
        return pc_failed(err);
    pc_output_write(&output, bytes->data, bytes->length);
    return pc_output_commit(&output, err);
}

float *pc_sink_add_array(pc_sink *sink, const char *name, const size_t *extents, int rank) {
    size_t size = 1;
    for (int i = 0; i < rank; i++)
        size *= extents[i];
    float *values = PC_NEW(sink->arena, float, size);
    pc_sink_entry *entry = values ? add_entry(sink, name) : NULL;
    if (!entry)
        return NULL;
    entry->values = values;
    entry->rank = rank;
    memcpy(entry->extents, extents, rank * sizeof *extents);
    return values;
}

const pc_sink_entry *pc_sink_find(const pc_sink *sink, const char *name) {
    const pc_sink_entry *entry = sink->entries;
    while (entry && strcmp(entry->name, name) != 0)
        entry = entry->next;
    return entry;
}

percept_status pc_sink_open_table(pc_sink *sink, const char *name, pc_names columns, pc_table_writer *writer,
                                  percept_error *err) {
    *writer = (pc_table_writer){.sink = sink, .column_count = columns.count};
    if (sink->folder) {
        if (open_file(sink, name, &writer->output, err))
            return pc_failed(err);
        for (int c = 0; c < columns.count; c++) {
            pc_text_csv(&writer->csv, columns.values[c]);
            pc_text_add(&writer->csv, c + 1 < columns.count ? "," : "\n");
        }
        return PERCEPT_OK;
    }
    pc_sink_entry *entry = writer->entry = add_entry(sink, name);
    if (!entry || !(entry->columns = PC_NEW(sink->arena, pc_column, columns.count)))
        return pc_no_memory(err);
    entry->column_count = columns.count;
    for (int c = 0; c < columns.count; c++)
        entry->columns[c].name = pc_arena_strdup(sink->arena, columns.values[c]);
    return sink->arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

static void add_to_file(pc_table_writer *writer, const pc_field *row) {
    for (int c = 0; c < writer->column_count; c++) {
        if (row[c].text)
            pc_text_csv(&writer->csv, row[c].text);
        else
            pc_text_number(&writer->csv, row[c].number, row[c].digits);
        pc_text_bytes(&writer->csv, c + 1 < writer->column_count ? "," : "\n", 1);
    }
    if (writer->csv.length >= BUFFERED_BYTES)
        pc_output_drain(&writer->output, &writer->csv);
}

static bool make_room(pc_sink_entry *table) {
    table->room = table->room ? 2 * table->room : 64;
    for (pc_column *column = table->columns; column < table->columns + table->column_count; column++) {
        double *numbers = realloc(column->numbers, table->room * sizeof *numbers);
        if (!numbers)
            return false;
        column->numbers = numbers;
        const char **texts =
            column->texts ? (const char **)realloc((void *)column->texts, table->room * sizeof *texts) : NULL;
        if (column->texts && !texts)
            return false;
        column->texts = texts;
    }
    return true;
}

/* Labels repeat, so a recent row's copy mostly serves. */
static const char *kept_text(const pc_column *column, size_t row, const char *text, pc_arena *arena) {
    for (size_t back = 1; back <= row && back <= RECENT_ROWS; back++)
        if (column->texts[row - back] && !strcmp(column->texts[row - back], text))
            return column->texts[row - back];
    return pc_arena_strdup(arena, text);
}

/* As a file would have it. */
static double kept_number(pc_field field) {
    double spelt;
    if (field.text)
        return pc_parse_real(field.text, &spelt) ? spelt : field.number;
    const bool is_short = fabs(field.number) < 1e4 && field.number == floor(field.number) && field.digits >= 4;
    return is_short ? field.number : pc_round_to_digits(field.number, field.digits);
}

static bool add_to_memory(pc_sink_entry *table, const pc_field *row, pc_arena *arena) {
    if (table->rows == table->room && !make_room(table))
        return false;
    for (int c = 0; c < table->column_count; c++) {
        pc_column *column = &table->columns[c];
        const bool is_number = isfinite(row[c].number), is_text = !is_number && row[c].text && *row[c].text;
        column->numbers[table->rows] = is_number ? kept_number(row[c]) : NAN;
        if (is_text && !column->texts && !(column->texts = (const char **)calloc(table->room, sizeof *column->texts)))
            return false;
        if (column->texts)
            column->texts[table->rows] = is_text ? kept_text(column, table->rows, row[c].text, arena) : NULL;
    }
    table->rows++;
    return !arena->failed;
}

void pc_table_writer_add(pc_table_writer *writer, const pc_field *row) {
    if (writer->sink->folder)
        add_to_file(writer, row);
    else if (!writer->failed)
        writer->failed = !add_to_memory(writer->entry, row, writer->sink->arena);
}

percept_status pc_table_writer_close(pc_table_writer *writer, percept_status status, percept_error *err) {
    if (!status && (writer->failed || writer->csv.failed))
        status = pc_no_memory(err);
    if (!status && writer->sink->folder) {
        pc_output_drain(&writer->output, &writer->csv);
        status = pc_output_commit(&writer->output, err);
    }
    pc_output_discard(&writer->output);
    pc_text_free(&writer->csv);
    return status;
}
