/* Reading selectors, and checking their names against the study. */
#include <string.h>

#include "core/suggest.h"
#include "results/select.h"

static bool offered(pc_suggestion *suggestion, const char *name) {
    if (!strstr(suggestion->offered, name))
        pc_suggest(suggestion, name);
    return !strcmp(suggestion->given, name);
}

static bool among(pc_suggestion *suggestion, pc_names names) {
    for (int i = 0; i < names.count; i++)
        if (offered(suggestion, names.values[i]))
            return true;
    return false;
}

percept_status pc_facet_check(const pc_study *study, const char *facet, percept_error *err) {
    static const char *const fixed[] = {"phase", "step", "condition", "at"};
    pc_suggestion suggestion = {.given = facet};
    bool known = among(&suggestion, (pc_names){fixed, PC_COUNT(fixed)});
    for (int f = 0; f < study->factor_count; f++)
        known |= offered(&suggestion, study->factors[f].name);
    for (int c = 0; c < study->condition_count; c++)
        known |= among(&suggestion, study->conditions[c].keys);
    return known ? PERCEPT_OK : pc_refuse_unknown(&suggestion, "factor", err);
}

static percept_status check_measure(const pc_study *study, const char *measure, percept_error *err) {
    pc_suggestion suggestion = {.given = measure};
    bool known = false;
    for (const pc_measure_info *info = pc_measures; info->name; info++)
        known |= offered(&suggestion, info->name);
    for (int i = 0; i < study->derived_count; i++)
        known |= offered(&suggestion, study->derived[i].name);
    return known ? PERCEPT_OK : pc_refuse_unknown(&suggestion, "measure", err);
}

static bool is_condition(const pc_study *study, pc_suggestion *suggestion) {
    const size_t length = strcspn(suggestion->given, "/"); /* what follows a slash names a test */
    for (int c = 0; c < study->condition_count; c++) {
        const char *name = study->conditions[c].name;
        if (offered(suggestion, name) || (strlen(name) == length && !strncmp(name, suggestion->given, length)))
            return true;
    }
    return offered(suggestion, "all");
}

/* Finds the facet of a bare word, and checks the value of a phase or condition. */
static percept_status check_term(const pc_study *study, const char **facet, const char *value, percept_error *err) {
    const bool phase = !*facet || !strcmp(*facet, "phase"), condition = !*facet || !strcmp(*facet, "condition");
    if (!phase && !condition)
        return pc_facet_check(study, *facet, err);
    pc_suggestion suggestion = {.given = value};
    if (phase && among(&suggestion, study->phases))
        *facet = "phase";
    else if (condition && is_condition(study, &suggestion))
        *facet = "condition";
    else
        return pc_refuse_unknown(&suggestion, *facet ? *facet : "phase or condition", err);
    return PERCEPT_OK;
}

percept_status pc_selector_narrow(const pc_study *study, const char *terms, pc_arena *arena, pc_selector *selector,
                                  percept_error *err) {
    pc_names list;
    if (pc_parse_names(terms, arena, &list, err))
        return pc_failed(err);
    for (int i = 0; i < list.count; i++) {
        const char *term = list.values[i], *equals = strchr(term, '='), *facet = NULL, *value = term;
        if (equals) {
            size_t length = (size_t)(equals - term);
            while (length && term[length - 1] == ' ')
                length--;
            value = equals + 1 + strspn(equals + 1, " ");
            if (!(facet = pc_arena_strndup(arena, term, length)))
                return pc_no_memory(err);
        }
        if (selector->count == PC_MAX_TERMS)
            return pc_refuse(err, "a measure may be narrowed by at most %d terms", PC_MAX_TERMS);
        if (check_term(study, &facet, value, err))
            return pc_failed(err);
        selector->facets[selector->count] = facet;
        selector->values[selector->count++] = value;
    }
    return PERCEPT_OK;
}

percept_status pc_selector_read(const pc_study *study, const char **text, pc_arena *arena, pc_selector *selector,
                                percept_error *err) {
    const size_t length = strcspn(*text, " []()+-*/<>=,\n");
    *selector = (pc_selector){pc_arena_strndup(arena, *text, length)};
    if (!selector->measure)
        return pc_no_memory(err);
    if (check_measure(study, selector->measure, err))
        return pc_failed(err);
    *text += length;
    if (**text != '[')
        return PERCEPT_OK;
    const char *end = strchr(*text, ']');
    if (!end)
        return pc_refuse(err, "the '[' after %s is not closed", selector->measure);
    const char *terms = pc_arena_strndup(arena, *text + 1, (size_t)(end - *text - 1));
    *text = end + 1;
    return terms ? pc_selector_narrow(study, terms, arena, selector, err) : pc_no_memory(err);
}

percept_status pc_selector_parse(const pc_study *study, const char *text, pc_arena *arena, pc_selector *selector,
                                 percept_error *err) {
    if (pc_selector_read(study, &text, arena, selector, err))
        return pc_failed(err);
    return *text ? pc_refuse(err, "only one measure may stand here, but '%.60s' follows it", text) : PERCEPT_OK;
}
