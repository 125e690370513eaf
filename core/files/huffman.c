#include "core/files/huffman.h"

#include <arpa/inet.h>
#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "bits are flushed as they lie in memory");

/* Four codes of the longest length fit in 64 bits, after the 7 that a flush can leave. */
enum { END_OF_BLOCK = 256, SYMBOLS = 257, LONGEST = 14, GROUP = 4 };

typedef struct {
    size_t weight;
    int symbol, parent, depth;
} node;

static int by_weight(const void *left, const void *right) {
    const node *a = left, *b = right;
    return a->weight != b->weight ? (a->weight > b->weight) - (a->weight < b->weight) : a->symbol - b->symbol;
}

/* Joins the two lightest nodes until one is left, and gives the deepest leaf's depth. The leaves are sorted and the
 * joints are made in order of weight, so the lightest is always at the front of one or the other. */
static int grow_tree(node *nodes, int leaves) {
    const int root = 2 * leaves - 2;
    for (int leaf = 0, joint = leaves, made = leaves; made <= root; made++) {
        nodes[made] = (node){0};
        for (int side = 0; side < 2; side++) {
            const int taken =
                leaf < leaves && (joint == made || nodes[leaf].weight <= nodes[joint].weight) ? leaf++ : joint++;
            nodes[taken].parent = made;
            nodes[made].weight += nodes[taken].weight;
        }
    }
    for (int i = root - 1; i >= 0; i--)
        nodes[i].depth = nodes[nodes[i].parent].depth + 1;
    return nodes[0].depth;
}

static void choose_lengths(const uint8_t *bytes, size_t size, uint8_t lengths[SYMBOLS]) {
    uint32_t counts[GROUP][SYMBOLS] = {{[END_OF_BLOCK] = 1}}; /* several, so that equal bytes do not wait in turn */
    for (size_t i = 0; i < size; i++)
        counts[i % GROUP][bytes[i]]++;
    node nodes[2 * SYMBOLS] = {0};
    int leaves = 0;
    for (int symbol = 0; symbol < SYMBOLS; symbol++) {
        nodes[leaves] = (node){.symbol = symbol};
        for (int k = 0; k < GROUP; k++)
            nodes[leaves].weight += counts[k][symbol];
        leaves += nodes[leaves].weight > 0;
    }
    qsort(nodes, leaves, sizeof *nodes, by_weight);
    /* Treating the rarest bytes as commoner flattens the tree at almost no cost. */
    for (size_t least = 1 + (size >> LONGEST); grow_tree(nodes, leaves) > LONGEST; least *= 2)
        for (int i = 0; i < leaves && nodes[i].weight < least; i++)
            nodes[i].weight = least;
    for (int i = 0; i < leaves; i++)
        lengths[nodes[i].symbol] = (uint8_t)nodes[i].depth;
}

/* Codes are stored with their first bit lowest. */
static uint16_t reversed(unsigned code, int length) {
    unsigned out = 0;
    for (int i = 0; i < length; i++)
        out = out << 1 | (code >> i & 1);
    return (uint16_t)out;
}

static void assign_codes(const uint8_t lengths[SYMBOLS], uint16_t codes[SYMBOLS]) {
    unsigned next = 0;
    for (int length = 1; length <= LONGEST; length++, next *= 2)
        for (int symbol = 0; symbol < SYMBOLS; symbol++)
            if (lengths[symbol] == length)
                codes[symbol] = reversed(next++, length);
}

typedef struct {
    uint8_t *out;
    uint64_t bits;
    unsigned count;
} bit_writer;

static inline void add(bit_writer *w, uint64_t bits, unsigned count) {
    w->bits |= bits << w->count;
    w->count += count;
}

static inline void flush(bit_writer *w) {
    memcpy(w->out, &w->bits, sizeof w->bits);
    w->out += w->count / 8;
    w->bits >>= w->count & ~7u;
    w->count &= 7;
}

static inline void put(bit_writer *w, uint64_t bits, unsigned count) {
    add(w, bits, count);
    flush(w);
}

static bit_writer put_header(bit_writer w, const uint8_t lengths[SYMBOLS]) {
    enum { DISTANCES = 2, LENGTH_CODES = 19, RUN_CODES = 3 };
    put(&w, 0x0178, 16);    /* zlib: deflate, no dictionary */
    put(&w, 1 | 2 << 1, 3); /* the last block, with its own codes */
    put(&w, SYMBOLS - 257, 5);
    put(&w, DISTANCES - 1, 5);
    put(&w, LENGTH_CODES - 4, 4);
    for (int i = 0; i < LENGTH_CODES; i++) /* each length is spelt in four bits, with no runs */
        put(&w, i < RUN_CODES ? 0 : 4, 3);
    for (int i = 0; i < SYMBOLS + DISTANCES; i++) /* no distance is used, but some readers want a complete code */
        put(&w, reversed(i < SYMBOLS ? lengths[i] : 1, 4), 4);
    return w;
}

size_t pc_huffman_pack(const uint8_t *bytes, size_t size, uint8_t *out) {
    uint8_t lengths[SYMBOLS] = {0};
    uint16_t codes[SYMBOLS] = {0};
    choose_lengths(bytes, size, lengths);
    assign_codes(lengths, codes);
    bit_writer w = put_header((bit_writer){.out = out}, lengths);
    size_t i = 0;
    for (; i + GROUP <= size; i += GROUP) {
#pragma GCC unroll 4
        for (int k = 0; k < GROUP; k++)
            add(&w, codes[bytes[i + k]], lengths[bytes[i + k]]);
        flush(&w);
    }
    for (; i < size; i++)
        put(&w, codes[bytes[i]], lengths[bytes[i]]);
    put(&w, codes[END_OF_BLOCK], lengths[END_OF_BLOCK]);
    put(&w, 0, -w.count & 7);
    put(&w, htonl(libdeflate_adler32(1, bytes, size)), 32);
    return (size_t)(w.out - out);
}
