#include "learning/dbn/rbm.h"

#include <cblas.h>
#include <string.h>

#include "core/numerics.h"

pc_units_matrix pc_units_matrix_new(int rows, int columns, pc_arena *arena) {
    const int pitch = pc_units_padded(columns);
    return (pc_units_matrix){
        .values = PC_NEW(arena, float, (size_t)rows *pitch), .rows = rows, .columns = columns, .pitch = pitch};
}

float *pc_units_new(int count, pc_arena *arena) {
    return pc_units_matrix_new(1, count, arena).values;
}

pc_rbm pc_rbm_new(int visible, int hidden, pc_arena *arena) {
    return (pc_rbm){.weights = pc_units_matrix_new(hidden, visible, arena),
                    .hidden_biases = pc_units_new(hidden, arena),
                    .visible_biases = pc_units_new(visible, arena)};
}

static float *row_of(pc_units_matrix matrix, int row) {
    return matrix.values + (size_t)row * matrix.pitch;
}

static pc_units_matrix rows_of(pc_units_matrix matrix, int first, int count) {
    return (pc_units_matrix){
        .values = row_of(matrix, first), .rows = count, .columns = matrix.columns, .pitch = matrix.pitch};
}

void pc_units_draw(pc_units_matrix matrix, double reach, pc_rng *rng) {
    for (int row = 0; row < matrix.rows; row++)
        for (int i = 0; i < matrix.columns; i++)
            row_of(matrix, row)[i] = reach * (2 * pc_rng_uniform(rng) - 1);
}

void pc_rbm_draw(const pc_rbm *rbm, double reach, pc_rng *rng) {
    pc_units_draw(rbm->weights, reach, rng);
    pc_units_draw((pc_units_matrix){.values = rbm->hidden_biases, .rows = 1, .columns = rbm->weights.rows}, reach, rng);
    pc_units_draw((pc_units_matrix){.values = rbm->visible_biases, .rows = 1, .columns = rbm->weights.columns}, reach,
                  rng);
}

static void pass(pc_units_matrix weights, CBLAS_TRANSPOSE turn, const float *biases, const pc_units_kernels *k,
                 pc_units_matrix from, pc_units_matrix to) {
    pc_numerics_prepare();
    cblas_sgemm(CblasRowMajor, CblasNoTrans, turn, from.rows, to.columns, from.columns, 1, from.values, from.pitch,
                weights.values, weights.pitch, 0, to.values, to.pitch);
    for (int row = 0; row < from.rows; row++)
        k->logistic(row_of(to, row), biases, to.columns);
}

void pc_rbm_up(const pc_rbm *rbm, const pc_units_kernels *k, pc_units_matrix visible, pc_units_matrix hidden) {
    pass(rbm->weights, CblasTrans, rbm->hidden_biases, k, visible, hidden);
}

void pc_rbm_down(const pc_rbm *rbm, const pc_units_kernels *k, pc_units_matrix hidden, pc_units_matrix visible) {
    pass(rbm->weights, CblasNoTrans, rbm->visible_biases, k, hidden, visible);
}

/* The data's rows stand above the reconstruction's, so that one product gives the whole weight change. */
typedef struct {
    const pc_units_kernels *k;
    int batch;
    pc_units_matrix visible, hidden;
    pc_rbm change;
    uint32_t *words;
    float *difference;
} trainer;

static void update_biases(const trainer *t, pc_units_matrix units, pc_rbm_schedule schedule, float *change,
                          float *biases) {
    const float gain = schedule.rate / t->batch;
    cblas_sscal(units.columns, schedule.momentum, change, 1);
    for (int row = 0; row < t->batch; row++)
        t->k->add_two(change, gain, row_of(units, row), -gain, row_of(units, t->batch + row), units.pitch);
    cblas_saxpy(units.columns, 1, change, 1, biases, 1);
}

static double reconstruction_error(const trainer *t) {
    double sum = 0;
    for (int row = 0; row < t->batch; row++) {
        memset(t->difference, 0, t->visible.pitch * sizeof *t->difference);
        t->k->add_two(t->difference, 1, row_of(t->visible, row), -1, row_of(t->visible, t->batch + row),
                      t->visible.pitch);
        sum += cblas_sasum(t->visible.columns, t->difference, 1);
    }
    return sum / t->batch / t->visible.columns;
}

static void train_batch(const pc_rbm *rbm, const trainer *t, pc_rbm_schedule schedule, pc_rng *rng) {
    const int n = t->batch, hidden_size = n * t->hidden.pitch;
    const pc_units_matrix h = rows_of(t->hidden, 0, n), q = rows_of(t->hidden, n, n), v = rows_of(t->visible, n, n);
    const pc_units_matrix change = t->change.weights;
    pc_rbm_up(rbm, t->k, rows_of(t->visible, 0, n), h);
    pc_rng_words(rng, t->words, hidden_size);
    t->k->sample(h.values, t->words, hidden_size, h.values);
    pc_rbm_down(rbm, t->k, h, v);
    pc_rbm_up(rbm, t->k, v, q);
    update_biases(t, t->hidden, schedule, t->change.hidden_biases, rbm->hidden_biases);
    update_biases(t, t->visible, schedule, t->change.visible_biases, rbm->visible_biases);
    cblas_sscal(hidden_size, -1, q.values, 1);
    cblas_sgemm(CblasRowMajor, CblasTrans, CblasNoTrans, change.rows, change.columns, 2 * n, schedule.rate / n,
                t->hidden.values, t->hidden.pitch, t->visible.values, t->visible.pitch, schedule.momentum,
                change.values, change.pitch);
    cblas_saxpy(change.rows * change.pitch, 1, change.values, 1, rbm->weights.values, 1);
}

percept_status pc_rbm_train(const pc_rbm *rbm, pc_units_matrix examples, pc_rbm_schedule schedule, pc_rng *rng,
                            pc_cancel cancel, percept_error *err) {
    const int visible = rbm->weights.columns, hidden = rbm->weights.rows;
    const int batch = examples.rows < PC_RBM_BATCH ? examples.rows : PC_RBM_BATCH;
    pc_arena work = {0};
    const trainer t = {.k = PC_KERNEL_FOR(pc_units, rng->isa),
                       .batch = batch,
                       .visible = pc_units_matrix_new(2 * batch, visible, &work),
                       .hidden = pc_units_matrix_new(2 * batch, hidden, &work),
                       .change = pc_rbm_new(visible, hidden, &work),
                       .words = PC_NEW(&work, uint32_t, batch * pc_units_padded(hidden)),
                       .difference = pc_units_new(visible, &work)};
    percept_status status = work.failed ? pc_no_memory(err) : PERCEPT_OK;
    for (int epoch = 0, next = 0; !status && epoch < schedule.epochs; epoch++) {
        status = pc_check_cancel(cancel, err);
        for (int row = 0; row < batch; row++, next = (next + 1) % examples.rows)
            memcpy(row_of(t.visible, row), row_of(examples, next), visible * sizeof(float));
        train_batch(rbm, &t, schedule, rng);
        if (reconstruction_error(&t) < schedule.tolerance)
            break;
    }
    pc_arena_free(&work);
    return status;
}
