/* Refusing an unknown name with the nearest valid one. Offer each valid name to a zeroed pc_suggestion whose
 * `given` is set, then refuse. */
#ifndef PERCEPT_CORE_SUGGEST_H
#define PERCEPT_CORE_SUGGEST_H

#include "core/number.h"

typedef struct {
    const char *given;
    char nearest[96]; /* "" unless some name is near enough to have been meant */
    int distance;
    char offered[480];
} pc_suggestion;

void pc_suggest(pc_suggestion *suggestion, const char *valid);

/* Fills in "unknown WHAT 'given'; did you mean 'nearest'? (valid: ...)", or that without the question. */
void pc_suggestion_error(const pc_suggestion *suggestion, const char *what, percept_error *err);
#define pc_refuse_unknown(suggestion, what, err) (pc_suggestion_error(suggestion, what, err), PERCEPT_BAD_INPUT)

/* The position of a name in a list, or -1. */
int pc_names_find(pc_names names, const char *name);

/* The same, but a name that is not there is refused. */
percept_status pc_names_require(pc_names names, const char *name, const char *what, int *index, percept_error *err);

/* Equal but for letter case, spaces, "_", ".", "-" and "#". */
bool pc_names_alike(const char *a, const char *b);

/* True if a text such as "log10_contrast" or "subjectID" has one of the words in "first|second", in any case. One
 * that ends in "*" stands for every word that starts so. */
bool pc_has_word(const char *text, const char *words);

#endif
