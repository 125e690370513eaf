/* The process-wide settings that the numerical libraries need. */
#ifndef PERCEPT_CORE_NUMERICS_H
#define PERCEPT_CORE_NUMERICS_H

/* Turns off GSL's aborting error handler, keeps OpenBLAS on the calling thread and puts a lock round FFTW's planner.
 * Safe to call from any thread, any number of times. */
void pc_numerics_prepare(void);

enum { PC_MAX_THREADS = 1024 };

/* OMP_NUM_THREADS if that is set, otherwise the cores that the process may use. Every parallel region names its number
 * of threads, since OpenMP's own default may have been lowered for OpenBLAS. */
int pc_default_threads(void);

#endif
