/* Tables with a variable in each row and a trial in each column, as PsychoPy's StairHandler.saveAsText writes them. */
#include <string.h>

#include "core/suggest.h"
#include "core/tables/grid.h"
#include "core/tables/state.h"

enum { FEWEST_TRIALS = 3, LONGEST_NAME = 200 };

/* The row's first cell without a closing "=" or ":", which is given. */
static char read_name(const pc_scanner *scanner, char name[LONGEST_NAME]) {
    size_t length = strnlen(scanner->cells[0], LONGEST_NAME - 1);
    const char mark = length && strchr("=:", scanner->cells[0][length - 1]) ? scanner->cells[0][--length] : '\0';
    *stpncpy(name, scanner->cells[0], length) = '\0';
    return mark;
}

/* The expected names each start a row, and none stands further along one. */
static bool starts_rows_with(pc_scanner *scanner, pc_names expected) {
    unsigned found = 0;
    bool marked = false;
    percept_error ignored;
    for (int row = 0; row < PC_SAMPLE_ROWS && !pc_scanner_next(scanner, &ignored) && scanner->width; row++) {
        char name[LONGEST_NAME];
        const char mark = read_name(scanner, name);
        for (int i = 0; i < expected.count; i++) {
            if (pc_cell_is_number(expected.values[i]))
                return false;
            for (int cell = 1; cell < scanner->extent; cell++)
                if (pc_names_alike(scanner->cells[cell], expected.values[i]))
                    return false;
            if (scanner->extent > FEWEST_TRIALS && pc_names_alike(name, expected.values[i])) {
                found |= 1u << i;
                marked |= mark == '=';
            }
        }
    }
    return found == (1u << expected.count) - 1 && (expected.count > 1 || marked);
}

/* The variables that were saved together. Files that were appended to have several such sets. */
typedef struct {
    pc_grid *grid;
    int number, first_row, trials;
    bool has[PC_TABLE_MAX_COLUMNS + 1];
    const char *constants[PC_TABLE_MAX_COLUMNS + 1]; /* a variable with one value has it on every trial */
} variable_set;

static void finish_set(variable_set *set, bool numbered) {
    pc_grid *grid = set->grid;
    const int number_column = numbered ? pc_grid_column(grid, "set") : 0;
    if (numbered && !set->has[number_column])
        set->constants[number_column] = pc_arena_printf(grid->arena, "%d", set->number);
    for (int column = 0; column < grid->columns; column++) {
        for (int trial = 0; set->constants[column] && trial < set->trials; trial++)
            pc_grid_set(grid, set->first_row + trial, column, set->constants[column]);
        set->constants[column] = NULL;
        set->has[column] = false;
    }
    set->first_row += set->trials;
    set->trials = 0;
    set->number++;
}

static void add_variable(variable_set *set, const pc_scanner *scanner, bool named) {
    char name[LONGEST_NAME];
    read_name(scanner, name);
    const int column = named ? pc_grid_column(set->grid, name) : set->grid->columns, trials = scanner->extent - named;
    if (set->grid->too_large || trials == 0 || (named && !*name))
        return;
    if (set->has[column])
        finish_set(set, true);
    set->has[column] = true;
    set->trials = trials > set->trials ? trials : set->trials;
    if (trials == 1 && named)
        set->constants[column] = pc_arena_strdup(set->grid->arena, scanner->cells[1]);
    for (int trial = 0; !set->constants[column] && trial < trials; trial++)
        pc_grid_set(set->grid, set->first_row + trial, column, scanner->cells[trial + named]);
}

static percept_status turn(pc_table *table, pc_arena *work, percept_error *err) {
    struct pc_table_state *state = table->state;
    pc_scanner *scanner = &state->scanner;
    pc_grid grid = {.arena = work};
    variable_set *set = PC_NEW(work, variable_set, 1);
    if (!set)
        return pc_no_memory(err);
    set->grid = &grid;
    set->number = 1;
    pc_scanner_start(scanner, state->text.data, table->separator, false);
    for (bool named = false;;) {
        if (pc_scanner_next(scanner, err))
            return pc_failed_at(err, "%s:%d", table->name, scanner->line);
        if (!scanner->width)
            break;
        if (pc_scanner_at_comment(scanner))
            continue;
        if (grid.columns == 0)
            set->first_row = named = !pc_cell_is_number(scanner->cells[0]);
        add_variable(set, scanner, named);
    }
    if (!grid.too_large)
        finish_set(set, set->number > 1);
    pc_text_add(&state->remarks, "read with a variable in each row, so its lines below stand for its columns\n");
    return pc_grid_write(&grid, table->name, &state->text, err);
}

percept_status pc_table_turn(pc_table *table, bool *turned, percept_error *err) {
    struct pc_table_state *state = table->state;
    const pc_table_options *options = &state->options;
    pc_scanner_start(&state->scanner, state->text.data, table->separator, false);
    *turned = options->trials_in == PC_IN_COLUMNS || (options->trials_in == PC_IN_EITHER && !options->header_line &&
                                                      starts_rows_with(&state->scanner, options->expected));
    if (!*turned)
        return PERCEPT_OK;
    pc_arena work = {0};
    const percept_status status = turn(table, &work, err);
    pc_arena_free(&work);
    return status;
}
