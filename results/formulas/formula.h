/* The formulas of findings and derived measures; docs/formulas.md gives the language. A formula is parsed once, to a
 * tree, when the experiment is read. */
#ifndef PERCEPT_RESULTS_FORMULAS_FORMULA_H
#define PERCEPT_RESULTS_FORMULAS_FORMULA_H

#include "results/formulas/evidence.h"
#include "results/formulas/values.h"

enum { PC_MAX_ARGUMENTS = 16 };

typedef enum { PC_NUMBER, PC_SELECTION, PC_MEASURED, PC_OPERATION, PC_CALL } pc_formula_kind;

typedef enum {
    PC_OR,
    PC_AND,
    PC_AT_MOST,
    PC_AT_LEAST,
    PC_BELOW,
    PC_ABOVE,
    PC_PLUS,
    PC_MINUS,
    PC_TIMES,
    PC_OVER,
    PC_OPERATORS
} pc_operator;

typedef struct pc_formula {
    pc_formula_kind kind;
    double number;
    const pc_selector *selector;
    pc_operator operation;
    const struct pc_function *function;
    const char *facet;               /* that the function takes last, if it takes one */
    const pc_published_table *table; /* likewise */
    const struct pc_formula *operands[PC_MAX_ARGUMENTS];
    int operand_count;
} pc_formula;

/* With `in_rule`, the word `measured` stands for a finding's measured value. */
percept_status pc_formula_parse(const pc_study *study, const char *text, bool in_rule, pc_arena *arena,
                                const pc_formula **formula, percept_error *err);

/* True if it narrows or sorts anything by this facet. */
bool pc_formula_names(const pc_formula *formula, const char *facet);
bool pc_formula_compares(const pc_formula *formula);

/* What cannot be worked out gives an empty or undefined value, and a note in the evidence that says why. */
pc_value pc_formula_evaluate(const pc_formula *formula, pc_value measured, pc_evidence *evidence);

typedef struct {
    const pc_formula *formula;
    const pc_value *values; /* of its operands */
    const pc_study *study;
    pc_evidence *evidence;
    pc_arena *arena;
} pc_call;

typedef struct pc_function {
    const char *name;
    int min_values, max_values;
    enum { PC_NO_WORD, PC_FACET_WORD, PC_TABLE_WORD } last;
    pc_value (*apply)(const pc_call *call);
    bool compares; /* it gives true or false */
} pc_function;

/* Ends with a NULL name. */
extern const pc_function pc_functions[];

#endif
