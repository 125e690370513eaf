#include "core/random.h"

#include <Random123/philox.h>
#include <math.h>
#include <string.h>

#include "core/random_kernel.h"

uint64_t pc_hash(uint64_t hash, const void *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3u;
    return hash;
}

uint64_t pc_hash_text(uint64_t hash, const char *text) {
    return pc_hash(hash, text, strlen(text) + 1);
}

static philox4x32_ctr_t philox_at(uint64_t low, uint64_t high, const uint32_t key[2]) {
    const philox4x32_ctr_t counter = {{(uint32_t)low, (uint32_t)(low >> 32), (uint32_t)high, (uint32_t)(high >> 32)}};
    return philox4x32(counter, ((philox4x32_key_t){{key[0], key[1]}}));
}

pc_rng pc_rng_stream(uint64_t seed, uint64_t group, uint32_t index, const char *purpose) {
    const uint32_t key[2] = {(uint32_t)seed, (uint32_t)(seed >> 32)};
    const philox4x32_ctr_t mixed = philox_at(group, pc_hash_text(PC_HASH_START, purpose), key);
    return (pc_rng){.key = {mixed.v[0], mixed.v[1]}, .stream = (uint64_t)mixed.v[2] << 32 | index, .isa = pc_cpu_isa()};
}

uint32_t pc_rng_next(pc_rng *rng) {
    if (rng->spare_count == 0) {
        const philox4x32_ctr_t drawn = philox_at(rng->position++, rng->stream, rng->key);
        memcpy(rng->spare, drawn.v, sizeof rng->spare);
        rng->spare_count = 4;
    }
    return rng->spare[--rng->spare_count];
}

double pc_rng_uniform(pc_rng *rng) {
    return (pc_rng_next(rng) + 0.5) * 0x1p-32;
}

/* Lemire (2019): multiply, and redraw the few products that would bias the result. */
uint32_t pc_rng_below(pc_rng *rng, uint32_t count) {
    uint64_t product;
    do
        product = (uint64_t)pc_rng_next(rng) * count;
    while ((uint32_t)product < count && (uint32_t)product < -count % count);
    return (uint32_t)(product >> 32);
}

double pc_rng_normal(pc_rng *rng) {
    const double radius = sqrt(-2 * log(pc_rng_uniform(rng)));
    return radius * cos(2 * M_PI * pc_rng_uniform(rng));
}

void pc_rng_shuffle(pc_rng *rng, int *values, int count) {
    for (int i = count - 1; i > 0; i--) {
        const uint32_t other = pc_rng_below(rng, (uint32_t)i + 1);
        const int moved = values[i];
        values[i] = values[other];
        values[other] = moved;
    }
}

static void fill(void (*kernel)(pc_rng *, void *, size_t), pc_rng *rng, void *out, size_t count) {
    const size_t rest = count % PC_RNG_BLOCK;
    kernel(rng, out, count / PC_RNG_BLOCK);
    if (rest) {
        uint32_t last[PC_RNG_BLOCK];
        kernel(rng, last, 1);
        memcpy((char *)out + (count - rest) * sizeof *last, last, rest * sizeof *last);
    }
}

void pc_rng_words(pc_rng *rng, uint32_t *out, size_t count) {
    fill(PC_KERNEL_FOR(pc_random, rng->isa)->words, rng, out, count);
}

void pc_rng_normals(pc_rng *rng, float *out, size_t count) {
    fill(PC_KERNEL_FOR(pc_random, rng->isa)->normals, rng, out, count);
}
