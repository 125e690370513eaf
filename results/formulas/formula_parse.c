/* Parses by precedence climbing. */
#include <ctype.h>
#include <string.h>

#include "core/suggest.h"
#include "results/formulas/formula.h"
#include "results/reports/published.h"

enum { MAX_DEPTH = 32, MAX_PARTS = 2000 };

typedef struct {
    const pc_study *study;
    const char *at;
    bool in_rule;
    int depth, parts;
    pc_arena *arena;
    percept_error *err;
} parser;

static const struct {
    const char *sign;
    int precedence;
} operators[PC_OPERATORS] = {
    [PC_OR] = {"or", 1},   [PC_AND] = {"and", 2}, [PC_AT_MOST] = {"<=", 3}, [PC_AT_LEAST] = {">=", 3},
    [PC_BELOW] = {"<", 3}, [PC_ABOVE] = {">", 3}, [PC_PLUS] = {"+", 4},     [PC_MINUS] = {"-", 4},
    [PC_TIMES] = {"*", 5}, [PC_OVER] = {"/", 5}};

static bool is_comparison(pc_operator operation) {
    return operation >= PC_AT_MOST && operation <= PC_ABOVE;
}

static percept_status add_part(parser *p, pc_formula part, const pc_formula **made) {
    if (++p->parts > MAX_PARTS)
        return pc_refuse(p->err, "a formula may have at most %d parts", MAX_PARTS);
    *made = pc_arena_copy(p->arena, &part, sizeof part);
    return *made ? PERCEPT_OK : pc_no_memory(p->err);
}

static percept_status add_operation(parser *p, pc_operator operation, const pc_formula *a, const pc_formula *b,
                                    const pc_formula **made) {
    const pc_formula part = {.kind = PC_OPERATION, .operation = operation, .operands = {a, b}, .operand_count = 2};
    return add_part(p, part, made);
}

static void skip_spaces(parser *p) {
    p->at += strspn(p->at, " \t\n");
}

/* A word is taken only whole. */
static bool take(parser *p, const char *sign) {
    skip_spaces(p);
    const size_t length = strlen(sign);
    if (strncmp(p->at, sign, length) != 0 || (isalpha((unsigned char)*sign) && !strchr(PC_WORD_ENDINGS, p->at[length])))
        return false;
    p->at += length;
    return true;
}

static percept_status unexpected(const parser *p, const char *wanted) {
    return *p->at ? pc_refuse(p->err, "the formula needs %s before '%.40s'", wanted, p->at)
                  : pc_refuse(p->err, "the formula ends where it needs %s", wanted);
}

static percept_status expression(parser *p, int precedence, const pc_formula **made);

static percept_status number(parser *p, const pc_formula **made) {
    size_t length = strspn(p->at, "0123456789.");
    if (p->at[length] == 'e' || p->at[length] == 'E') {
        length += 1 + (p->at[length + 1] == '-' || p->at[length + 1] == '+');
        length += strspn(p->at + length, "0123456789");
    }
    const char *text = pc_arena_strndup(p->arena, p->at, length);
    pc_formula part = {.kind = PC_NUMBER};
    if (!text)
        return pc_no_memory(p->err);
    if (!pc_parse_real(text, &part.number))
        return unexpected(p, "a number");
    p->at += length;
    return add_part(p, part, made);
}

static percept_status selection(parser *p, const pc_formula **made) {
    pc_selector *selector = PC_NEW(p->arena, pc_selector, 1);
    if (!selector)
        return pc_no_memory(p->err);
    if (pc_selector_read(p->study, &p->at, p->arena, selector, p->err))
        return pc_failed(p->err);
    return add_part(p, (pc_formula){.kind = PC_SELECTION, .selector = selector}, made);
}

static percept_status find_function(parser *p, size_t length, const pc_function **function) {
    pc_suggestion suggestion = {.given = pc_arena_strndup(p->arena, p->at, length)};
    if (!suggestion.given)
        return pc_no_memory(p->err);
    for (*function = pc_functions; (*function)->name; ++*function) {
        if (!strcmp((*function)->name, suggestion.given))
            return PERCEPT_OK;
        pc_suggest(&suggestion, (*function)->name);
    }
    return pc_refuse_unknown(&suggestion, "function", p->err);
}

/* A name may hold spaces, and brackets in pairs. */
static percept_status last_word(parser *p, pc_formula *part) {
    skip_spaces(p);
    size_t length = 0;
    for (int open = 0; p->at[length] && (p->at[length] != ')' || open > 0); length++)
        open += (p->at[length] == '(') - (p->at[length] == ')');
    while (length && isspace((unsigned char)p->at[length - 1]))
        length--;
    const char *word = pc_arena_strndup(p->arena, p->at, length);
    if (!word)
        return pc_no_memory(p->err);
    p->at += length;
    if (part->function->last == PC_TABLE_WORD)
        return pc_published_find(p->study, word, &part->table, p->err);
    part->facet = word;
    return pc_facet_check(p->study, word, p->err);
}

