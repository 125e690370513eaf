/* A zlib stream (RFC 1950, 1951) of one block of Huffman-coded bytes, with no search for repeats. Noise has none to
 * find, so this packs it smaller than zlib or libdeflate do, and several times faster than zlib's Z_HUFFMAN_ONLY. */
#ifndef PERCEPT_CORE_FILES_HUFFMAN_H
#define PERCEPT_CORE_FILES_HUFFMAN_H

#include <stddef.h>
#include <stdint.h>

static inline size_t pc_huffman_bound(size_t size) {
    return 2 * size + 256;
}

/* Packs at least one byte into room for pc_huffman_bound(size), and gives the stream's length. */
size_t pc_huffman_pack(const uint8_t *bytes, size_t size, uint8_t *out);

#endif
