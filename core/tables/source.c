/* From a file of any format that is read to the text of one delimited table. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "core/files/encoding.h"
#include "core/files/file.h"
#include "core/files/unpack.h"
#include "core/suggest.h"
#include "core/tables/parts.h"
#include "core/tables/state.h"

enum { MOST_PARTS_NAMED = 24 };

static percept_status refuse_with_parts(const pc_table *table, const pc_table_parts *parts, const char *cause,
                                        percept_error *err) {
    pc_text present = {0};
    for (int i = 0; i < parts->names.count && i < MOST_PARTS_NAMED; i++)
        pc_text_printf(&present, "%s'%.40s'", i ? ", " : "", parts->names.values[i]);
    pc_text_add(&present, parts->names.count > MOST_PARTS_NAMED ? ", .." : "");
    pc_error_set(err, PERCEPT_BAD_INPUT, "%s: %s; choose with --%s from: %s", table->name, cause ? cause : "",
                 parts->noun, pc_text_string(&present));
    pc_text_free(&present);
    return PERCEPT_BAD_INPUT;
}

/* By its name, in any letter case, or else by its number from 1. */
static int find_part(pc_names names, const char *wanted) {
    int part = pc_names_find(names, wanted);
    for (int i = 0; part < 0 && i < names.count; i++)
        part = strcasecmp(names.values[i], wanted) ? -1 : i;
    double number;
    if (part < 0 && pc_parse_real(wanted, &number) && number == floor(number) && number >= 1 && number <= names.count)
        return (int)number - 1;
    return part;
}

/* The parts that have the expected columns or, if none has, those that hold anything. */
static percept_status list_candidates(const pc_table_parts *parts, pc_names expected, pc_arena *arena, pc_names *found,
                                      percept_error *err) {
    const char **filled = PC_NEW(arena, const char *, parts->names.count);
    const char **fitting = PC_NEW(arena, const char *, parts->names.count);
    int filled_count = 0, fitting_count = 0;
    if (!filled || !fitting)
        return pc_no_memory(err);
    for (int part = 0; part < parts->names.count; part++) {
        pc_arena work = {0};
        pc_grid grid = {.arena = &work};
        pc_text remarks = {0};
        /* A part that cannot be read stays a candidate, and gives its cause if it is chosen. */
        const percept_status status = parts->read(parts->source, part, &grid, &remarks, err);
        pc_grid_sort(&grid);
        if (status || grid.count)
            filled[filled_count++] = parts->names.values[part];
        if (pc_grid_has_header(&grid, expected))
            fitting[fitting_count++] = parts->names.values[part];
        const bool out_of_memory = work.failed || status == PERCEPT_NO_MEMORY;
        pc_text_free(&remarks);
        pc_arena_free(&work);
        if (out_of_memory)
            return pc_no_memory(err);
    }
    *found = fitting_count ? (pc_names){fitting, fitting_count} : (pc_names){filled, filled_count};
    return PERCEPT_OK;
}

static percept_status choose_part(pc_table *table, const pc_table_parts *parts, pc_arena *arena, int *part,
                                  percept_error *err) {
    const char *wanted = table->state->options.part;
    const bool all = wanted && !strcmp(wanted, PC_ALL_PARTS);
    if (wanted && !all) {
        const char *cause = pc_arena_printf(arena, "has no %s '%.80s'", parts->noun, wanted);
        return (*part = find_part(parts->names, wanted)) < 0 ? refuse_with_parts(table, parts, cause, err) : PERCEPT_OK;
    }
    pc_names candidates = parts->names;
    if (candidates.count > 1 && list_candidates(parts, table->state->options.expected, arena, &candidates, err))
        return pc_failed(err);
    if (candidates.count == 0)
        return pc_refuse(err, "%s: is empty", table->name);
    if (candidates.count > 1 && !all)
        return refuse_with_parts(table, parts, pc_arena_printf(arena, "it is unclear which %s to read", parts->noun),
                                 err);
    *part = pc_names_find(parts->names, candidates.values[0]);
    table->further_parts = (pc_names){candidates.values + 1, candidates.count - 1};
    for (int i = 0; all && i < parts->names.count; i++)
        if (pc_names_find(candidates, parts->names.values[i]) < 0)
            pc_text_printf(&table->state->remarks, "passed over the %s '%.80s', which lacks the columns\n", parts->noun,
                           parts->names.values[i]);
    return PERCEPT_OK;
}

