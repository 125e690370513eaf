/* The process-wide settings that the numerical libraries need. */
#ifndef PERCEPT_CORE_NUMERICS_H
#define PERCEPT_CORE_NUMERICS_H

#include "core/error.h"

/* Turns off GSL's aborting error handler, keeps OpenBLAS on the calling thread and puts a lock round FFTW's planner.
 * Safe to call from any thread, any number of times. */
void pc_numerics_prepare(void);

enum { PC_MAX_THREADS = 1024 };

/* OMP_NUM_THREADS if that is set, otherwise the cores that the process may use. Every parallel region names its number
 * of threads, since OpenMP's own default may have been lowered for OpenBLAS. */
int pc_default_threads(void);

/* Under a limit on memory, fails if so many threads could not use OpenBLAS, which would hang them. 0 is the default. */
percept_status pc_numerics_reserve(int threads, percept_error *err);

#endif
