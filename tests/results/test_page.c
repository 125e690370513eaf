#include "tests/support/check.h"

#include <math.h>
#include <string.h>

#include "core/files/file.h"
#include "results/reports/page.h"

static const char hostile[] = "=1+<script>\"x\",\xff";

static pc_sheet sample_sheet(pc_arena *arena) {
    pc_sheet sheet = {arena};
    pc_sheet_header(&sheet, "name,value");
    pc_sheet_text(&sheet, "=SUM(A1,\"b\")");
    pc_sheet_number(&sheet, -1.25, 3);
    pc_sheet_text(&sheet, "é");
    pc_sheet_number(&sheet, NAN, 3);
    return sheet;
}

static void a_sheet_is_written_as_safe_csv_and_aligned_text(void **state) {
    const pc_sheet sheet = sample_sheet(*state);
    pc_text text = {0};
    pc_sheet_csv(&sheet, &text);
    assert_string_equal(pc_text_keep(&text, *state), "name,value\n\"'=SUM(A1,\"\"b\"\")\",-1.25\né,\n");
    pc_sheet_aligned(&sheet, &text);
    assert_string_equal(pc_text_keep(&text, *state), "name          value\n=SUM(A1,\"b\")  -1.25\né\n");
}

static const char *contents(pc_arena *arena, const char *folder, const char *name) {
    percept_error err;
    pc_text text = {0};
    assert_ok(pc_file_read(pc_arena_printf(arena, "%s/%s", folder, name), 1 << 24, &text, &err));
    return pc_text_keep(&text, arena);
}

static void a_page_keeps_odd_text_and_odd_numbers_harmless(void **state) {
    const char *folder = scratch_folder(*state);
    pc_figure figure = {*state};
    pc_panel *panel = pc_figure_panel(&figure, hostile, hostile, "y");
    pc_series *series = pc_figure_series(&figure, panel, PC_LINE_POINTS, hostile, 0, 4);
    panel->x.log = true;
    memcpy(series->x, (double[]){0, 1e-300, 1, 1e300}, 4 * sizeof(double));
    memcpy(series->y, (double[]){1e308, NAN, -1e308, INFINITY}, 4 * sizeof(double));
    pc_figure_panel(&figure, "empty", "x", "y");
    pc_sink sink = {.folder = folder};
    pc_page page = pc_page_start(&sink, hostile);
    pc_page_figure(&page, &figure, pc_file_stem(*state, "../a b"), hostile);
    percept_error err;
    assert_ok(pc_page_finish(&page, &err));
    assert_null(strstr(contents(*state, folder, "report.html"), "<script"));
    assert_non_null(strstr(contents(*state, folder, "figures/___a_b.svg"), "</svg>"));
    assert_memory_equal(contents(*state, folder, "figures/___a_b.pdf"), "%PDF", 4);
    assert_memory_equal(contents(*state, folder, "figures/___a_b.png"), "\x89PNG", 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(a_sheet_is_written_as_safe_csv_and_aligned_text),
                                       arena_test(a_page_keeps_odd_text_and_odd_numbers_harmless)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
