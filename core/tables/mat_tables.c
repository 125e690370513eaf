/* Laying a MAT-file's matrices or structs out with a trial to a row. */
#include <string.h>

#include "core/suggest.h"
#include "core/tables/mat.h"
#include "core/tables/state.h"

enum { MOST_USUAL_COLUMNS = 30, MOST_FIELD_COLUMNS = 64, FEWEST_PADDING = 3, FEWEST_KEYS = 10 };

typedef struct {
    const pc_mat *mat;
    pc_grid *grid;
    pc_text entry, left_out, padded;
    int next_row;
    size_t zero_trials;  /* that were left out */
    int single, several; /* how many elements of an array held one trial, and how many more */
} layout;

static const char *entry_of(layout *l, matvar_t *value, size_t index) {
    pc_text_clear(&l->entry);
    pc_mat_entry(value, index, &l->entry);
    return pc_text_string(&l->entry);
}

static void advance(layout *l, size_t trials) {
    l->grid->too_large |= trials > (size_t)(INT32_MAX / 2 - l->next_row);
    l->next_row += l->grid->too_large ? 0 : (int)trials;
}

/* Scripts make room with zeros(), and a run that ends early leaves some. `filled` ends at the last trial without. */
static size_t without_padding(layout *l, size_t filled, size_t trials) {
    const bool padded = trials - filled >= FEWEST_PADDING;
    l->zero_trials += padded ? trials - filled : 0;
    return padded ? filled : trials;
}

/* `element` becomes a last column, unless it is 0. */
static percept_status add_matrix(layout *l, const char *name, matvar_t *matrix, size_t element, percept_error *err) {
    const size_t rows = matrix->dims[0], columns = matrix->dims[1];
    const pc_trials_in trials_in = l->mat->options->trials_in;
    if (trials_in == PC_IN_EITHER && columns > rows && columns > MOST_USUAL_COLUMNS)
        return pc_refuse(err, "%s: '%.80s' is %zu by %zu, so say where its trials are: --trials-in rows or columns",
                         l->mat->name, name, rows, columns);
    const bool turned = trials_in == PC_IN_COLUMNS;
    const size_t width = turned ? rows : columns, across = turned ? 1 : rows, down = turned ? rows : 1;
    size_t filled = turned ? columns : rows;
    for (size_t k = 0; filled > 0 && !strcmp(entry_of(l, matrix, (filled - 1) * down + k * across), "0");) {
        k = (k + 1) % width;
        filled -= k == 0;
    }
    const size_t trials = without_padding(l, filled, turned ? columns : rows);
    const char *number = element ? pc_arena_printf(l->grid->arena, "%zu", element) : NULL;
    for (size_t trial = 0; trial < trials && !l->grid->too_large; trial++) {
        for (size_t k = 0; k < width && !l->grid->too_large; k++)
            pc_grid_set(l->grid, l->next_row + (int)trial, (int)k, entry_of(l, matrix, trial * down + k * across));
        if (number)
            pc_grid_set(l->grid, l->next_row + (int)trial, (int)width, number);
    }
    advance(l, trials);
    return PERCEPT_OK;
}

