#include "tests/support/fuzz.h"

#include <stdlib.h>
#include <string.h>

int fuzz_rounds(int usual) {
    const char *asked = getenv("PERCEPT_FUZZ_ROUNDS");
    return asked ? (int)strtol(asked, NULL, 10) : usual;
}

static const char *pick_word(pc_rng *rng, pc_names words) {
    static const char *const awkward[] = {"\n",
                                          "\r",
                                          "\t",
                                          " ",
                                          "\"",
                                          "'",
                                          ",",
                                          "-",
                                          "0",
                                          "-1",
                                          "1e308",
                                          "1e-320",
                                          "nan",
                                          "2147483648",
                                          "99999999999999999999",
                                          "%s%n",
                                          "\xff\xfe",
                                          "\xef\xbb\xbf",
                                          "\xc3",
                                          "\xff\xff\xff\xff"};
    if (words.count && pc_rng_below(rng, 2))
        return words.values[pc_rng_below(rng, words.count)];
    return awkward[pc_rng_below(rng, PC_COUNT(awkward))];
}

static void change_once(pc_rng *rng, pc_names words, pc_text *text) {
    const char *bytes = pc_text_string(text);
    const size_t at = pc_rng_below(rng, text->length + 1), left = text->length - at;
    const size_t stretch = pc_rng_below(rng, (left < 40 ? left : 40) + 1);
    const char byte = pc_rng_below(rng, 2) ? bytes[at] ^ (1 << pc_rng_below(rng, 8)) : (char)pc_rng_next(rng);
    const uint32_t kind = pc_rng_below(rng, 16);
    size_t dropped = 0;
    pc_text changed = {0};
    pc_text_bytes(&changed, bytes, at);
    if (kind < 4) {
        pc_text_bytes(&changed, &byte, 1);
        dropped = left > 0;
    } else if (kind < 6) {
        dropped = stretch;
    } else if (kind < 8) {
        for (uint32_t copies = 1u << pc_rng_below(rng, 7); copies; copies--)
            pc_text_bytes(&changed, bytes + at, stretch);
    } else if (kind < 9) {
        dropped = left;
    } else {
        pc_text_add(&changed, pick_word(rng, words));
        dropped = kind < 12 ? stretch % 4 : 0;
    }
    pc_text_bytes(&changed, bytes + at + dropped, left - dropped);
    pc_text_free(text);
    *text = changed;
}

void fuzz_mutate(pc_rng *rng, const void *sample, size_t length, pc_names words, pc_text *out) {
    pc_text_clear(out);
    pc_text_bytes(out, sample, length);
    for (uint32_t changes = 1 + pc_rng_below(rng, 6); changes && !out->failed; changes--)
        change_once(rng, words, out);
}
