#include "core/numerics.h"

#include <cblas.h>
#include <fftw3.h>
#include <gsl/gsl_errno.h>
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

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
    return count >= 1 && count <= PC_MAX_THREADS ? (int)count : omp_get_num_procs();
}
