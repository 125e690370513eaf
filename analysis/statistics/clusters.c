#include "analysis/statistics/clusters.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "core/numerics.h"

static void centre(pc_points points, double *centred) {
    for (size_t j = 0; j < (size_t)points.size; j++) {
        double sum = 0;
        for (size_t i = 0; i < (size_t)points.count; i++)
            sum += points.values[i * points.size + j];
        for (size_t i = 0; i < (size_t)points.count; i++)
            centred[i * points.size + j] = points.values[i * points.size + j] - sum / points.count;
    }
}

/* There are far fewer points than dimensions, so the scores come from the eigenvectors of the Gram matrix. */
percept_status pc_principal_scores(pc_points points, pc_arena *arena, double *first, double *second,
                                   percept_error *err) {
    const int n = points.count;
    double *centred = PC_NEW(arena, double, (size_t)n *points.size);
    double *gram = PC_NEW(arena, double, n *n), *variances = PC_NEW(arena, double, n);
    if (!centred || !gram || !variances)
        return pc_no_memory(err);
    centre(points, centred);
    pc_numerics_prepare();
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, n, points.size, 1, centred, points.size, 0, gram, n);
    if (n < 2 || LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'L', n, gram, n, variances) != 0)
        return pc_fail(err, PERCEPT_FAILED, "the principal components cannot be found");
    for (int component = 1; component <= 2; component++) {
        const double *vector = gram + (n - component) * n;
        const double scale = copysign(sqrt(fmax(0, variances[n - component])), vector[cblas_idamax(n, vector, 1)]);
        for (int i = 0; i < n; i++)
            (component == 1 ? first : second)[i] = scale * vector[i];
    }
    return PERCEPT_OK;
}

typedef struct {
    double x, y, radius;
} cluster;

/* Gives the sum of squared distances to the nearest centres. */
static double assign(const double *x, const double *y, int count, cluster *centres, int k, int *members) {
    double total = 0;
    for (int c = 0; c < k; c++)
        centres[c].radius = 0;
    for (int i = 0; i < count; i++) {
        double least = INFINITY;
        for (int c = 0; c < k; c++) {
            const double distance = hypot(x[i] - centres[c].x, y[i] - centres[c].y);
            if (distance < least) {
                least = distance;
                members[i] = c;
            }
        }
        centres[members[i]].radius = fmax(centres[members[i]].radius, least);
        total += least * least;
    }
    return total;
}

static void move_centres(const double *x, const double *y, int count, const int *members, cluster *centres, int k) {
    for (int c = 0; c < k; c++) {
        double sum_x = 0, sum_y = 0, size = 0;
        for (int i = 0; i < count; i++)
            if (members[i] == c) {
                sum_x += x[i];
                sum_y += y[i];
                size++;
            }
        if (size > 0)
            centres[c] = (cluster){.x = sum_x / size, .y = sum_y / size};
    }
}

percept_status pc_k_means(const double *x, const double *y, int count, int k, int starts, pc_rng *rng, pc_arena *arena,
                          int *clusters, double *radius, percept_error *err) {
    cluster *centres = PC_NEW(arena, cluster, k);
    int *members = PC_NEW(arena, int, count), *order = PC_NEW(arena, int, count);
    if (!centres || !members || !order)
        return pc_no_memory(err);
    for (int i = 0; i < count; i++)
        order[i] = i;
    double best = INFINITY;
    for (int start = 0; start < starts; start++) {
        pc_rng_shuffle(rng, order, count);
        for (int c = 0; c < k; c++)
            centres[c] = (cluster){.x = x[order[c % count]], .y = y[order[c % count]]};
        double spread = assign(x, y, count, centres, k, members), before;
        do {
            before = spread;
            move_centres(x, y, count, members, centres, k);
            spread = assign(x, y, count, centres, k, members);
        } while (spread < before);
        if (spread < best) {
            best = spread;
            memcpy(clusters, members, count * sizeof *clusters);
            *radius = 0;
            for (int c = 0; c < k; c++)
                *radius += centres[c].radius / k;
        }
    }
    return PERCEPT_OK;
}

double pc_row_correlation(const float *a, const float *b, int size) {
    double sum_a = 0, sum_b = 0, aa = 0, ab = 0, bb = 0;
#pragma omp simd reduction(+ : sum_a, sum_b, aa, ab, bb)
    for (int i = 0; i < size; i++) {
        const double x = a[i], y = b[i];
        sum_a += x;
        sum_b += y;
        aa += x * x;
        ab += x * y;
        bb += y * y;
    }
    const double spread = (aa - sum_a * sum_a / size) * (bb - sum_b * sum_b / size);
    return spread > 0 ? (ab - sum_a * sum_b / size) / sqrt(spread) : 0;
}

double pc_adjusted_rand(const int *a, const int *b, int count) {
    double in_a = 0, in_b = 0, in_both = 0;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++) {
            in_a += a[i] == a[j];
            in_b += b[i] == b[j];
            in_both += a[i] == a[j] && b[i] == b[j];
        }
    const double expected = in_a * in_b / (count * (count - 1.0) / 2);
    return (in_both - expected) / ((in_a + in_b) / 2 - expected);
}

double pc_categorical_index(pc_points points, const int *labels) {
    double sums[2] = {0}, pairs[2] = {0};
    for (size_t i = 0; i < (size_t)points.count; i++)
        for (size_t j = 0; j < i; j++) {
            const float *a = points.values + i * points.size, *b = points.values + j * points.size;
            double squares = 0;
            for (int d = 0; d < points.size; d++)
                squares += (a[d] - b[d]) * (a[d] - b[d]);
            sums[labels[i] == labels[j]] += sqrt(squares);
            pairs[labels[i] == labels[j]]++;
        }
    const double between = sums[0] / pairs[0], within = sums[1] / pairs[1];
    return (between - within) / (between + within);
}
