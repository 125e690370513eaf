/* The tables in a MAT-file, which matio reads: its matrices, cell arrays and structs, at any depth. */
#include "core/tables/parts.h"

#ifndef PERCEPT_MATIO_LIBRARY

percept_status pc_mat_open(const pc_table_file *file, pc_arena *arena, pc_table_parts *parts, percept_error *err) {
    (void)arena, (void)parts;
    return pc_refuse(err, "%s: is a MAT-file, and this Percept was built without matio; save it as CSV", file->name);
}

#else

#include <dlfcn.h>
#include <stdint.h>
#include <string.h>

#include "core/files/unpack.h"
#include "core/tables/mat.h"

enum { MOST_VARIABLES = 10000, HEADER_BYTES = 128, TAG_BYTES = 8 };

static uint32_t word_at(const pc_text *bytes, size_t place) {
    uint32_t word;
    uint16_t order;
    memcpy(&word, bytes->data + place, sizeof word);
    memcpy(&order, bytes->data + HEADER_BYTES - sizeof order, sizeof order);
    return order == ('M' << 8 | 'I') ? word : __builtin_bswap32(word);
}

/* matio fills what is cut off or damaged with zeros, which would pass for trials. */
static percept_status check_version_5(const pc_table_file *file, percept_error *err) {
    const pc_text *bytes = file->bytes;
    size_t unpacked = 0, place = HEADER_BYTES;
    while (place + TAG_BYTES <= bytes->length && word_at(bytes, place + 4) <= bytes->length - place - TAG_BYTES) {
        const size_t length = word_at(bytes, place + 4);
        if (word_at(bytes, place) == MAT_T_COMPRESSED &&
            pc_zlib_measure(bytes->data + place + TAG_BYTES, length, file->name, &unpacked, err))
            return pc_failed(err);
        place += TAG_BYTES + length;
    }
    return place == bytes->length ? PERCEPT_OK : pc_refuse(err, "%s: is a MAT-file that is cut short", file->name);
}

static percept_status load_matio(const char *name, pc_matio *matio, percept_error *err) {
    const struct {
        const char *symbol;
        void *place;
    } functions[] = {{"Mat_LogInitFunc", &matio->set_log},
                     {"Mat_Open", &matio->open},
                     {"Mat_Close", &matio->close},
                     {"Mat_VarReadNextInfo", &matio->read_next_header},
                     {"Mat_VarGetSize", &matio->size_of},
                     {"Mat_VarReadDataAll", &matio->read_data},
                     {"Mat_VarFree", &matio->free},
                     {"Mat_VarGetNumberOfFields", &matio->field_count},
                     {"Mat_VarGetStructFieldnames", &matio->field_names},
                     {"Mat_VarGetStructFieldByIndex", &matio->field}};
    void *library = dlopen(PERCEPT_MATIO_LIBRARY, RTLD_LAZY | RTLD_NODELETE);
    for (int i = 0; i < PC_COUNT(functions); i++) {
        const void *address = library ? dlsym(library, functions[i].symbol) : NULL;
        if (!address)
            return pc_refuse(err, "%s: is a MAT-file, which needs the library " PERCEPT_MATIO_LIBRARY, name);
        memcpy(functions[i].place, &address, sizeof address);
    }
    return PERCEPT_OK;
}

