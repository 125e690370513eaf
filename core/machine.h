/* What the machine, or a container on it, allows this process. */
#ifndef PERCEPT_CORE_MACHINE_H
#define PERCEPT_CORE_MACHINE_H

#include <stdbool.h>
#include <stddef.h>

/* The cores' worth of time that Linux's control groups grant, or infinity. `root` is "", but in tests. */
double pc_cpu_quota(const char *root);

/* True under a limit such as that of `ulimit -v`. */
bool pc_address_space_is_limited(void);
/* For libraries that hang or end the process when an allocation fails. */
bool pc_address_space_has_room(size_t bytes);

#endif
