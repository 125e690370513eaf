/* The per-pixel loops of stimuli/display.h. Every instruction set gives the same bits. */
#ifndef PERCEPT_STIMULI_DISPLAY_KERNEL_H
#define PERCEPT_STIMULI_DISPLAY_KERNEL_H

#include <stdint.h>

#include "core/cpu.h"

typedef struct {
    /* Writes (value - black) scale, kept within 0 to 1, and gives how many lay outside. */
    int (*clip)(const float *values, int count, float black, float scale, float *out);
    /* Scales 0 to 1 up to `top`, then rounds at the thresholds that the random words give, or at a half for NULL. */
    void (*round)(const float *values, int count, int top, const uint32_t *words, uint16_t *codes);
} pc_display_kernels;

PC_KERNEL_DECLARE(pc_display_kernels, pc_display);

#endif
