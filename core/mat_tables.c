/* Laying a MAT-file's matrix or structs out with a trial to a row. */
#include <string.h>

#include "core/mat.h"
#include "core/table_state.h"

enum { MOST_USUAL_COLUMNS = 30, MOST_FIELD_COLUMNS = 64 };

typedef struct {
    const pc_mat *mat;
    pc_grid *grid;
    pc_text entry, left_out, padded;
    int next_row;
} layout;

static void set_entry(layout *l, int row, int column, matvar_t *value, size_t index) {
    pc_text_clear(&l->entry);
    pc_mat_entry(value, index, &l->entry);
    pc_grid_set(l->grid, row, column, pc_text_string(&l->entry));
}

static percept_status add_matrix(layout *l, const char *name, matvar_t *matrix, percept_error *err) {
    const size_t rows = matrix->dims[0], columns = matrix->dims[1];
    const pc_trials_in trials_in = l->mat->options->trials_in;
    if (trials_in == PC_IN_EITHER && columns > rows && columns > MOST_USUAL_COLUMNS)
        return pc_refuse(err, "%s: '%.80s' is %zu by %zu, so say where its trials are: --trials-in rows or columns",
                         l->mat->name, name, rows, columns);
    const bool turned = trials_in == PC_IN_COLUMNS;
    for (size_t i = 0; i < rows * columns && !l->grid->too_large; i++)
        set_entry(l, (int)(turned ? i / rows : i % rows), (int)(turned ? i % rows : i / rows), matrix, i);
    return PERCEPT_OK;
}

/* The fields of structs within the struct get names such as stimulus.contrast. */
static void flatten(const pc_matio *matio, pc_mat_fields fields, const char *prefix, int depth, pc_arena *arena,
                    pc_mat_fields *flat) {
    for (int i = 0; i < fields.count && flat->count <= PC_TABLE_MAX_COLUMNS; i++) {
        matvar_t *value = fields.items[i].value;
        const char *name =
            *prefix ? pc_arena_printf(arena, "%s.%s", prefix, fields.items[i].name) : fields.items[i].name;
        if (!pc_mat_holds_structs(value))
            pc_mat_fields_add(flat, name, value, arena);
        else if (name && pc_mat_length(value) == 1 && depth < PC_MAT_MOST_DEPTH)
            flatten(matio, pc_mat_element(matio, value, 0, arena), name, depth + 1, arena, flat);
    }
}

static bool is_expected(const layout *l, const char *name) {
    const pc_names expected = l->mat->options->expected;
    for (int i = 0; i < expected.count; i++)
        if (pc_names_alike(expected.values[i], name))
            return true;
    return false;
}

static size_t commonest_length(pc_mat_fields fields) {
    size_t commonest = 1;
    for (int i = 0, most = 0; i < fields.count; i++) {
        const size_t length = pc_mat_length(fields.items[i].value);
        int count = 0;
        for (int j = 0; length > 1 && j < fields.count; j++)
            count += pc_mat_length(fields.items[j].value) == length;
        if (count > most || (count && count == most && length > commonest)) {
            most = count;
            commonest = length;
        }
    }
    return commonest;
}

/* Psychtoolbox's QUEST pads its vectors with zeros, beyond its trialCount. Gives 0 for other structs. */
static size_t quest_trials(layout *l, pc_mat_fields fields, size_t length) {
    double count = 0;
    for (int i = 0; i < fields.count; i++)
        if (!strcmp(fields.items[i].name, "trialCount") && pc_mat_length(fields.items[i].value) == 1) {
            pc_text_clear(&l->entry);
            pc_mat_entry(fields.items[i].value, 0, &l->entry);
            pc_parse_real(pc_text_string(&l->entry), &count);
        }
    bool has_intensity = false;
    for (int i = 0; i < fields.count; i++)
        has_intensity |= !strcmp(fields.items[i].name, "intensity");
    return has_intensity && count >= 1 && count < (double)length ? (size_t)count : 0;
}

/* The asked-for fields say how many trials a struct holds. Without any, an element of an array is one trial. */
static size_t length_of(const layout *l, pc_mat_fields fields, bool in_array) {
    size_t length = 0;
    bool any_expected = false;
    for (int i = 0; i < fields.count; i++) {
        const size_t own = pc_mat_length(fields.items[i].value);
        if (is_expected(l, fields.items[i].name)) {
            any_expected = true;
            length = own > length ? own : length;
        }
    }
    return any_expected ? length + (length == 0) : in_array ? 1 : commonest_length(fields);
}