static percept_status add_matrices(layout *l, const char *name, matvar_t *value, percept_error *err) {
    const matvar_t *first = value->class_type == MAT_C_CELL ? pc_mat_cell(value, 0) : NULL;
    l->next_row = 0;
    if (!first || !pc_mat_is_matrix(first))
        return add_matrix(l, name, value, 0, err);
    const int side = l->mat->options->trials_in != PC_IN_COLUMNS;
    for (size_t i = 0; i < pc_mat_length(value); i++) {
        matvar_t *matrix = pc_mat_cell(value, i);
        if (!matrix || pc_mat_length(matrix) == 0)
            continue;
        if (matrix->dims[side] != first->dims[side])
            return pc_refuse(err, "%s: the matrices in '%.80s' differ in their number of columns", l->mat->name, name);
        if (add_matrix(l, name, matrix, i + 1, err))
            return pc_failed(err);
    }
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

typedef enum { NOT_ASKED_FOR, ASKED_FOR, BY_COLUMN /* as NAME_2 */ } asking;

static asking asking_of(const layout *l, const char *name) {
    const pc_names expected = l->mat->options->expected;
    const size_t length = strlen(name);
    asking found = NOT_ASKED_FOR;
    for (int i = 0; i < expected.count; i++) {
        const char *wanted = expected.values[i];
        if (pc_names_alike(wanted, name))
            return ASKED_FOR;
        if (!strncmp(wanted, name, length) && wanted[length] == '_' && pc_cell_is_number(wanted + length + 1))
            found = BY_COLUMN;
    }
    return found;
}

static bool is_number_matrix(const matvar_t *value) {
    return pc_mat_is_matrix(value) && value->class_type != MAT_C_CELL;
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

/* How a struct holds its trials. */
typedef struct {
    size_t length;
    size_t rows; /* if each field is a matrix with an entry for each trial, as of trials by blocks; otherwise 0 */
    bool has_asked;
} extent;

/* The asked-for fields say how many trials there are. Without any, an element of an array is one. */
static extent extent_of(const layout *l, pc_mat_fields fields, bool in_array) {
    extent found = {.length = 1};
    const size_t commonest = commonest_length(fields);
    for (const pc_mat_field *field = fields.items; field < fields.items + fields.count; field++) {
        const asking asked = asking_of(l, field->name);
        const bool whole_matrix = asked == ASKED_FOR && is_number_matrix(field->value);
        const bool keys = commonest >= FEWEST_KEYS && pc_mat_characters(field->value) == commonest;
        const size_t own = keys ? commonest : pc_mat_length(field->value) * (whole_matrix ? field->value->dims[1] : 1);
        found.has_asked |= asked != NOT_ASKED_FOR;
        found.length = asked && own > found.length ? own : found.length;
        found.rows = whole_matrix ? field->value->dims[0] : found.rows;
    }
    if (!found.has_asked && (!in_array || commonest >= FEWEST_KEYS))
        found.length = commonest;
    return found;
}

static bool ends_in(const char *name, const char *last) {
    const char *dot = strrchr(name, '.');
    return !strcmp(dot ? dot + 1 : name, last);
}

/* Psychtoolbox's QUEST pads its vectors with zeros, beyond its trialCount. Gives 0 for other structs. */
static size_t quest_trials(layout *l, pc_mat_fields fields, size_t length) {
    double count = 0;
    bool has_intensity = false;
    for (const pc_mat_field *field = fields.items; field < fields.items + fields.count; field++) {
        if (ends_in(field->name, "trialCount") && pc_mat_length(field->value) == 1)
            pc_parse_real(entry_of(l, field->value, 0), &count);
        has_intensity |= ends_in(field->name, "intensity") && pc_mat_length(field->value) == length;
    }
    return has_intensity && count >= 1 && count < (double)length ? (size_t)count : 0;
}

static size_t count_trials(layout *l, pc_mat_fields fields, extent e) {
    const size_t counted = quest_trials(l, fields, e.length);
    size_t filled = 0;
    int vectors = 0;
    for (const pc_mat_field *field = fields.items; !counted && field < fields.items + fields.count; field++) {
        const bool matrix = is_number_matrix(field->value), whole = matrix && e.rows == field->value->dims[0];
        if (pc_mat_length(field->value) * (whole ? field->value->dims[1] : 1) != e.length)
            continue;
        const size_t columns = matrix && !whole ? field->value->dims[1] : 1;
        for (size_t k = 0; k < columns && k < MOST_FIELD_COLUMNS; k++, vectors++)
            for (size_t end = e.length; end > filled; end--)
                filled = strcmp(entry_of(l, field->value, end - 1 + k * e.length), "0") ? end : filled;
    }
    return counted ? counted : vectors > 1 ? without_padding(l, filled, e.length) : e.length;
}

static void add_keys(layout *l, pc_mat_field field, size_t trials) {
    const int column = pc_grid_column(l->grid, field.name);
    const char *key = entry_of(l, field.value, 0);
    for (size_t trial = 0; *key && trial < trials; trial++) {
        char one[5] = {*key++};
        for (int byte = 1; byte < 4 && (*key & 0xc0) == 0x80; byte++)
            one[byte] = *key++;
        pc_grid_set(l->grid, l->next_row + (int)trial, column, one);
    }
}

/* A matrix with a row for each trial gives the columns NAME_1, NAME_2 and so on. */
static void add_field(layout *l, pc_mat_field field, extent e, size_t trials) {
    const bool asked = asking_of(l, field.name), matrix = is_number_matrix(field.value);
    if (e.length > 1 && pc_mat_characters(field.value) == e.length && (asked || e.length >= FEWEST_KEYS)) {
        add_keys(l, field, trials);
        return;
    }
    const bool whole = matrix && e.rows == field.value->dims[0];
    const size_t own = pc_mat_length(field.value) * (whole ? field.value->dims[1] : 1);
    const size_t columns = matrix && !whole ? field.value->dims[1] : 1;
    if ((own > 1 && own != e.length && own + 1 != e.length) || columns > MOST_FIELD_COLUMNS) {
        if (asked)
            pc_text_item(&l->left_out, ", ", "'%.80s' (%zu for %zu trials)", field.name, own, e.length);
        return;
    }
    if (own > 1 && own < e.length)
        pc_text_item(&l->padded, ", ", "'%.80s'", field.name);
    for (size_t k = 0; k < columns; k++) {
        const char *name = columns > 1 ? pc_arena_printf(l->grid->arena, "%s_%zu", field.name, k + 1) : field.name;
        const int column = pc_grid_column(l->grid, name);
        for (size_t trial = 0; trial < trials && (own == 1 || trial < own) && !l->grid->too_large; trial++)
            pc_grid_set(l->grid, l->next_row + (int)trial, column,
                        entry_of(l, field.value, own == 1 ? 0 : trial + k * own));
    }
}

/* Adds a column of places, unless a field has its name. */
static void set_place(layout *l, pc_mat_fields fields, const char *name, size_t trial, size_t place) {
    for (int i = 0; i < fields.count; i++)
        if (!strcmp(fields.items[i].name, name))
            return;
    pc_text_clear(&l->entry);
    pc_text_printf(&l->entry, "%zu", place);
    pc_grid_set(l->grid, l->next_row + (int)trial, pc_grid_column(l->grid, name), pc_text_string(&l->entry));
}

static void add_trials(layout *l, pc_mat_fields flat, pc_mat_fields around, extent e, size_t element, pc_arena *work) {
    const size_t trials = count_trials(l, flat, e);
    for (int i = 0; i < around.count; i++)
        pc_mat_fields_add(&flat, around.items[i].name, around.items[i].value, work);
    for (int i = 0; i < flat.count; i++)
        add_field(l, flat.items[i], e, trials);
    for (size_t trial = 0; trial < trials && !l->grid->too_large; trial++) {
        if (element)
            set_place(l, flat, "element", trial, element);
        if (e.rows) {
            set_place(l, flat, "row", trial, trial % e.rows + 1);
            set_place(l, flat, "column", trial, trial / e.rows + 1);
        }
    }
    l->single += e.length == 1;
    l->several += e.length > 1;
    advance(l, trials);
}

/* The one field that is itself an array of structs, as in block(k).trial(t), or NULL. */
static matvar_t *inner_array(pc_mat_fields fields) {
    matvar_t *found = NULL;
    for (int i = 0; i < fields.count; i++)
        if (pc_mat_holds_structs(fields.items[i].value) && pc_mat_length(fields.items[i].value) > 1) {
            if (found)
                return NULL;
            found = fields.items[i].value;
        }
    return found;
}

/* `element` counts the outermost array from 1, and is 0 for a struct alone. */
static void add_struct(layout *l, pc_mat_fields fields, pc_mat_fields around, size_t element, int depth,
                       pc_arena *work) {
    pc_mat_fields flat = {0}, constants = {0};
    flatten(&l->mat->matio, fields, "", 0, work, &flat);
    const extent e = extent_of(l, flat, element > 0);
    matvar_t *inner = element && !e.has_asked && depth < PC_MAT_MOST_DEPTH ? inner_array(fields) : NULL;
    if (!inner) {
        add_trials(l, flat, around, e, element, work);
        return;
    }
    for (int i = 0; i < flat.count + around.count; i++) {
        const pc_mat_field field = i < flat.count ? flat.items[i] : around.items[i - flat.count];
        if (pc_mat_length(field.value) == 1)
            pc_mat_fields_add(&constants, field.name, field.value, work);
    }
    for (size_t i = 0; i < pc_mat_length(inner) && !l->grid->too_large && !work->failed; i++)
        add_struct(l, pc_mat_element(&l->mat->matio, inner, i, work), constants, element, depth + 1, work);
}

static void add_structs(layout *l, const pc_mat_table *table) {
    const size_t count = table->value ? pc_mat_length(table->value) : 1;
    for (size_t i = 0; i < count && !l->grid->too_large && !l->grid->arena->failed; i++) {
        pc_arena work = {0};
        const pc_mat_fields fields =
            table->value ? pc_mat_element(&l->mat->matio, table->value, i, &work) : table->fields;
        add_struct(l, fields, table->around, table->value ? i + 1 : 0, 0, &work);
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
        status = add_matrices(&l, mat->names[index], table->value, err);
    else
        add_structs(&l, table);
    if (l.left_out.length)
        status = pc_refuse(err, "%s: in '%.80s' the fields differ in length: %s", mat->name, mat->names[index],
                           l.left_out.data);
    if (l.padded.length)
        pc_text_printf(remarks, "one value short, and so without one on the last trial: %s\n", l.padded.data);
    if (l.zero_trials)
        pc_text_printf(remarks, "%zu trials at the end hold only zeros, and are left out\n", l.zero_trials);
    if (l.several && l.several < l.single)
        pc_text_printf(remarks, "most elements are one trial, but %d hold several values, each read as a trial\n",
                       l.several);
    grid->arena->failed |= l.entry.failed || l.left_out.failed || l.padded.failed;
    pc_text_free(&l.entry);
    pc_text_free(&l.left_out);
    pc_text_free(&l.padded);
    return status;
}
