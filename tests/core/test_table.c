#include "tests/support/check.h"

#include <iconv.h>
#include <math.h>
#include <string.h>

#include "core/files/output.h"
#include "core/tables/table.h"
#include "tests/support/fuzz.h"

static percept_error err;

static const char *saved(pc_arena *arena, const char *bytes, size_t length) {
    const char *path = pc_arena_printf(arena, "%s/t.csv", scratch_folder(arena));
    assert_ok(pc_file_write(path, &(pc_text){(char *)bytes, length}, &err));
    return path;
}

/* Reads a column of numbers and one of text, as "number/text number/text ". */
static percept_status read_pairs(const char *path, pc_table_options options, const char *numbers, const char *words,
                                 pc_arena *arena, const char **pairs) {
    pc_table table;
    int number_column, word_column;
    *pairs = "";
    if (pc_table_open(path, options, arena, &table, &err) || pc_table_column(&table, numbers, &number_column, &err) ||
        pc_table_column(&table, words, &word_column, &err))
        return pc_failed(&err);
    percept_status status;
    double value;
    while (!(status = pc_table_next(&table, &err)) && table.cells &&
           !(status = pc_table_number(&table, number_column, &value, &err)))
        *pairs = pc_arena_printf(arena, "%s%.9g/%s ", *pairs, value, table.cells[word_column]);
    return status;
}

static percept_status read_text(pc_arena *arena, const char *text, pc_table_options options, const char **pairs) {
    return read_pairs(saved(arena, text, strlen(text)), options, "level", "who", arena, pairs);
}

static void expect(pc_arena *arena, const char *text, const char *expected) {
    const char *pairs;
    if (read_text(arena, text, (pc_table_options){0}, &pairs))
        fail_msg("%s\n%s", text, err.message);
    assert_string_equal(pairs, expected);
}

static void expect_refusal(pc_arena *arena, const char *text, const char *words) {
    const char *pairs;
    assert_refused(read_text(arena, text, (pc_table_options){0}, &pairs), words);
}

static const char *const dialects[] = {
    "level,who\n0.5,Zoë\n-2,b\n",
    "\xef\xbb\xbflevel,who,\r\n0.5,Zoë,\r\n-2,b,\r\n\x1a",
    "level,who\r0.5,Zo\xeb\r-2,b",
    "level,who\r\r\n0.5,Zoë\r\r\n-2,b\r\r\n",
    "Level;WHO\n0,5;Zoë\n-2,0;b\n",
    "sep=;\nlevel;who\n0,5;Zoë\n−2;b\n",
    "level,who\n\"0,5\",Zoë\n-2,=\"b\"\n",
    "C:\\data\\merged.emrg2\nlevel\twho\n.5\tZoë\n-2e0\tb\n",
    "level | who\n50% | Zoë\n-2 | b\n",
    " level , who \n 0.5 ,\xc2\xa0Zoë\n -2, \"b\" \n",
    "Study 1, run 2;;\nDate;2024;\n;;\n;level;who\n;0,5;Zoë\n;;\n;-2;b\n;;\n",
    "\"level\" \"who\"\n\"1\" 0.5 \"Zoë\"\n\"2\" -2 \"b\"\n",
    "level\twho\n1\t0.5\tZoë\n2\t-2\tb\n",
    "\"\",\"level\",\"who\"\n\"1\",0.5,\"Zoë\"\n\"2\",-2,\"b\"\n",
    "# made by a script\n# level who\n   5.0e-01   Zoë\n# a break\n  -2.0e+00 \t b\n",
    "% level,who\n0.5,Zoë\n-2,b\n",
    "level,who\n0.5,Zoë\n\xef\xbb\xbf\"level\",who\n-2,b\n",
    "level,who,rt\n0.5,Zoë,1\nrt,extra,who,level\n1,x,b,-2\n",
    "text,level,who\n\"<p class=\"\"a\"\">one,\ntwo</p>\",0.5,Zoë\n\"<p id=\"x\">\",-2,b\n",
    "[{\"level\": 0.5, \"keys\": [{\"a\": \"]}\"}],\n \"who\": \"Zo\\u00eb\"}, {\"who\":\"b\",\"level\":-2}]",
    "{\"trials\":[{\"level\":\"0.5\",\"who\":\"Zoë\"}]}\n{\"level\":-2,\"who\":\"b\"}\n",
    "[{\"level\":0.5,\"rt\":NaN,\"who\":\"Zoë\"},{\"rt\":-Infinity,\"level\":-2,\"who\":\"b\"},",
    "level,who,pos\n\"0.5,Zoë,\"\"[0, 1]\"\"\"\n-2,b,0\n",
    "\"level,who\";;\n\"0.5,Zoë\";;\n\"-2,b\";;\n",
    "#Le vel,who\n０．５,Zoë\n-2,b\n",
    "level,who,keys\n0.5,Zoë,a;b;c;d\n-2,b,a;b;c;d\n",
};

