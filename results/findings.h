/* Judging an experiment file's claims against a run. */
#ifndef PERCEPT_RESULTS_FINDINGS_H
#define PERCEPT_RESULTS_FINDINGS_H

#include "results/formula.h"
#include "results/sheet.h"

typedef struct {
    pc_sheet table;  /* findings.csv */
    pc_sheet brief;  /* for the terminal */
    pc_sheet detail; /* for the report: with the number of values and the rule */
    int held, failed, unmeasured;
} pc_verdicts;

percept_status pc_findings_judge(const pc_data *data, pc_arena *arena, pc_verdicts *verdicts, percept_error *err);

/* Lays a published table beside the measured means in `shown`, and adds its rows to `all`, which is published.csv. */
percept_status pc_published_compare(const pc_data *data, const pc_published_table *table, pc_sheet *shown,
                                    pc_sheet *all, percept_error *err);

/* "mean ± standard error", to the digits that the error allows. */
void pc_sheet_estimate(pc_sheet *sheet, pc_reals sample);

#endif
