#include "core/machine.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "core/number.h"

enum { MOST_PATH = 4096 };

/* A file's first or second word, if that is a number above 0. */
static double read_number(const char *folder, const char *name, int position) {
    char path[MOST_PATH + 64], words[2][32] = {""};
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "r");
    double number;
    const bool found =
        file && fscanf(file, "%31s %31s", words[0], words[1]) > position && pc_parse_real(words[position], &number);
    if (file)
        fclose(file);
    return found && number > 0 ? number : NAN;
}

/* The least of a group's and its parents'. Inside a container the group's own folder may be mounted as the top. */
static double quota_under(const char *root, const char *mount, const char *group) {
    char folder[MOST_PATH];
    const int top = snprintf(folder, sizeof folder, "%s%s", root, mount);
    if (top < 0 || top >= MOST_PATH || snprintf(folder + top, sizeof folder - top, "%s/", group) >= MOST_PATH - top)
        return INFINITY;
    double least = INFINITY;
    for (char *slash; (slash = strrchr(folder + top, '/'));) {
        *slash = '\0';
        least = fmin(least, read_number(folder, "cpu.max", 0) / read_number(folder, "cpu.max", 1));
        least = fmin(least, read_number(folder, "cpu.cfs_quota_us", 0) / read_number(folder, "cpu.cfs_period_us", 0));
    }
    return least;
}

/* Each line is NUMBER:CONTROLLERS:GROUP, with no controllers in version 2. */
double pc_cpu_quota(const char *root) {
    char line[MOST_PATH];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *groups = fopen(line, "r");
    double least = INFINITY;
    while (groups && fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        const char *controllers = strchr(line, ':'), *group = controllers ? strchr(controllers + 1, ':') : NULL;
        if (group && group == controllers + 1)
            least = fmin(least, quota_under(root, "/sys/fs/cgroup", group + 1));
        else if (group && (!strncmp(controllers, ":cpu,", 5) || !strncmp(controllers, ":cpu:", 5) ||
                           !strncmp(controllers, ":cpuacct,cpu:", 13)))
            least = fmin(least, quota_under(root, "/sys/fs/cgroup/cpu", group + 1));
    }
    if (groups)
        fclose(groups);
    return least;
}

bool pc_address_space_is_limited(void) {
    struct rlimit all, data;
    return (getrlimit(RLIMIT_AS, &all) == 0 && all.rlim_cur != RLIM_INFINITY) ||
           (getrlimit(RLIMIT_DATA, &data) == 0 && data.rlim_cur != RLIM_INFINITY);
}

bool pc_address_space_has_room(size_t bytes) {
    if (!pc_address_space_is_limited())
        return true;
    void *volatile trial = malloc(bytes);
    const bool found = trial;
    free(trial);
    return found;
}