static void every_dialect_reads_alike(void **state) {
    for (int i = 0; i < PC_COUNT(dialects); i++)
        expect(*state, dialects[i], "0.5/Zoë -2/b ");
}

static void encodings_are_detected_or_named(void **state) {
    static const char *const cases[][3] = {
        {"UTF-16", "", "Zoë"}, {"UTF-16LE", "", "被験者"},   {"UTF-16BE", "", "Zoë"},      {"UTF-32", "", "Zoë"},
        {"CP1252", "", "Šœ€"}, {"CP1251", "cp1251", "Иван"}, {"SJIS", "shift_jis", "表示"}};
    for (int i = 0; i < PC_COUNT(cases); i++) {
        char *text = pc_arena_printf(*state, "level\twho\r\n1\t%s\r\n", cases[i][2]), bytes[200], *end = bytes;
        size_t length = strlen(text), room = sizeof bytes;
        iconv_t converter = iconv_open(cases[i][0], "UTF-8");
        assert_int_equal(iconv(converter, &text, &length, &end, &room), 0);
        iconv_close(converter);
        const char *pairs, *path = saved(*state, bytes, end - bytes);
        assert_ok(read_pairs(path, (pc_table_options){.encoding = cases[i][1]}, "level", "who", *state, &pairs));
        assert_string_equal(pairs, pc_arena_printf(*state, "1/%s ", cases[i][2]));
    }
    expect(*state, "level,who\n1,Zoë\n2,Zo\xeb\n", "1/Zoë 2/Zoë ");
    expect(*state, "{\"level\":1,\"who\":\"\\ud83d\\ude00\\\"\"}", "1/😀\" ");
    const char *pairs;
    assert_refused(read_text(*state, "level,who\n1,\xeb\n", (pc_table_options){.encoding = "utf-8"}, &pairs),
                   "t.csv:2: is not valid utf-8");
    assert_refused(read_text(*state, "a\n", (pc_table_options){.encoding = "runic"}, &pairs), "unknown encoding");
}

static void thousands_are_never_mistaken_for_decimals(void **state) {
    expect(*state, "level,who\n1.250,a\n", "1.25/a ");
    expect(*state, "level;who\n1,250;a\n", "1.25/a ");
    expect(*state, "level;who\n1.250;a\n0.5;b\n", "1.25/a 0.5/b ");
    expect(*state, "level;who\n1.250;a\n2,5;b\n1.000,5;c\n1 000;d\n", "1250/a 2.5/b 1000.5/c 1000/d ");
    expect(*state, "level,who\n\"1,250\",a\n2.5,b\n", "1250/a 2.5/b ");
    expect_refusal(*state, "level,who\n\"1,250\",a\n2,b\n", "t.csv:2: '1,250' in column 1 (level) leaves it unclear");
    expect_refusal(*state, "level;who\n500;a\n1.000;b\n", "t.csv:3: '1.000'");
    const char *pairs;
    assert_ok(read_text(*state, "level;who\n1.000;b\n", (pc_table_options){.decimal = ','}, &pairs));
    assert_string_equal(pairs, "1000/b ");
}

static void missing_values_and_short_rows_are_nan(void **state) {
    expect(*state, "who,level\na,NA\nb,--\nc,null\nd,#N/A\ne\n", "nan/a nan/b nan/c nan/d nan/e ");
}

static void headerless_files_keep_their_first_row(void **state) {
    static const char *const files[] = {"0.5,a,\n1,b,\n", "My data\n\n0,5;a\n1;b\n", "  0.5  a\n  1.0  b\n"};
    for (int i = 0; i < PC_COUNT(files); i++) {
        const char *pairs, *path = saved(*state, files[i], strlen(files[i]));
        assert_ok(read_pairs(path, (pc_table_options){0}, "1", "2", *state, &pairs));
        assert_string_equal(pairs, "0.5/a 1/b ");
    }
    expect_refusal(*state, "1,2\n3,4\n", "has no header, so no column 'level'; give a number from 1 to 2");
}

static void expected_names_tell_the_header_from_a_preamble(void **state) {
    const char *pairs, *const names[] = {"level", "who"};
    assert_ok(
        read_text(*state, "name,Ann\nage,31\nlevel,who\n1,a\n", (pc_table_options){.expected = {names, 2}}, &pairs));
    assert_string_equal(pairs, "1/a ");
}

