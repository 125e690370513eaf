#include "core/suggest.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST = 64 };

static int smaller(int a, int b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Letters added, dropped, changed or swapped with a neighbour, blind to case, over the first LONGEST bytes. */
static int edit_distance(const char *a, const char *b) {
    const int a_length = (int)strnlen(a, LONGEST), b_length = (int)strnlen(b, LONGEST);
    unsigned char edits[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= a_length; i++)
        edits[i][0] = i;
    for (int j = 0; j <= b_length; j++)
        edits[0][j] = j;
    for (int i = 1; i <= a_length; i++)
        for (int j = 1; j <= b_length; j++) {
            int least = smaller(edits[i - 1][j], edits[i][j - 1]) + 1;
            least = smaller(least, edits[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
                least = smaller(least, edits[i - 2][j - 2] + 1);
            edits[i][j] = least;
        }
    return edits[a_length][b_length];
}

/* A name may have been meant if two thirds of its letters are right, if it differs only in its ending, or if it holds
 * what was given, which counts as an edit and a half. */
static void consider(pc_suggestion *suggestion, const char *valid) {
    const int given_length = (int)strnlen(suggestion->given, LONGEST), length = (int)strnlen(valid, LONGEST);
    const int edits = edit_distance(suggestion->given, valid);
    const bool misspelt = 3 * edits <= (length > given_length ? length : given_length);
    const bool same_stem = given_length > 5 && !strncmp(valid, suggestion->given, given_length - 2);
    const bool shortened = given_length > 2 && strstr(valid, suggestion->given);
    const int distance = shortened ? smaller(2 * edits, 3) : 2 * edits;
    if ((misspelt || shortened || same_stem) && (!suggestion->nearest[0] || distance < suggestion->distance)) {
        snprintf(suggestion->nearest, sizeof suggestion->nearest, "%s", valid);
        suggestion->distance = distance;
    }
}

static bool was_offered(const pc_suggestion *suggestion, const char *valid) {
    const size_t length = strlen(valid);
    for (const char *at = suggestion->offered; *at; at += strspn(at, ", ")) {
        if (!strncmp(at, valid, length) && (at[length] == ',' || !at[length]))
            return true;
        at += strcspn(at, ",");
    }
    return false;
}

void pc_suggest(pc_suggestion *suggestion, const char *valid) {
    if (was_offered(suggestion, valid))
        return;
    consider(suggestion, valid);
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
    else if (suggestion->offered[0])
        pc_error_set(err, PERCEPT_BAD_INPUT, "unknown %s '%.80s' (valid: %s)", what, suggestion->given,
                     suggestion->offered);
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

static bool is_listed(const char *word, size_t length, const char *words) {
    for (const char *at = words; *at; at += strspn(at, "|")) {
        const size_t listed = strcspn(at, "|");
        const bool is_start = at[listed - 1] == '*';
        if ((is_start ? listed - 1 <= length : listed == length) && !strncasecmp(at, word, listed - is_start))
            return true;
        at += listed;
    }
    return false;
}

bool pc_has_word(const char *text, const char *words) {
    for (const unsigned char *start = (const unsigned char *)text; *start; start++) {
        const bool begins =
            start == (const unsigned char *)text || !isalpha(start[-1]) || (islower(start[-1]) && isupper(*start));
        for (const unsigned char *end = start + 1; begins && isalpha(end[-1]); end++) {
            const bool ends = !isalpha(*end) || (islower(end[-1]) && isupper(*end));
            if (ends && is_listed((const char *)start, end - start, words))
                return true;
        }
    }
    return false;
}

/* The name's next character that counts. A gap counts only before a digit, where it may be a sign or a point. */
static char next_folded(const char **name) {
    const size_t gap = strspn(*name, " _.-#\n");
    const char byte = (*name)[gap];
    const bool marked_digit = gap && byte >= '0' && byte <= '9';
    *name += gap + (byte && !marked_digit);
    return marked_digit ? ' ' : byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte;
}

bool pc_names_alike(const char *a, const char *b) {
    for (bool started = false;; started = true) {
        const char byte = next_folded(&a);
        if (byte != next_folded(&b))
            return false;
        if (!byte)
            return started;
    }
}
