/* Evaluates while it parses, by precedence climbing. */
#include "results/formula.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "core/suggest.h"

enum { MAX_DEPTH = 32 };

typedef struct {
    const pc_formula_scope *scope;
    const char *at;
    int depth;
    percept_error *err;
} parser;

typedef enum { OR, AND, AT_MOST, AT_LEAST, BELOW, ABOVE, PLUS, MINUS, TIMES, OVER, OPERATORS } operator_kind;

static const struct {
    const char *sign;
    int precedence;
} operators[OPERATORS] = {{"or ", 1}, {"and ", 2}, {"<=", 3}, {">=", 3}, {"<", 3},
                          {">", 3},   {"+", 4},    {"-", 4},  {"*", 5},  {"/", 5}};

percept_status pc_value_of(double number, pc_arena *arena, pc_value *value, percept_error *err) {
    *value = (pc_value){pc_arena_copy(arena, &number, sizeof number), 1};
    return value->numbers ? PERCEPT_OK : pc_no_memory(err);
}

pc_reals pc_value_sample(pc_value value, pc_arena *arena) {
    double *defined = PC_NEW(arena, double, value.count);
    int count = 0;
    for (int i = 0; defined && i < value.count; i++)
        if (isfinite(value.numbers[i]))
            defined[count++] = value.numbers[i];
    return (pc_reals){defined, count};
}

double pc_value_mean(pc_value value) {
    double sum = 0, count = 0;
    for (int i = 0; i < value.count; i++)
        if (isfinite(value.numbers[i])) {
            sum += value.numbers[i];
            count++;
        }
    return count > 0 ? sum / count : NAN;
}

static double operate(operator_kind kind, double a, double b) {
    const double results[OPERATORS] = {
        a != 0 || b != 0,    a != 0 && b != 0, a <= b, a >= b, (a < b), (a > b), a + b, a - b, a * b,
        b != 0 ? a / b : NAN};
    return isnan(a) || isnan(b) ? NAN : results[kind];
}

static percept_status combine(const parser *p, operator_kind kind, pc_value *a, pc_value b) {
    if (a->count == 0 || b.count == 0) {
        *a = (pc_value){0};
        return PERCEPT_OK;
    }
    if (kind < PLUS || (a->count != b.count && a->count != 1 && b.count != 1))
        return pc_value_of(operate(kind, pc_value_mean(*a), pc_value_mean(b)), p->scope->arena, a, p->err);
    const int count = a->count == 1 ? b.count : a->count;
    double *numbers = PC_NEW(p->scope->arena, double, count);
    if (!numbers)
        return pc_no_memory(p->err);
    for (int i = 0; i < count; i++)
        numbers[i] = operate(kind, a->numbers[a->count == 1 ? 0 : i], b.numbers[b.count == 1 ? 0 : i]);
    *a = (pc_value){numbers, count, a->cells.count ? a->cells : b.cells};
    return PERCEPT_OK;
}

static void skip_spaces(parser *p) {
    p->at += strspn(p->at, " \n");
}

static bool take(parser *p, const char *sign) {
    skip_spaces(p);
    const bool there = !strncmp(p->at, sign, strlen(sign));
    p->at += there ? strlen(sign) : 0;
    return there;
}

static percept_status unexpected(const parser *p, const char *wanted) {
    return *p->at ? pc_refuse(p->err, "the formula needs %s before '%.40s'", wanted, p->at)
                  : pc_refuse(p->err, "the formula ends where it needs %s", wanted);
}

static percept_status expression(parser *p, int precedence, pc_value *value);

static percept_status number(parser *p, pc_value *value) {
    size_t length = strspn(p->at, "0123456789.");
    if (p->at[length] == 'e' || p->at[length] == 'E') {
        length += 1 + (p->at[length + 1] == '-' || p->at[length + 1] == '+');
        length += strspn(p->at + length, "0123456789");
    }
    const char *text = pc_arena_strndup(p->scope->arena, p->at, length);
    double parsed;
    if (!text)
        return pc_no_memory(p->err);
    if (!pc_parse_real(text, &parsed))
        return unexpected(p, "a number");
    p->at += length;
    return pc_value_of(parsed, p->scope->arena, value, p->err);
}

