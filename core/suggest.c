#include "core/suggest.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 64 };

static int smaller(int a, int b) {
    return a < b ? a : b;
}

/* Levenshtein distance, blind to case, over the first LONGEST bytes. */
static int edit_distance(const char *a, const char *b) {
    const int a_length = (int)strnlen(a, LONGEST), b_length = (int)strnlen(b, LONGEST);
    int row[LONGEST + 1] = {0};
    for (int j = 0; j <= b_length; j++)
        row[j] = j;
    for (int i = 1; i <= a_length; i++) {
        int diagonal = row[0];
        row[0] = i;
        for (int j = 1; j <= b_length; j++) {
            const int replaced = diagonal + (tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]));
            diagonal = row[j];
            row[j] = smaller(replaced, smaller(row[j], row[j - 1]) + 1);
        }
    }
    return row[b_length];
}

void pc_suggest(pc_suggestion *suggestion, const char *valid) {
    int distance = 2 * edit_distance(suggestion->given, valid);
    if (strlen(suggestion->given) > 2 && strstr(valid, suggestion->given))
        distance = smaller(distance, 3);
    if (!suggestion->nearest[0] || distance < suggestion->distance) {
        snprintf(suggestion->nearest, sizeof suggestion->nearest, "%s", valid);
        suggestion->distance = distance;
    }
    const size_t used = strlen(suggestion->offered), room = sizeof suggestion->offered - used;
    if (used >= 3 && !strcmp(suggestion->offered + used - 3, "..."))
        return;
    const bool fits = strlen(valid) + sizeof ", , ..." < room;
    snprintf(suggestion->offered + used, room, "%s%s", used ? ", " : "", fits ? valid : "...");
}

void pc_suggestion_error(const pc_suggestion *suggestion, const char *what, percept_error *err) {
    if (suggestion->nearest[0])
        pc_error_set(err, PERCEPT_BAD_INPUT, "unknown %s '%.80s'; did you mean '%s'? (valid: %s)", what,
                     suggestion->given, suggestion->nearest, suggestion->offered);
    else
        pc_error_set(err, PERCEPT_BAD_INPUT, "unknown %s '%.80s'; there are none here", what, suggestion->given);
}

int pc_names_find(pc_names names, const char *name) {
    for (int i = 0; i < names.count; i++)
        if (!strcmp(names.values[i], name))
            return i;
    return -1;
}

percept_status pc_names_require(pc_names names, const char *name, const char *what, int *index, percept_error *err) {
    *index = pc_names_find(names, name);
    if (*index >= 0)
        return PERCEPT_OK;
    pc_suggestion suggestion = {.given = name};
    for (int i = 0; i < names.count; i++)
        pc_suggest(&suggestion, names.values[i]);
    return pc_refuse_unknown(&suggestion, what, err);
}
