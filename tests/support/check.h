/* Assertions and paths shared by the cmocka tests. */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/arena.h"

#define assert_near(value, expected, tolerance) check_near(value, expected, tolerance, #value, __FILE__, __LINE__)
/* These two expect a percept_error named `err` in scope. */
#define assert_ok(call) check_ok(call, &err, __FILE__, __LINE__)
#define assert_refused(call, words) check_refused(call, &err, words, __FILE__, __LINE__)

void check_near(double value, double expected, double tolerance, const char *what, const char *file, int line);
void check_ok(percept_status status, const percept_error *err, const char *file, int line);
void check_refused(percept_status status, const percept_error *err, const char *words, const char *file, int line);

/* The path of a file under ../shared. Without the file the test is skipped, and says so. */
const char *shared_file(pc_arena *arena, const char *name);

/* A new empty folder, which is removed with its contents when the arena is freed. */
const char *scratch_folder(pc_arena *arena);

/* Wraps a test whose `*state` is a pc_arena that is freed afterwards. */
#define arena_test(test) cmocka_unit_test_setup_teardown(test, arena_setup, arena_teardown)
int arena_setup(void **state);
int arena_teardown(void **state);

#endif