static percept_status selection(parser *p, pc_value *value) {
    const pc_formula_scope *scope = p->scope;
    pc_selector selector;
    if (pc_selector_read(scope->data->study, &p->at, scope->arena, &selector, p->err))
        return pc_failed(p->err);
    const pc_cells cells =
        pc_select(scope->data, &selector, pc_selector_history(&selector), scope->groups, scope->arena);
    const int observers = scope->data->study->observers;
    double *numbers = PC_NEW(scope->arena, double, (size_t)cells.count *observers);
    if (scope->arena->failed)
        return pc_no_memory(p->err);
    for (int i = 0; i < cells.count * observers; i++)
        numbers[i] = pc_cell_value(cells.items[i / observers], i % observers);
    *value = (pc_value){numbers, cells.count * observers, cells};
    return PERCEPT_OK;
}

static percept_status find_function(parser *p, size_t length, const pc_function **function) {
    pc_suggestion suggestion = {.given = pc_arena_strndup(p->scope->arena, p->at, length)};
    if (!suggestion.given)
        return pc_no_memory(p->err);
    for (*function = pc_functions; (*function)->name; ++*function) {
        if (!strcmp((*function)->name, suggestion.given))
            return PERCEPT_OK;
        pc_suggest(&suggestion, (*function)->name);
    }
    return pc_refuse_unknown(&suggestion, "function", p->err);
}

static percept_status call(parser *p, size_t name_length, pc_value *value) {
    const pc_function *function;
    if (find_function(p, name_length, &function))
        return pc_failed(p->err);
    p->at += name_length + 1;
    pc_value arguments[PC_MAX_ARGUMENTS];
    int count = 0;
    for (; count < function->max_values && (count == 0 || take(p, ",")); count++)
        if (expression(p, 1, &arguments[count]))
            return pc_failed(p->err);
    if (count < function->min_values || (function->takes_word && count > 0 && !take(p, ",")))
        return unexpected(p, "another argument");
    skip_spaces(p);
    const size_t length = function->takes_word ? strcspn(p->at, " )") : 0;
    const char *word = pc_arena_strndup(p->scope->arena, p->at, length);
    p->at += length;
    if (!take(p, ")"))
        return unexpected(p, "')'");
    return word ? function->apply(&(pc_call){p->scope, arguments, count, word, value}, p->err) : pc_no_memory(p->err);
}

static percept_status operand(parser *p, pc_value *value) {
    if (take(p, "-")) {
        pc_value negated = {0};
        if (expression(p, operators[TIMES].precedence + 1, &negated) || pc_value_of(0, p->scope->arena, value, p->err))
            return pc_failed(p->err);
        return combine(p, MINUS, value, negated);
    }
    if (take(p, "(")) {
        if (expression(p, 1, value))
            return pc_failed(p->err);
        return take(p, ")") ? PERCEPT_OK : unexpected(p, "')'");
    }
    if (isdigit((unsigned char)*p->at) || *p->at == '.')
        return number(p, value);
    const size_t length = strcspn(p->at, " []()+-*/<>=,\n");
    if (length == 0)
        return unexpected(p, "a number or a measure");
    if (p->at[length] == '(')
        return call(p, length, value);
    if (length == strlen("measured") && take(p, "measured")) {
        *value = p->scope->measured;
        return PERCEPT_OK;
    }
    return selection(p, value);
}

/* Takes the next operator if it binds at least so tightly; otherwise gives OPERATORS. */
static operator_kind next_operator(parser *p, int precedence) {
    operator_kind kind = OR;
    while (kind < OPERATORS && (operators[kind].precedence < precedence || !take(p, operators[kind].sign)))
        kind++;
    return kind;
}

static percept_status expression(parser *p, int precedence, pc_value *value) {
    if (++p->depth > MAX_DEPTH)
        return pc_refuse(p->err, "a formula may nest at most %d deep", MAX_DEPTH);
    if (operand(p, value))
        return pc_failed(p->err);
    pc_value right = {0};
    bool compared = false;
    for (operator_kind kind = next_operator(p, precedence); kind < OPERATORS; kind = next_operator(p, precedence)) {
        /* "a < b < c" means "a < b and b < c". */
        const bool compares = kind >= AT_MOST && kind <= ABOVE, chained = compares && compared;
        pc_value middle = right;
        if (expression(p, operators[kind].precedence + 1, &right) ||
            combine(p, kind, chained ? &middle : value, right) || (chained && combine(p, AND, value, middle)))
            return pc_failed(p->err);
        compared = compares;
    }
    p->depth--;
    return PERCEPT_OK;
}

percept_status pc_formula_evaluate(const char *formula, const pc_formula_scope *scope, pc_value *value,
                                   percept_error *err) {
    parser p = {scope, formula, 0, err};
    if (expression(&p, 1, value))
        return pc_failed(err);
    skip_spaces(&p);
    if (*p.at)
        return unexpected(&p, "an operator");
    return scope->arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}
