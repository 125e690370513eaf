/* A container's share of the processor, from files laid out as Linux has them. */
#include "tests/support/check.h"

#include <math.h>

#include "core/files/output.h"
#include "core/machine.h"

static void put(const char *root, const char *name, const char *contents, pc_arena *arena) {
    percept_error err;
    const char *path = pc_arena_printf(arena, "%s/%s", root, name);
    assert_ok(pc_folder_make(pc_file_folder(path, arena), &err));
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(contents, file) >= 0 && fclose(file) == 0);
}

static void the_least_quota_on_the_way_up_counts(void **state) {
    const char *root = scratch_folder(*state);
    assert_true(isinf(pc_cpu_quota(root)));
    put(root, "proc/self/cgroup", "3:cpuset:/\n2:cpu,cpuacct:/docker/one\n0::/jobs/mine\n", *state);
    put(root, "sys/fs/cgroup/jobs/mine/cpu.max", "max 100000\n", *state);
    put(root, "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n", *state);
    put(root, "sys/fs/cgroup/cpu/cpu.cfs_period_us", "50000\n", *state);
    assert_true(isinf(pc_cpu_quota(root)));
    put(root, "sys/fs/cgroup/jobs/cpu.max", "250000 100000\n", *state);
    assert_near(pc_cpu_quota(root), 2.5, 0);
    put(root, "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "25000\n", *state);
    assert_near(pc_cpu_quota(root), 0.5, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(the_least_quota_on_the_way_up_counts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
