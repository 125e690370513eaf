/* Random streams: Philox4x32-10 (Salmon et al. 2011), from Random123.
 *
 * A stream is fixed by its seed, group, index and purpose, so no stream depends on what others have drawn or on the
 * thread that draws it. Copy the struct to replay a stream. */
#ifndef PERCEPT_CORE_RANDOM_H
#define PERCEPT_CORE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

#include "core/cpu.h"

typedef struct {
    uint32_t key[2];
    uint64_t stream, position; /* the high and low halves of Philox's counter */
    uint32_t spare[4];
    int spare_count;
    pc_isa isa;
} pc_rng;

/* `index` is an observer, an image or a resample; `purpose` is any word that sets this use apart. */
pc_rng pc_rng_stream(uint64_t seed, uint64_t group, uint32_t index, const char *purpose);

uint32_t pc_rng_next(pc_rng *rng);
/* Uniform on (0, 1), both ends excluded. */
double pc_rng_uniform(pc_rng *rng);
/* Uniform on 0..count - 1, without bias. */
uint32_t pc_rng_below(pc_rng *rng, uint32_t count);
double pc_rng_normal(pc_rng *rng);
void pc_rng_shuffle(pc_rng *rng, int *values, int count);

/* Bulk draws on vector kernels, with the same values on every instruction set. They work in blocks of 64, and the
 * rest of a last block is dropped. */
void pc_rng_words(pc_rng *rng, uint32_t *out, size_t count);
void pc_rng_normals(pc_rng *rng, float *out, size_t count);

/* FNV-1a, for turning names into stream keys. Start from PC_HASH_START or an earlier hash. */
#define PC_HASH_START 0xcbf29ce484222325u
uint64_t pc_hash(uint64_t hash, const void *bytes, size_t length);
uint64_t pc_hash_text(uint64_t hash, const char *text);

#endif
