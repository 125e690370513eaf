#include "core/numerics.h"

#include <cblas.h>
#include <fftw3.h>
#include <gsl/gsl_errno.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

#include "core/machine.h"

static void prepare(void) {
    gsl_set_error_handler_off();
    openblas_set_num_threads(1);
    fftwf_make_planner_thread_safe();
}

void pc_numerics_prepare(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, prepare);
    /* OpenBLAS's OpenMP build follows the calling thread's OpenMP setting, whatever it was told. */
    if (openblas_get_parallel() == OPENBLAS_OPENMP)
        omp_set_num_threads(1);
}

int pc_default_threads(void) {
    const char *asked = getenv("OMP_NUM_THREADS");
    const long count = asked ? strtol(asked, NULL, 10) : 0;
    if (count >= 1 && count <= PC_MAX_THREADS)
        return (int)count;
    return (int)fmin(fmin(omp_get_num_procs(), ceil(pc_cpu_quota(""))), PC_MAX_THREADS);
}

#ifdef __linux__
/* OpenBLAS has no header for these, and not every build of it exports them. */
void *blas_memory_alloc(int position) __attribute__((weak));
void blas_memory_free(void *buffer) __attribute__((weak));

/* OpenBLAS keeps a buffer for each thread that calls it at once, and tries for ever to get one that it lacks. */
percept_status pc_numerics_reserve(int threads, percept_error *err) {
    enum { BUFFER_MEBIBYTES = 128, STACK_MEBIBYTES = 16, MOST_BUFFERS = 128 };
    if (!pc_address_space_is_limited() || !blas_memory_alloc || !blas_memory_free)
        return PERCEPT_OK;
    const int wanted = (int)fmin(threads ? threads : pc_default_threads(), MOST_BUFFERS);
    void *buffers[MOST_BUFFERS];
    int count = 0;
    while (count < wanted && pc_address_space_has_room((size_t)(BUFFER_MEBIBYTES + 2) << 20))
        buffers[count++] = blas_memory_alloc(0);
    for (int i = 0; i < count; i++)
        blas_memory_free(buffers[i]);
    /* OpenMP ends the process if it cannot start a thread. */
    if (count == wanted && pc_address_space_has_room((size_t)wanted * STACK_MEBIBYTES << 20))
        return PERCEPT_OK;
    return pc_fail(err, PERCEPT_NO_MEMORY,
                   "out of memory: each thread needs %d MiB of address space; raise the limit (ulimit -v)%s",
                   BUFFER_MEBIBYTES + STACK_MEBIBYTES, wanted > 1 ? ", or lower --threads" : "");
}
#else
percept_status pc_numerics_reserve(int threads, percept_error *err) {
    (void)threads, (void)err;
    return PERCEPT_OK;
}
#endif