static percept_status call(parser *p, size_t name_length, const pc_formula **made) {
    pc_formula part = {.kind = PC_CALL};
    if (find_function(p, name_length, &part.function))
        return pc_failed(p->err);
    p->at += name_length + 1;
    const pc_function *function = part.function;
    while (part.operand_count < function->max_values && (part.operand_count == 0 || take(p, ",")))
        if (expression(p, 1, &part.operands[part.operand_count++]))
            return pc_failed(p->err);
    if (part.operand_count < function->min_values || (function->last == PC_FACET_WORD && !take(p, ",")))
        return unexpected(p, "another argument");
    if (function->last != PC_NO_WORD && last_word(p, &part))
        return pc_failed(p->err);
    return take(p, ")") ? add_part(p, part, made) : unexpected(p, "')'");
}

static percept_status negation(parser *p, const pc_formula **made) {
    const pc_formula *zero = NULL, *negated = NULL;
    if (expression(p, operators[PC_TIMES].precedence + 1, &negated) ||
        add_part(p, (pc_formula){.kind = PC_NUMBER}, &zero))
        return pc_failed(p->err);
    return add_operation(p, PC_MINUS, zero, negated, made);
}

static percept_status operand(parser *p, const pc_formula **made) {
    if (take(p, "-"))
        return negation(p, made);
    if (take(p, "(")) {
        if (expression(p, 1, made))
            return pc_failed(p->err);
        return take(p, ")") ? PERCEPT_OK : unexpected(p, "')'");
    }
    if (isdigit((unsigned char)*p->at) || *p->at == '.')
        return number(p, made);
    const size_t length = strcspn(p->at, PC_WORD_ENDINGS);
    if (length == 0)
        return unexpected(p, "a number or a measure");
    if (p->at[length] == '(')
        return call(p, length, made);
    if (p->in_rule && take(p, "measured"))
        return add_part(p, (pc_formula){.kind = PC_MEASURED}, made);
    return selection(p, made);
}

/* Takes the next operator if it binds at least so tightly; otherwise gives PC_OPERATORS. */
static pc_operator next_operator(parser *p, int precedence) {
    pc_operator next = PC_OR;
    while (next < PC_OPERATORS && (operators[next].precedence < precedence || !take(p, operators[next].sign)))
        next++;
    return next;
}

static percept_status expression(parser *p, int precedence, const pc_formula **made) {
    if (++p->depth > MAX_DEPTH)
        return pc_refuse(p->err, "a formula may nest at most %d deep", MAX_DEPTH);
    if (operand(p, made))
        return pc_failed(p->err);
    const pc_formula *compared = NULL; /* the right side of a comparison that was just read */
    for (pc_operator next = next_operator(p, precedence); next < PC_OPERATORS; next = next_operator(p, precedence)) {
        const pc_formula *right = NULL, *link = NULL;
        if (expression(p, operators[next].precedence + 1, &right))
            return pc_failed(p->err);
        if (compared && is_comparison(next)) {
            /* "a < b < c" means "a < b and b < c". */
            if (add_operation(p, next, compared, right, &link) || add_operation(p, PC_AND, *made, link, made))
                return pc_failed(p->err);
        } else if (add_operation(p, next, *made, right, made)) {
            return pc_failed(p->err);
        }
        compared = is_comparison(next) ? right : NULL;
    }
    p->depth--;
    return PERCEPT_OK;
}

percept_status pc_formula_parse(const pc_study *study, const char *text, bool in_rule, pc_arena *arena,
                                const pc_formula **formula, percept_error *err) {
    parser p = {.study = study, .at = text, .in_rule = in_rule, .arena = arena, .err = err};
    if (expression(&p, 1, formula))
        return pc_failed(err);
    skip_spaces(&p);
    return *p.at ? unexpected(&p, "an operator") : PERCEPT_OK;
}

bool pc_formula_names(const pc_formula *formula, const char *facet) {
    bool named = (formula->selector && pc_selector_names(formula->selector, facet)) ||
                 (formula->facet && !strcmp(formula->facet, facet)) ||
                 (formula->table && pc_published_names(formula->table, facet));
    for (int i = 0; i < formula->operand_count && !named; i++)
        named = pc_formula_names(formula->operands[i], facet);
    return named;
}

bool pc_formula_compares(const pc_formula *formula) {
    bool compares = formula->kind == PC_CALL ? formula->function->compares
                                             : formula->kind == PC_OPERATION && is_comparison(formula->operation);
    for (int i = 0; i < formula->operand_count && !compares; i++)
        compares = pc_formula_compares(formula->operands[i]);
    return compares;
}