static percept_status read_part(pc_table *table, const pc_table_parts *parts, pc_arena *arena, percept_error *err) {
    struct pc_table_state *state = table->state;
    int part = 0;
    if (choose_part(table, parts, arena, &part, err))
        return pc_failed(err);
    table->part = parts->names.values[part];
    if (parts->names.count > 1 && !(table->name = pc_arena_printf(arena, "%s[%s]", table->file, table->part)))
        return pc_no_memory(err);
    if (!state->options.part && parts->names.count > 1)
        pc_text_printf(&state->remarks, "the only one of %d %ss that has the trials\n", parts->names.count,
                       parts->noun);
    pc_arena work = {0};
    pc_grid grid = {.arena = &work};
    const bool failed = parts->read(parts->source, part, &grid, &state->remarks, err) ||
                        pc_grid_write(&grid, table->name, &state->text, err);
    state->options.separator = grid.columns > 1 ? ',' : state->options.separator;
    state->options.encoding = NULL;
    pc_arena_free(&work);
    return failed ? pc_failed(err) : PERCEPT_OK;
}

static bool starts_with(const pc_text *bytes, const char *start) {
    return bytes->length >= strlen(start) && !memcmp(bytes->data, start, strlen(start));
}

/* One matrix in Octave's text format is a table under some comments, which would pass for a header. */
static percept_status check_octave(pc_table *table, percept_error *err) {
    pc_text *text = &table->state->text;
    const bool is_text = starts_with(text, "# Created by Octave");
    const char *variable = is_text ? strstr(text->data, "# name:") : NULL;
    if (starts_with(text, "Octave-1-") || starts_with(text, "\x89HDF") || (variable && strstr(variable + 1, "# name:")))
        return pc_refuse(err, "%s: is in HDF5 or one of Octave's own formats; save it with 'save -v7' as a MAT-file",
                         table->name);
    for (char *line = text->data; is_text && *line == '#'; line += strspn(line, "\r\n")) {
        const size_t length = strcspn(line, "\r\n");
        line = (char *)memset(line, ' ', length) + length;
    }
    return PERCEPT_OK;
}

/* Leaves files without parts as they are. */
static percept_status open_parts(pc_table *table, const char *path, pc_arena *arena, percept_error *err) {
    struct pc_table_state *state = table->state;
    const bool workbook = starts_with(&state->text, "PK\3\4");
    if (!workbook && !starts_with(&state->text, "MATLAB 5.0 MAT") && !starts_with(&state->text, "MATLAB 7.3 MAT")) {
        if (state->options.part)
            pc_text_add(&state->remarks, "has no sheets or variables to choose from, so all of it is read\n");
        return PERCEPT_OK;
    }
    pc_text *bytes = pc_text_in(arena);
    if (!bytes)
        return pc_no_memory(err);
    *bytes = state->text;
    state->text = (pc_text){0};
    const pc_table_file file = {.path = path, .name = table->name, .bytes = bytes, .options = &state->options};
    pc_table_parts parts;
    if ((workbook ? pc_workbook_open : pc_mat_open)(&file, arena, &parts, err) || read_part(table, &parts, arena, err))
        return pc_failed(err);
    if (!workbook) {
        state->options.decimal = '.';
        state->options.trials_in = PC_IN_ROWS;
    }
    return PERCEPT_OK;
}

static percept_status read_bytes(const char *path, const pc_document *held, pc_text *bytes, percept_error *err) {
    const char *text = pc_document_text(held, path);
    if (!text)
        return pc_file_read(path, PC_TABLE_MAX_BYTES, bytes, err);
    if (strlen(text) > PC_TABLE_MAX_BYTES)
        return pc_refuse(err, "%s: is over the limit of %d MiB", path, PC_TABLE_MAX_BYTES >> 20);
    pc_text_add(bytes, text);
    return bytes->failed ? pc_no_memory(err) : PERCEPT_OK;
}

percept_status pc_table_load(pc_table *table, const char *path, pc_arena *arena, percept_error *err) {
    struct pc_table_state *state = table->state;
    const bool strict = state->options.strict;
    if (read_bytes(path, state->options.held, &state->text, err))
        return pc_failed(err);
    state->is_held = pc_document_text(state->options.held, path);
    const bool packed = !strict && pc_is_gzip(&state->text);
    if ((packed && pc_gunzip(&state->text, table->name, err)) ||
        (!strict && (check_octave(table, err) || open_parts(table, packed ? "-" : path, arena, err))) ||
        pc_decode(&state->text, table->name, state->options.encoding, &state->guessed_line, err))
        return pc_failed(err);
    if (strict && state->guessed_line)
        return pc_refuse(err, "%s:%d: is not valid UTF-8", table->name, state->guessed_line);
    state->json = !strict && pc_is_json(state->text.data);
    if (!state->json)
        return PERCEPT_OK;
    state->options = (pc_table_options){
        .separator = ',', .decimal = state->options.decimal, .header_line = 1, .trials_in = PC_IN_ROWS};
    pc_text_add(&state->remarks, "read as JSON, with its first record counted as line 2\n");
    return pc_json_to_csv(&state->text, table->name, err);
}
