#include "features/sampler.h"

#include <lapacke.h>
#include <math.h>

#include "core/lanes.h"
#include "features/sampler_kernel.h"

/* Directions with less than this share of the largest variance are dropped; single precision cannot hold them. */
static const double negligible = 1e-9;

bool pc_sampler_applies(const pc_bank *bank) {
    const double positions = bank->map.rows, pairs = pow(bank->map.columns, 2);
    const double lags = 2.0 * bank->settings.height / bank->settings.stride + 1;
    return bank->image.rows % bank->settings.stride == 0 && positions * pairs < 1e7 &&
           pairs * lags * (positions + bank->settings.height) < 2e9;
}

static double dot(const double *a, const double *b, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Adds the covariance of kernel k at position p + lag with kernel l at p, for every lag, to each frequency's matrix. */
static void add_cross_spectrum(const pc_bank *bank, int k, int l, double complex *spectra) {
    const int n = bank->map.columns, positions = bank->map.rows, columns = bank->image.columns;
    const int height = bank->settings.height, stride = bank->settings.stride, reach = (height - 1) / stride;
    double across[2][2];
    for (int a = 0; a < 2; a++)
        for (int b = 0; b < 2; b++)
            across[a][b] = dot(bank->across + (2 * k + a) * columns, bank->across + (2 * l + b) * columns, columns);
    for (int lag = -reach; lag <= reach; lag++) {
        const int k_start = lag < 0 ? -lag * stride : 0, l_start = lag > 0 ? lag * stride : 0;
        double covariance = 0;
        for (int a = 0; a < 2; a++)
            for (int b = 0; b < 2; b++)
                covariance +=
                    across[a][b] * dot(bank->down + (2 * k + a) * height + k_start,
                                       bank->down + (2 * l + b) * height + l_start, height - k_start - l_start);
        const double complex turn = cexp(-2 * M_PI * I * lag / positions);
        double complex term = covariance;
        for (int f = 0; f < positions; f++, term *= turn)
            spectra[((size_t)f * n + l) * n + k] += term;
    }
}

/* LAPACK leaves eigenvectors in columns and eigenvalues rising, so the last `rank` of each are kept. */
static float *pack_factors(const double complex *vectors, const double *values, int n, int rank, int positions,
                           float *out) {
    for (int group = 0; group < n; group += PC_SAMPLER_GROUP)
        for (int r = n - rank; r < n; r++)
            for (int k = group; k < group + PC_SAMPLER_GROUP; k++) {
                const double complex factor = k < n ? vectors[r * n + k] * sqrt(values[r] / positions) : 0;
                *out++ = creal(factor);
                *out++ = cimag(factor);
            }
    return out;
}

static percept_status factorise(const pc_bank *bank, pc_arena *work, pc_arena *arena, pc_sampler *sampler,
                                percept_error *err) {
    const int n = bank->map.columns, positions = bank->map.rows;
    /* The spare matrix is for OpenBLAS, whose vector kernels read a little past the last column. */
    double complex *spectra = PC_NEW(work, double complex, (size_t)(positions + 1) * n * n);
    double *values = PC_NEW(work, double, positions *n), largest = 0;
    int *ranks = PC_NEW(arena, int, positions);
    float *factors = PC_NEW(arena, float, (size_t)positions * 2 * (n + PC_SAMPLER_GROUP) * n);
    if (!spectra || !values || !ranks || !factors)
        return pc_no_memory(err);
    *sampler = (pc_sampler){.map = bank->map, .ranks = ranks, .factors = factors};
    for (int k = 0; k < n; k++)
        for (int l = 0; l <= k; l++)
            add_cross_spectrum(bank, k, l, spectra);
    for (int f = 0; f < positions; f++) {
        if (LAPACKE_zheev(LAPACK_COL_MAJOR, 'V', 'L', n, spectra + (size_t)f * n * n, n, values + f * n) != 0)
            return pc_fail(err, PERCEPT_FAILED, "the feature noise cannot be factored; use the pixels engine");
        largest = fmax(largest, values[f * n + n - 1]);
    }
    for (int f = 0; f < positions; f++) {
        for (int r = 0; r < n; r++)
            ranks[f] += values[f * n + r] > negligible * largest;
        sampler->rank += ranks[f];
        factors = pack_factors(spectra + (size_t)f * n * n, values + f * n, n, ranks[f], positions, factors);
    }
    return PERCEPT_OK;
}

static float *put_root(int power, int points, float *out) {
    *out++ = (float)cos(2 * M_PI * power / points);
    *out++ = (float)sin(2 * M_PI * power / points);
    return out;
}

/* Cooley and Tukey's split, with the turns between the passes folded into the first. */
static percept_status plan_transform(pc_arena *arena, pc_sampler *sampler, percept_error *err) {
    const int positions = sampler->map.rows;
    int outer = (int)sqrt(positions);
    while (positions % outer)
        outer--;
    const int inner = positions / outer;
    float *first = PC_NEW(arena, float, (size_t)2 * positions * outer),
          *second = PC_NEW(arena, float, (size_t)2 * inner * inner);
    if (!first || !second)
        return pc_no_memory(err);
    sampler->outer = outer;
    sampler->inner = inner;
    sampler->first_pass = first;
    sampler->second_pass = second;
    for (int b = 0; b < inner; b++)
        for (int p = 0; p < outer; p++)
            for (int a = 0; a < outer; a++)
                first = put_root(p * (a * inner + b), positions, first);
    for (int q = 0; q < inner; q++)
        for (int b = 0; b < inner; b++)
            second = put_root(q * b, inner, second);
    return PERCEPT_OK;
}

percept_status pc_sampler_make(const pc_bank *bank, pc_arena *arena, pc_sampler *sampler, percept_error *err) {
    pc_arena work = {0};
    const bool failed = factorise(bank, &work, arena, sampler, err) || plan_transform(arena, sampler, err);
    pc_arena_free(&work);
    return failed ? pc_failed(err) : PERCEPT_OK;
}

float *pc_sampler_scratch(const pc_sampler *sampler, pc_arena *arena) {
    return PC_NEW(arena, float, (pc_shape_size(sampler->map) + sampler->rank) * PC_LANES);
}

void pc_sampler_draw(const pc_sampler *sampler, pc_rng *rng, float *scratch, float *lanes) {
    float *normals = scratch + pc_shape_size(sampler->map) * PC_LANES;
    pc_rng_normals(rng, normals, (size_t)sampler->rank * PC_LANES);
    PC_KERNEL_FOR(pc_sampler, rng->isa)->draw(sampler, normals, scratch, lanes);
}
