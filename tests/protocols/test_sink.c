/* A run into memory gives what a run into a folder does. */
#include "tests/support/check.h"

#include <string.h>

#include "core/tables/table.h"
#include "protocols/runner.h"

static const char design[] = "observers: 3\nlog_trials: true\nstimulus: {type: gaussian, dimensions: 4}\n"
                             "features: {type: raw}\nlearner: {type: linear}\nconditions: {a: {}, '+b': {}}\n"
                             "phases: {t: {sessions: 2, batches: 4}}\ntests: {t: {trials: 5}}\n"
                             "findings: [{finding: learns, measured: accuracy, holds: measured > 0.5}]\n";

static void run_into(pc_sink *sink, pc_arena *arena) {
    percept_error err;
    pc_experiment experiment;
    pc_outcome outcome = {0};
    assert_ok(
        pc_experiment_load((pc_document){.name = "design", .text = design}, (pc_changes){0}, arena, &experiment, &err));
    assert_ok(pc_run(&experiment, &(pc_run_options){.sink = sink, .threads = 2}, arena, &outcome, &err));
    pc_outcome_free(&outcome);
}

static void assert_same_table(const pc_sink_entry *kept, const char *path, pc_arena *arena) {
    percept_error err;
    pc_table file;
    assert_ok(pc_table_open(path, (pc_table_options){.strict = true}, arena, &file, &err));
    assert_int_equal(file.header.count, kept->column_count);
    for (size_t row = 0; row < kept->rows; row++) {
        assert_ok(pc_table_next(&file, &err));
        for (int c = 0; c < kept->column_count; c++) {
            const pc_column *column = &kept->columns[c];
            double written;
            assert_string_equal(column->name, file.header.values[c]);
            if (pc_parse_real(file.cells[c], &written))
                assert_near(column->numbers[row], written, 1e-5 * fabs(written));
            else
                assert_string_equal(column->texts && column->texts[row] ? column->texts[row] : "",
                                    pc_cell_unguarded(file.cells[c]));
        }
    }
    assert_ok(pc_table_next(&file, &err));
    assert_null(file.cells);
}

static void memory_holds_the_folders_tables_and_files(void **state) {
    pc_sink folder = {.folder = scratch_folder(*state)}, memory = {.arena = *state};
    run_into(&folder, *state);
    run_into(&memory, *state);
    int tables = 0;
    for (const pc_sink_entry *entry = memory.entries; entry; entry = entry->next) {
        const char *path = pc_arena_printf(*state, "%s/%s", folder.folder, entry->name);
        pc_text *bytes = pc_text_in(*state);
        percept_error err;
        assert_ok(pc_file_read(path, SIZE_MAX, bytes, &err));
        tables += entry->column_count > 0;
        if (entry->column_count)
            assert_same_table(entry, path, *state);
        else if (strstr(entry->name, ".png"))
            assert_memory_equal(entry->bytes.data, bytes->data, bytes->length);
    }
    assert_int_equal(tables, 7);
    assert_non_null(pc_sink_find(&memory, "report.html"));
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(memory_holds_the_folders_tables_and_files)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
