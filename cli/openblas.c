/* OpenBLAS starts a thread for each core as it is loaded. Percept never uses them. */
#include "cli/openblas.h"

#include "core/numerics.h"

#ifdef __linux__
#include <string.h>
#include <unistd.h>

#include "core/machine.h"

int blas_thread_shutdown_(void) __attribute__((weak));

/* Under a limit on memory those threads can hang before main. Only the environment can prevent them, and it cannot be
 * changed so early, so the program starts again with another. That also keeps malloc from reserving 64 MiB for
 * each thread. */
static void restart_if_limited(int count, char **words, char **environment) {
    enum { MOST_VARIABLES = 8192 };
    char one_thread[] = "OPENBLAS_NUM_THREADS=1", one_arena[] = "MALLOC_ARENA_MAX=1";
    char *changed[MOST_VARIABLES + 3] = {one_thread, one_arena};
    (void)count;
    if (!pc_address_space_is_limited() || (*environment && !strcmp(*environment, one_thread)))
        return;
    for (int i = 0; environment[i]; i++) {
        if (i == MOST_VARIABLES)
            return;
        changed[i + 2] = environment[i];
    }
    execve("/proc/self/exe", words, changed);
}

#ifdef __GLIBC__
__attribute__((section(".preinit_array"), used)) static void (*const before_libraries)(int, char **,
                                                                                       char **) = restart_if_limited;
#endif
#endif

void cli_stop_openblas_threads(void) {
    pc_numerics_prepare();
#ifdef __linux__
    if (blas_thread_shutdown_)
        blas_thread_shutdown_();
#endif
}
