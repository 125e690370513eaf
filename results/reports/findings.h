/* Judging an experiment file's claims against a run. */
#ifndef PERCEPT_RESULTS_REPORTS_FINDINGS_H
#define PERCEPT_RESULTS_REPORTS_FINDINGS_H

#include "results/tables/data.h"
#include "results/tables/sheet.h"

typedef enum { PC_FAILS, PC_HOLDS, PC_NOT_MEASURED } pc_verdict;

typedef struct {
    const pc_finding *finding;
    const char *name, *notes;
    const char *quantity; /* what is measured, in words or else as its formula */
    double mean, error;   /* of the measured value */
    pc_verdict verdict;
    double shortfall; /* as in pc_evidence */
} pc_judgement;

typedef struct {
    pc_judgement *judgements; /* one for each row */
    int count;
    pc_sheet table;     /* findings.csv */
    pc_sheet brief;     /* for the terminal, with a mark for each note */
    pc_sheet footnotes; /* a cell for each of those notes */
    pc_sheet detail;    /* for the report: with the rule and the notes */
    int held, failed, unmeasured;
} pc_verdicts;

/* A failed allocation marks the arena. */
pc_verdicts pc_findings_judge(const pc_data *data, pc_arena *arena);

/* "mean ± standard error", to the digits that the error allows. */
void pc_sheet_estimate(pc_sheet *sheet, pc_reals sample);

#endif
