/* A restricted Boltzmann machine with logistic units, and its batch training on OpenBLAS. */
#ifndef PERCEPT_LEARNING_DBN_RBM_H
#define PERCEPT_LEARNING_DBN_RBM_H

#include "core/arena.h"
#include "core/cancel.h"
#include "core/random.h"
#include "learning/dbn/units_kernel.h"

typedef struct {
    pc_units_matrix weights; /* a row for each hidden unit */
    float *hidden_biases, *visible_biases;
} pc_rbm;

/* These start at zero. A failed allocation marks the arena. */
pc_units_matrix pc_units_matrix_new(int rows, int columns, pc_arena *arena);
float *pc_units_new(int count, pc_arena *arena);
pc_rbm pc_rbm_new(int visible, int hidden, pc_arena *arena);

/* Draws the values uniformly from -reach..reach. */
void pc_units_draw(pc_units_matrix matrix, double reach, pc_rng *rng);
void pc_rbm_draw(const pc_rbm *rbm, double reach, pc_rng *rng);

/* The probabilities of one layer given the other, for each row of a batch. */
void pc_rbm_up(const pc_rbm *rbm, const pc_units_kernels *k, pc_units_matrix visible, pc_units_matrix hidden);
void pc_rbm_down(const pc_rbm *rbm, const pc_units_kernels *k, pc_units_matrix hidden, pc_units_matrix visible);

typedef struct {
    int epochs;
    double rate, momentum;
    double tolerance; /* training stops when the mean absolute reconstruction error is below this */
} pc_rbm_schedule;

enum { PC_RBM_BATCH = 64 };

/* One-step contrastive divergence with momentum on real-valued examples in 0..1. Each epoch is one update, from the
 * next PC_RBM_BATCH examples in turn, or from all if there are no more than that. */
percept_status pc_rbm_train(const pc_rbm *rbm, pc_units_matrix examples, pc_rbm_schedule schedule, pc_rng *rng,
                            pc_cancel cancel, percept_error *err);

#endif
