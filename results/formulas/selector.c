/* Reading selectors, and checking their names against the study. */
#include <stdio.h>
#include <string.h>

#include "core/lists.h"
#include "core/suggest.h"
#include "results/formulas/select.h"

static bool among(pc_suggestion *suggestion, pc_names names) {
    for (int i = 0; i < names.count; i++)
        pc_suggest(suggestion, names.values[i]);
    return pc_names_find(names, suggestion->given) >= 0;
}

static percept_status check_measure(const pc_study *study, const char *measure, percept_error *err) {
    pc_suggestion suggestion = {.given = measure};
    bool known = false;
    for (const pc_measure_info *info = study->measures; info->name; info++)
        known |= among(&suggestion, (pc_names){&info->name, 1});
    for (int i = 0; i < study->derived_count; i++)
        known |= among(&suggestion, (pc_names){&study->derived[i].name, 1});
    return known ? PERCEPT_OK : pc_refuse_unknown(&suggestion, "measure", err);
}

/* Finds the facet of a bare word, and checks the name of a phase or condition. */
static percept_status read_place(const pc_study *study, pc_term *term, pc_arena *arena, percept_error *err) {
    static const char *const all = "all";
    const bool may_be_phase = !term->facet || !strcmp(term->facet, "phase");
    const bool may_be_condition = !term->facet || !strcmp(term->facet, "condition");
    const char *slash = may_be_condition ? strchr(term->value, '/') : NULL;
    int test;
    if (slash) {
        term->test = slash + 1;
        if (!(term->value = pc_arena_strndup(arena, term->value, (size_t)(slash - term->value))))
            return pc_no_memory(err);
        if (pc_names_require(study->tests, term->test, "test", &test, err))
            return pc_failed(err);
    }
    pc_suggestion suggestion = {.given = term->value};
    const bool is_phase = may_be_phase && !slash && among(&suggestion, study->phases);
    const bool is_condition = may_be_condition && among(&suggestion, study->conditions);
    if (!is_phase && !is_condition && !(may_be_condition && among(&suggestion, (pc_names){&all, 1}))) {
        if (!term->facet && pc_names_find(study->tests, term->value) >= 0)
            return pc_refuse(err, "'%s' is a test; write %s=%s", term->value, pc_test_facet(study), term->value);
        return pc_refuse_unknown(&suggestion, term->facet ? term->facet : "phase or condition", err);
    }
    term->facet = is_phase ? "phase" : "condition";
    term->ambiguous = is_phase && is_condition;
    return PERCEPT_OK;
}

/* A number, or a range "FROM..TO". */
static bool read_range(pc_term *term) {
    const char *dots = strstr(term->value, "..");
    char start[96];
    snprintf(start, sizeof start, "%.*s", dots ? (int)(dots - term->value) : (int)sizeof start - 1, term->value);
    return pc_parse_real(start, &term->from) && pc_parse_real(dots ? dots + 2 : term->value, &term->to);
}

static percept_status read_value(const pc_study *study, pc_term *term, pc_arena *arena, percept_error *err) {
    if (!term->facet || !strcmp(term->facet, "phase") || !strcmp(term->facet, "condition"))
        return read_place(study, term, arena, err);
    int test;
    if (!strcmp(term->facet, pc_test_facet(study)))
        return pc_names_require(study->tests, term->value, "test", &test, err);
    const int factor = pc_study_factor(study, term->facet);
    const bool is_a_level = factor >= 0 && pc_names_find(study->factors[factor].levels, term->value) >= 0;
    term->numeric = !is_a_level && read_range(term);
    return pc_facet_check(study, term->facet, err);
}

percept_status pc_selector_narrow(const pc_study *study, const char *terms, pc_arena *arena, pc_selector *selector,
                                  percept_error *err) {
    pc_names list;
    if (pc_parse_names(terms, arena, &list, err))
        return pc_failed(err);
    for (int i = 0; i < list.count; i++) {
        const char *text = list.values[i], *equals = strchr(text, '=');
        pc_term term = {.text = text, .value = text};
        if (equals) {
            size_t length = (size_t)(equals - text);
            while (length && text[length - 1] == ' ')
                length--;
            term.value = equals + 1 + strspn(equals + 1, " ");
            if (!(term.facet = pc_arena_strndup(arena, text, length)))
                return pc_no_memory(err);
        }
        if (selector->count == PC_MAX_TERMS)
            return pc_refuse(err, "a measure may be narrowed by at most %d terms", PC_MAX_TERMS);
        if (read_value(study, &term, arena, err))
            return pc_failed(err);
        selector->terms[selector->count++] = term;
    }
    return PERCEPT_OK;
}

percept_status pc_selector_read(const pc_study *study, const char **text, pc_arena *arena, pc_selector *selector,
                                percept_error *err) {
    const char *start = *text;
    const size_t length = strcspn(start, PC_WORD_ENDINGS);
    *selector = (pc_selector){.measure = pc_arena_strndup(arena, start, length)};
    if (!selector->measure)
        return pc_no_memory(err);
    if (check_measure(study, selector->measure, err))
        return pc_failed(err);
    selector->text = selector->measure;
    *text += length;
    if (**text != '[')
        return PERCEPT_OK;
    const char *end = strchr(*text, ']');
    if (!end)
        return pc_refuse(err, "the '[' after %s is not closed", selector->measure);
    const char *terms = pc_arena_strndup(arena, *text + 1, (size_t)(end - *text - 1));
    *text = end + 1;
    selector->text = pc_arena_strndup(arena, start, (size_t)(*text - start));
    return terms && selector->text ? pc_selector_narrow(study, terms, arena, selector, err) : pc_no_memory(err);
}

percept_status pc_selector_parse(const pc_study *study, const char *text, pc_arena *arena, pc_selector *selector,
                                 percept_error *err) {
    if (pc_selector_read(study, &text, arena, selector, err))
        return pc_failed(err);
    return *text ? pc_refuse(err, "only one measure may stand here, but '%.60s' follows it", text) : PERCEPT_OK;
}