static void stray_quotation_marks_move_no_cell_and_hide_no_row(void **state) {
    expect(*state, "level,who\n1,a\n2,\"b\n3,c\n4,\"d\"\n", "1/a 2/\"b 3/c 4/d ");
    expect(*state, "level,who,\n1,\",\n2,b,\n3,\",\n", "1/\" 2/b 3/\" ");
    expect(*state, "who,level\n\"a\" or b,1\n\"a, b\" or c,2\n", "1/\"a\" or b 2/\"a, b\" or c ");
    expect(*state, "who,level,\n\"[\"a\", \"b\"]\",1,\n", "1/[\"a\", \"b\"] ");
    expect(*state, "level,who\n1,\"press\n1, or 2\"\n", "1/press\n1, or 2 ");
}

static void faults_name_their_line(void **state) {
    expect_refusal(*state, "levels,subject\n1,a\n", "did you mean 'levels'? The columns are: levels, subject");
    expect_refusal(*state, "level,who,level\n1,a,2\n", "columns 1 and 3 are both named 'level'");
    expect_refusal(*state, "level,who\n1,\"a\nb\"\n\n2x,c\n", "t.csv:5: '2x' in column 1 (level) is not a number");
    expect_refusal(*state, "level,who\n0,5,a\n1,5,b\n", "t.csv:2: has 3 cells, but the table has 2 columns");
    expect_refusal(*state, "level,who\n1,a\n2,\"b\nmore\n3,c\n", "t.csv:3: a quotation mark");
    expect_refusal(*state, "level,who\n1,a\n2,\"b\nmore\n4,\"d\"\n", "t.csv:3: a quotation mark");
    expect_refusal(*state, "x,level,y,who\n\"[\"a\",1]\",2,\"[\"c\",3]\",\"d\"x\",e\n", "t.csv:2: its quotation marks");
    expect_refusal(*state, "note,level,who,\nx,1,a,\ny,2,b,\nx,y,3,c,\n", "t.csv:4: has 5 cells");
    expect_refusal(*state, "who rt level\na 1 2\nb 3\nc 1 2\n", "t.csv:3: has only 2 of 3 cells");
    expect_refusal(*state, "[{\"level\":1,\"who\":\"a\"},{\"level\":2", "record 2, at byte 33");
    expect_refusal(*state, "PK\3\4", "is a workbook");
    expect_refusal(*state, "\n\n", "is empty");
}

static void strict_tables_are_not_guessed_at(void **state) {
    const pc_table_options strict = {.strict = true};
    const char *pairs;
    assert_ok(read_text(*state, "level,who\n1.250,'=a\n, b\n", strict, &pairs));
    assert_string_equal(pairs, "1.25/=a nan/ b ");
    assert_refused(read_text(*state, "level,who\n1\n", strict, &pairs), "t.csv:2: has 1 cells");
    assert_refused(read_text(*state, "level;who\n1;a\n", strict, &pairs), "no column 'level'");
    assert_refused(read_text(*state, "level,who\n1,\xeb\n", strict, &pairs), "t.csv:2: is not valid UTF-8");
}

static void damaged_files_are_read_or_refused(void **state) {
    static const char *const words[] = {";", "level", "who", "sep=", "# ", "1,234", "1.234", "\"\"", "\xc2\xa0", "%"};
    const char *path = saved(*state, "", 0), *pairs;
    pc_rng rng = pc_rng_stream(1, 0, 0, "fuzz");
    pc_text damaged = {0};
    int read = 0;
    const int rounds = fuzz_rounds(2000);
    for (int round = 0; round < rounds; round++) {
        const char *sample = dialects[round % PC_COUNT(dialects)];
        fuzz_mutate(&rng, sample, strlen(sample), (pc_names){words, PC_COUNT(words)}, &damaged);
        assert_ok(pc_file_write(path, &damaged, &err));
        pc_arena arena = {0};
        const percept_status status =
            read_pairs(path, (pc_table_options){.strict = round % 7 == 0}, "1", "2", &arena, &pairs);
        if (status)
            assert_refused(status, path);
        read += !status;
        pc_arena_free(&arena);
    }
    pc_text_free(&damaged);
    assert_in_range(read, rounds / 20, rounds - rounds / 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(every_dialect_reads_alike),
                                       arena_test(encodings_are_detected_or_named),
                                       arena_test(thousands_are_never_mistaken_for_decimals),
                                       arena_test(missing_values_and_short_rows_are_nan),
                                       arena_test(headerless_files_keep_their_first_row),
                                       arena_test(expected_names_tell_the_header_from_a_preamble),
                                       arena_test(stray_quotation_marks_move_no_cell_and_hide_no_row),
                                       arena_test(faults_name_their_line),
                                       arena_test(strict_tables_are_not_guessed_at),
                                       arena_test(damaged_files_are_read_or_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
