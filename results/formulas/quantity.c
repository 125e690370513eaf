#include "results/formulas/quantity.h"

#include <string.h>

static const char *with_words(const char *words, const char *quantity, pc_arena *arena) {
    if (!quantity || !strncmp(quantity, words, strlen(words)))
        return quantity;
    return pc_arena_printf(arena, "%s%s", words, quantity);
}

static const char *of_selection(const pc_study *study, const char *measure, pc_arena *arena) {
    for (int i = 0; i < study->derived_count; i++)
        if (!strcmp(study->derived[i].name, measure)) {
            const char *quantity = pc_formula_quantity(study, study->derived[i].formula, arena);
            return quantity ? quantity : measure;
        }
    return pc_measure_label(study, measure, arena);
}

static const char *of_operation(const pc_study *study, const pc_formula *formula, pc_arena *arena) {
    const pc_formula *left = formula->operands[0], *right = formula->operands[formula->operand_count - 1];
    const char *a = pc_formula_quantity(study, left, arena), *b = pc_formula_quantity(study, right, arena);
    const bool alike = a && b && !strcmp(a, b);
    if (formula->operation == PC_MINUS && left->kind == PC_NUMBER && left->number == 0)
        return with_words("minus ", b, arena);
    if (formula->operation == PC_TIMES && left->kind == PC_NUMBER && b)
        return pc_arena_printf(arena, "%g × %s", left->number, b);
    if (alike && formula->operation == PC_MINUS)
        return with_words("difference in ", a, arena);
    return alike && formula->operation == PC_OVER ? with_words("ratio of ", a, arena) : NULL;
}

static const char *of_call(const pc_study *study, const pc_formula *formula, pc_arena *arena) {
    static const struct {
        const char *functions, *words;
        bool continues; /* with its argument's quantity */
    } names[] = {{" t_test signed_rank rank_sum welch anova ", "p value", false},
                 {" anova_f ", "F ratio", false},
                 {" trend ", "correlation", false},
                 {" gaps ", "measured less published", false},
                 {" mean abs min max ", "", true},
                 {" median ", "median ", true},
                 {" geomean ", "geometric mean ", true},
                 {" sd ", "sd of ", true},
                 {" rms ", "RMS of ", true},
                 {" log ", "ln ", true},
                 {" log10 ", "log10 ", true},
                 {" least_rise ", "least rise in ", true}};
    const char *word = pc_arena_printf(arena, " %s ", formula->function->name);
    for (int i = 0; word && i < PC_COUNT(names); i++)
        if (strstr(names[i].functions, word))
            return names[i].continues
                       ? with_words(names[i].words, pc_formula_quantity(study, formula->operands[0], arena), arena)
                       : names[i].words;
    return NULL;
}

const char *pc_formula_quantity(const pc_study *study, const pc_formula *formula, pc_arena *arena) {
    switch (formula->kind) {
    case PC_SELECTION:
        return of_selection(study, formula->selector->measure, arena);
    case PC_OPERATION:
        return of_operation(study, formula, arena);
    case PC_CALL:
        return of_call(study, formula, arena);
    default:
        return NULL;
    }
}