static void close_file(void *resource) {
    const pc_mat *mat = resource;
    for (int i = 0; i < mat->variable_count; i++)
        mat->matio.free(mat->variables[i]);
    mat->matio.close(mat->handle);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is matio's */
static void ignore_message(int level, char *message) {
    (void)level, (void)message;
}

static percept_status read_workspace(const pc_table_file *file, pc_mat *mat, pc_mat_fields *workspace,
                                     percept_error *err) {
    const pc_matio *matio = &mat->matio;
    matio->set_log("percept", ignore_message);
    if (!(mat->variables = PC_NEW(mat->arena, matvar_t *, MOST_VARIABLES + 1)))
        return pc_no_memory(err);
    if (!strcmp(file->path, "-") || !(mat->handle = matio->open(file->path, MAT_ACC_RDONLY)))
        return pc_refuse(err, "%s: this MAT-file is damaged, or comes through a pipe or gzip", file->name);
    if (!pc_arena_defer(mat->arena, close_file, mat))
        return pc_no_memory(err);
    double bytes = 0;
    for (matvar_t *variable; (variable = matio->read_next_header(mat->handle));) {
        mat->variables[mat->variable_count++] = variable;
        if (mat->variable_count > MOST_VARIABLES)
            return pc_refuse(err, "%s: has more than the limit of %d variables", file->name, MOST_VARIABLES);
        if (!variable->name || !*variable->name || !pc_mat_is_readable(variable))
            continue;
        if ((bytes += (double)matio->size_of(variable)) > PC_MAX_UNPACKED_BYTES)
            return pc_refuse_unpacked_size(file->name, err);
        pc_mat_fields_add(workspace, variable->name, variable, mat->arena);
    }
    for (int i = 0; i < workspace->count; i++)
        if (matio->read_data(mat->handle, workspace->items[i].value))
            return pc_refuse(err, "%s: the variable '%.80s' is damaged", file->name, workspace->items[i].name);
    return mat->arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

static void add_table(pc_mat *mat, const char *name, pc_mat_table table) {
    pc_mat_table *tables = pc_arena_grow(mat->arena, mat->tables, mat->count, sizeof *tables);
    const char **names = pc_arena_grow(mat->arena, mat->names, mat->count, sizeof *names);
    if (!tables || !names || !name)
        return;
    mat->tables = tables;
    mat->names = names;
    tables[mat->count] = table;
    names[mat->count++] = name;
}

/* `around` holds the single values of the structs that this one lies in. */
static void find_tables(pc_mat *mat, const char *name, pc_mat_fields fields, pc_mat_fields around, int depth) {
    pc_mat_fields constants = {0};
    bool has_vectors = false;
    int matrices = 0, structs = 0;
    for (const pc_mat_field *field = fields.items; field < fields.items + fields.count; field++) {
        const size_t length = pc_mat_length(field->value);
        const matvar_t *first_cell = field->value->class_type == MAT_C_CELL ? pc_mat_cell(field->value, 0) : NULL;
        has_vectors |= length > 1 && !(first_cell && pc_mat_is_matrix(first_cell)) && !pc_mat_is_matrix(field->value) &&
                       !pc_mat_holds_structs(field->value);
        matrices += pc_mat_is_matrix(field->value);
        structs += length == 1 && pc_mat_holds_structs(field->value);
        if (length == 1 && !pc_mat_holds_structs(field->value))
            pc_mat_fields_add(&constants, field->name, field->value, mat->arena);
    }
    for (int i = 0; i < around.count; i++)
        pc_mat_fields_add(&constants, around.items[i].name, around.items[i].value, mat->arena);
    if (has_vectors || matrices > 1 || structs > 1)
        add_table(mat, name ? name : "workspace", (pc_mat_table){.fields = fields, .around = around});
    for (int i = 0; i < fields.count && mat->count < MOST_VARIABLES && !mat->arena->failed; i++) {
        matvar_t *value = fields.items[i].value;
        const char *path =
            pc_arena_printf(mat->arena, "%s%s%s", name ? name : "", name ? "." : "", fields.items[i].name);
        const matvar_t *first_cell = value->class_type == MAT_C_CELL ? pc_mat_cell(value, 0) : NULL;
        if (!pc_mat_holds_structs(value) && !pc_mat_is_matrix(first_cell ? first_cell : value) &&
            !pc_mat_is_matrix(value))
            continue;
        if (!pc_mat_holds_structs(value) || pc_mat_length(value) > 1)
            add_table(mat, path, (pc_mat_table){.value = value, .around = constants});
        else if (depth < PC_MAT_MOST_DEPTH && path)
            find_tables(mat, path, pc_mat_element(&mat->matio, value, 0, mat->arena), constants, depth + 1);
    }
}

percept_status pc_mat_open(const pc_table_file *file, pc_arena *arena, pc_table_parts *parts, percept_error *err) {
    pc_mat *mat = PC_NEW(arena, pc_mat, 1);
    pc_mat_fields workspace = {0};
    if (!mat)
        return pc_no_memory(err);
    *mat = (pc_mat){.name = file->name, .options = file->options, .arena = arena};
    const bool version_5 = !strncmp(file->bytes->data, "MATLAB 5", strlen("MATLAB 5"));
    if ((version_5 && check_version_5(file, err)) || load_matio(file->name, &mat->matio, err) ||
        read_workspace(file, mat, &workspace, err))
        return pc_failed(err);
    find_tables(mat, NULL, workspace, (pc_mat_fields){0}, 0);
    if (arena->failed)
        return pc_no_memory(err);
    if (mat->count == 0)
        return pc_refuse(err,
                         "%s: has no full two-dimensional matrix, vectors or struct array; a MATLAB table must first "
                         "go through table2struct or writetable",
                         file->name);
    *parts = (pc_table_parts){
        .noun = "variable", .names = {mat->names, mat->count}, .source = mat, .read = pc_mat_read_table};
    return PERCEPT_OK;
}

#endif
