#include "core/numerics.h"

#include <cblas.h>
#include <fftw3.h>
#include <gsl/gsl_errno.h>
#include <omp.h>
#include <pthread.h>

static void prepare(void) {
    gsl_set_error_handler_off();
    /* OpenBLAS's OpenMP build passes its thread count on to OpenMP, so that is put back. */
    const int threads = omp_get_max_threads();
    openblas_set_num_threads(1);
    omp_set_num_threads(threads);
    fftwf_make_planner_thread_safe();
}

void pc_numerics_prepare(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, prepare);
}
