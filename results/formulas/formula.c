/* Evaluating a formula's tree. */
#include "results/formulas/formula.h"

#include <math.h>

static double operate(pc_operator operation, double a, double b) {
    if (isnan(a) || isnan(b))
        return NAN;
    switch (operation) {
    case PC_OR:
        return a != 0 || b != 0;
    case PC_AND:
        return a != 0 && b != 0;
    case PC_AT_MOST:
        return a <= b;
    case PC_AT_LEAST:
        return a >= b;
    case PC_BELOW:
        return a < b;
    case PC_ABOVE:
        return a > b;
    case PC_PLUS:
        return a + b;
    case PC_MINUS:
        return a - b;
    case PC_TIMES:
        return a * b;
    default:
        return b != 0 ? a / b : NAN;
    }
}

static bool is_one_number(pc_value value) {
    return value.count == 1 && value.cells.count == 0;
}

static pc_value mean_of(const pc_study *study, pc_value value, pc_arena *arena) {
    return pc_value_of_number(pc_value_mean(study, value, arena), arena);
}

/* Leaves the two with the same shape, or one of them a single number. Comparisons are of means. */
static void make_alike(const pc_study *study, pc_operator operation, pc_value *a, pc_value *b, pc_arena *arena) {
    const bool arithmetic = operation >= PC_PLUS;
    if (arithmetic && a->cells.count && b->cells.count) {
        pc_values_align(study, a, b, arena);
        return;
    }
    const bool equal_lists = !a->cells.count && !b->cells.count && a->count == b->count;
    if (arithmetic && (equal_lists || is_one_number(*a) || is_one_number(*b)))
        return;
    if (!arithmetic || !a->cells.count)
        *a = mean_of(study, *a, arena);
    if (!arithmetic || !b->cells.count)
        *b = mean_of(study, *b, arena);
}

static pc_value combine(const pc_study *study, pc_operator operation, pc_value a, pc_value b, pc_arena *arena) {
    if (a.count == 0 || b.count == 0)
        return (pc_value){0};
    make_alike(study, operation, &a, &b, arena);
    pc_value result = is_one_number(a) ? b : a;
    double *numbers = PC_NEW(arena, double, result.count);
    if (arena->failed)
        return (pc_value){0};
    for (int i = 0; i < result.count; i++)
        numbers[i] = operate(operation, a.numbers[a.count == 1 ? 0 : i], b.numbers[b.count == 1 ? 0 : i]);
    result.numbers = numbers;
    result.of_groups = (a.of_groups || !a.cells.count) && (b.of_groups || !b.cells.count);
    return result;
}

pc_value pc_formula_evaluate(const pc_formula *formula, pc_value measured, pc_evidence *evidence) {
    const pc_study *study = evidence->data->study;
    pc_arena *arena = evidence->arena;
    pc_value *values = PC_NEW(arena, pc_value, formula->operand_count);
    if (!values)
        return (pc_value){0};
    for (int i = 0; i < formula->operand_count; i++)
        values[i] = pc_formula_evaluate(formula->operands[i], measured, evidence);
    switch (formula->kind) {
    case PC_NUMBER:
        return pc_value_of_number(formula->number, arena);
    case PC_SELECTION:
        return pc_value_of_cells(study, pc_evidence_select(evidence, formula->selector), arena);
    case PC_MEASURED:
        return measured;
    case PC_OPERATION:
        return combine(study, formula->operation, values[0], values[1], arena);
    default:
        return formula->function->apply(
            &(pc_call){.formula = formula, .values = values, .study = study, .evidence = evidence, .arena = arena});
    }
}
