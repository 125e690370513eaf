/* The process-wide settings that the numerical libraries need. */
#ifndef PERCEPT_CORE_NUMERICS_H
#define PERCEPT_CORE_NUMERICS_H

/* Turns off GSL's aborting error handler, keeps OpenBLAS on the calling thread and puts a lock round FFTW's planner.
 * Safe to call from any thread, any number of times. */
void pc_numerics_prepare(void);

#endif
