/* FFTW plans that live as long as an arena. Plans are made with FFTW_ESTIMATE, since timed planning would change the
 * rounding from run to run, and are run on other arena arrays with FFTW's new-array calls. */
#ifndef PERCEPT_CORE_FFT_H
#define PERCEPT_CORE_FFT_H

#include <complex.h>
#include <fftw3.h>

#include "core/arena.h"

static inline void pc_fft_destroy(void *plan) {
    fftwf_destroy_plan(plan);
}

/* Gives the plan, or NULL if it was not made or cannot be kept. */
static inline fftwf_plan pc_fft_keep(pc_arena *arena, fftwf_plan plan) {
    return plan && pc_arena_defer(arena, pc_fft_destroy, plan) ? plan : NULL;
}

#endif