/* A matrix with a row for each trial gives the columns NAME_1, NAME_2 and so on. */
static void add_field(layout *l, pc_mat_field field, size_t length, size_t trials) {
    const size_t own = pc_mat_length(field.value);
    const bool matrix = pc_mat_is_matrix(field.value) && field.value->class_type != MAT_C_CELL;
    const size_t columns = matrix ? field.value->dims[1] : 1;
    if ((own > 1 && own != length && own + 1 != length) || columns > MOST_FIELD_COLUMNS) {
        if (is_expected(l, field.name))
            pc_text_item(&l->left_out, ", ", "'%.80s' (%zu for %zu trials)", field.name, own, length);
        return;
    }
    if (own > 1 && own < length)
        pc_text_item(&l->padded, ", ", "'%.80s'", field.name);
    for (size_t k = 0; k < columns; k++) {
        const char *name = matrix ? pc_arena_printf(l->grid->arena, "%s_%zu", field.name, k + 1) : field.name;
        const int column = pc_grid_column(l->grid, name);
        for (size_t trial = 0; trial < trials && (own == 1 || trial < own) && !l->grid->too_large; trial++)
            set_entry(l, l->next_row + (int)trial, column, field.value, own == 1 ? 0 : trial + k * own);
    }
}

/* `element` counts from 1, and is 0 for a struct alone. */
static void add_struct(layout *l, pc_mat_fields fields, pc_mat_fields around, size_t element, pc_arena *work) {
    pc_mat_fields flat = {0};
    flatten(&l->mat->matio, fields, "", 0, work, &flat);
    const size_t length = length_of(l, flat, element > 0), kept = quest_trials(l, flat, length);
    const size_t trials = kept ? kept : length;
    for (int i = 0; i < around.count; i++)
        pc_mat_fields_add(&flat, around.items[i].name, around.items[i].value, work);
    bool has_element = false;
    for (int i = 0; i < flat.count; i++) {
        add_field(l, flat.items[i], length, trials);
        has_element |= !strcmp(flat.items[i].name, "element");
    }
    const char *number = element && !has_element ? pc_arena_printf(work, "%zu", element) : NULL;
    for (size_t trial = 0; number && trial < trials && !l->grid->too_large; trial++)
        pc_grid_set(l->grid, l->next_row + (int)trial, pc_grid_column(l->grid, "element"), number);
    l->grid->too_large |= trials > (size_t)(INT32_MAX / 2 - l->next_row);
    l->next_row += l->grid->too_large ? 0 : (int)trials;
}

static void add_structs(layout *l, const pc_mat_table *table) {
    const size_t count = table->value ? pc_mat_length(table->value) : 1;
    for (size_t i = 0; i < count && !l->grid->too_large && !l->grid->arena->failed; i++) {
        pc_arena work = {0};
        const pc_mat_fields fields =
            table->value ? pc_mat_element(&l->mat->matio, table->value, i, &work) : table->fields;
        add_struct(l, fields, table->around, table->value ? i + 1 : 0, &work);
        l->grid->arena->failed |= work.failed;
        pc_arena_free(&work);
    }
}

percept_status pc_mat_read_table(void *source, int index, pc_grid *grid, pc_text *remarks, percept_error *err) {
    const pc_mat *mat = source;
    const pc_mat_table *table = &mat->tables[index];
    layout l = {.mat = mat, .grid = grid, .next_row = 1};
    percept_status status = PERCEPT_OK;
    if (table->value && !pc_mat_holds_structs(table->value))
        status = add_matrix(&l, mat->names[index], table->value, err);
    else
        add_structs(&l, table);
    if (l.left_out.length)
        status = pc_refuse(err, "%s: in '%.80s' the fields differ in length: %s", mat->name, mat->names[index],
                           l.left_out.data);
    if (l.padded.length)
        pc_text_printf(remarks, "one value short, and so without one on the last trial: %s\n", l.padded.data);
    grid->arena->failed |= l.entry.failed || l.left_out.failed || l.padded.failed;
    pc_text_free(&l.entry);
    pc_text_free(&l.left_out);
    pc_text_free(&l.padded);
    return status;
}
