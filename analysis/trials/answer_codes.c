#include "analysis/trials/answer_codes.h"

#include <stdio.h>
#include <string.h>

static percept_status add_pair(pc_code_map *map, const char **at, pc_arena *arena, percept_error *err) {
    const char *start = *at + strspn(*at, " "), *equals = *start ? strchr(start + 1, '=') : NULL;
    if (!equals || !equals[1])
        return pc_refuse(err, "--map takes RESPONSE=ANSWER, or several with commas between, not '%.80s'", *at);
    const char *end = equals + 2 + strcspn(equals + 2, ",");
    const char *from = pc_trimmed(arena, start, equals), *to = pc_trimmed(arena, equals + 1, end);
    if (from && pc_code_map_find(map, from))
        return pc_refuse(err, "--map gives the response '%.80s' twice", from);
    map->from = pc_arena_grow(arena, map->from, map->count, sizeof *map->from);
    map->to = pc_arena_grow(arena, map->to, map->count, sizeof *map->to);
    if (arena->failed)
        return pc_no_memory(err);
    map->from[map->count] = from;
    map->to[map->count++] = to;
    *at = end + (*end == ',');
    return PERCEPT_OK;
}

percept_status pc_code_map_parse(pc_names lists, pc_arena *arena, pc_code_map *map, percept_error *err) {
    *map = (pc_code_map){0};
    for (int i = 0; i < lists.count; i++) {
        const char *at = lists.values[i];
        do
            if (add_pair(map, &at, arena, err))
                return pc_failed(err);
        while (*at);
    }
    return PERCEPT_OK;
}

const char *pc_code_map_find(const pc_code_map *map, const char *response) {
    for (int i = 0; i < map->count; i++)
        if (pc_values_equal(map->from[i], response))
            return map->to[i];
    return NULL;
}

bool pc_code_map_gives(const pc_code_map *map, const char *value) {
    for (int i = 0; i < map->count; i++)
        if (!strcmp(map->to[i], value))
            return true;
    return false;
}

static pc_code_count *count_of(pc_code_tally *tally, const char *code) {
    for (int loosely = 0; loosely <= 1; loosely++)
        for (pc_code_count *known = tally->codes; known < tally->codes + tally->count; known++)
            if (loosely ? pc_values_equal(known->code, code) : !strcmp(known->code, code))
                return known;
    tally->open_ended |= tally->count == PC_MOST_CODES || strlen(code) >= PC_VALUE_SIZE;
    if (tally->open_ended)
        return NULL;
    snprintf(tally->codes[tally->count].code, PC_VALUE_SIZE, "%s", code);
    return &tally->codes[tally->count++];
}

void pc_code_tally_add(pc_code_tally *tally, const char *response, bool mapped, const char *answer) {
    pc_code_count *given = tally->open_ended ? NULL : count_of(tally, response);
    pc_code_count *right = tally->open_ended ? NULL : count_of(tally, answer);
    if (!given || !right)
        return;
    given->as_response++;
    given->mapped |= mapped;
    right->as_answer++;
    tally->trials++;
}

static percept_status refuse_codes(const pc_code_tally *tally, percept_error *err) {
    pc_census responses = {0}, answers = {0};
    for (const pc_code_count *c = tally->codes; c < tally->codes + tally->count; c++) {
        pc_census_add_many(&responses, c->code, c->as_response);
        pc_census_add_many(&answers, c->code, c->as_answer);
    }
    pc_text text = {0};
    pc_text_add(&text, "the responses are ");
    pc_census_describe(&responses, &text);
    pc_text_add(&text, ", but the right answers are ");
    pc_census_describe(&answers, &text);
    pc_error_set(err, PERCEPT_BAD_INPUT,
                 "the two columns use different codes: %s. Say what each response stands for with --map "
                 "RESPONSE=ANSWER,.., or that one is no answer with --missing",
                 pc_text_string(&text));
    pc_text_free(&text);
    return PERCEPT_BAD_INPUT;
}

/* A biased observer may never give some answer, and any may press a stray key; but not both, and often. */
percept_status pc_code_tally_check(const pc_code_tally *tally, pc_census *strays, percept_error *err) {
    enum { OFTEN = 4, ONE_IN = 25 };
    bool shared = false, never_given = false, never_right = false, undeclared = false;
    for (const pc_code_count *c = tally->codes; !tally->open_ended && c < tally->codes + tally->count; c++) {
        const long uses = c->as_response + c->as_answer;
        const bool often = uses >= OFTEN && uses * ONE_IN >= tally->trials;
        shared |= c->as_response && c->as_answer;
        never_given |= often && !c->as_response;
        never_right |= often && !c->as_answer && !c->mapped;
        undeclared |= !c->as_answer && !c->mapped;
        if (!c->as_answer)
            pc_census_add_many(strays, c->code, c->as_response);
    }
    const bool disjoint = undeclared && !shared && tally->trials >= OFTEN;
    return disjoint || (never_given && never_right) ? refuse_codes(tally, err) : PERCEPT_OK;
}
