#include "tests/support/check.h"

#include "core/lists.h"
#include "core/param.h"

static void lists_and_ranges_hold_the_numbers_a_user_would_type(void **state) {
    percept_error err;
    pc_reals list;
    assert_ok(pc_parse_reals("7, -0.3..0.3:0.1, 3..1", *state, &list, &err));
    const double expected[] = {7, -0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 3, 2, 1};
    assert_int_equal(list.count, PC_COUNT(expected));
    assert_memory_equal(list.values, expected, sizeof expected);
    assert_refused(pc_parse_reals("0..1e9", *state, &list, &err), "at most 100000");
    assert_refused(pc_parse_reals("1,,2", *state, &list, &err), "empty entry");
    assert_refused(pc_parse_reals("0:2:10", *state, &list, &err), "a range such as");
    assert_refused(pc_parse_reals("0...5", *state, &list, &err), "a range such as");
}

static void values_are_checked_against_their_declaration(void **state) {
    const pc_param count = {"count", PC_INT, 0, "1", 1, 9, "trials"},
                   order = {"order", PC_CHOICE, 0, "", 0, 0, "random|rotating"};
    percept_error err;
    int value;
    assert_ok(pc_param_set(&order, "Rotating", &value, *state, &err));
    assert_int_equal(value, 1);
    assert_refused(pc_param_set(&order, "rotate", &value, *state, &err), "did you mean 'rotating'");
    assert_refused(pc_param_set(&count, "10", &value, *state, &err), "from 1 to 9 trials");
    assert_refused(pc_param_set(&count, "1.5", &value, *state, &err), "whole number");
    assert_refused(pc_param_set(&count, "1,5", &value, *state, &err), "decimal point");
    assert_refused(pc_param_set(&count, "nan", &value, *state, &err), "must be a number");
    assert_refused(pc_param_set(&count, "0x2", &value, *state, &err), "must be a number");
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(lists_and_ranges_hold_the_numbers_a_user_would_type),
                                       arena_test(values_are_checked_against_their_declaration)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
