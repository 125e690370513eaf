#include "tests/support/check.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/text.h"

void check_near(double value, double expected, double tolerance, const char *what, const char *file, int line) {
    if (!(fabs(value - expected) <= tolerance)) {
        print_error("%s is %.12g, expected %.12g within %g\n", what, value, expected, tolerance);
        _fail(file, line);
    }
}

void check_ok(percept_status status, const percept_error *err, const char *file, int line) {
    if (status != PERCEPT_OK) {
        print_error("failed: %s\n", err->message);
        _fail(file, line);
        abort(); /* not reached; tells the static analyser so */
    }
}

void check_refused(percept_status status, const percept_error *err, const char *words, const char *file, int line) {
    if (status != PERCEPT_BAD_INPUT || !strstr(err->message, words)) {
        print_error("expected a refusal with \"%s\", got: %s\n", words, status ? err->message : "success");
        _fail(file, line);
    }
}

const char *shared_file(pc_arena *arena, const char *name) {
    const char *path = pc_arena_printf(arena, "%s/../shared/%s", PERCEPT_SOURCE_DIR, name);
    if (!path || access(path, R_OK) != 0) {
        print_message("skipped: ../shared/%s is absent\n", name);
        skip();
    }
    return path;
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk) {
    (void)info, (void)kind, (void)walk;
    return remove(path);
}

static void remove_tree(void *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_folder(pc_arena *arena) {
    char *path = pc_arena_printf(arena, "%s/percept-test-XXXXXX", P_tmpdir);
    assert_true(path && mkdtemp(path) && pc_arena_defer(arena, remove_tree, path));
    return path;
}

int arena_setup(void **state) {
    *state = calloc(1, sizeof(pc_arena));
    return *state == NULL;
}

int arena_teardown(void **state) {
    pc_arena_free(*state);
    free(*state);
    return 0;
}
