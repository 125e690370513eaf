/* Recoding responses, and noticing when they are coded otherwise than the right answers. */
#ifndef PERCEPT_ANALYSIS_TRIALS_ANSWER_CODES_H
#define PERCEPT_ANALYSIS_TRIALS_ANSWER_CODES_H

#include "analysis/trials/values.h"

typedef struct {
    const char **from, **to;
    int count;
} pc_code_map;

/* Each list is FROM=TO, or several with commas between. Either side may itself be "," or "=". */
percept_status pc_code_map_parse(pc_names lists, pc_arena *arena, pc_code_map *map, percept_error *err);

/* What the response becomes, or NULL if the map does not have it. */
const char *pc_code_map_find(const pc_code_map *map, const char *response);

bool pc_code_map_gives(const pc_code_map *map, const char *value);

enum { PC_MOST_CODES = 64 };

typedef struct {
    char code[PC_VALUE_SIZE];
    long as_response, as_answer;
    bool mapped; /* so the user knows of it */
} pc_code_count;

/* The codes of one file. Start from a zeroed one. */
typedef struct {
    pc_code_count codes[PC_MOST_CODES];
    int count;
    long trials;
    bool open_ended; /* there are too many to compare, as when words are typed */
} pc_code_tally;

void pc_code_tally_add(pc_code_tally *tally, const char *response, bool mapped, const char *answer);

/* Refuses codes that cannot be the same set, and otherwise adds the responses that are never right to `strays`. */
percept_status pc_code_tally_check(const pc_code_tally *tally, pc_census *strays, percept_error *err);

#endif
