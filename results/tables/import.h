/* Bringing what Percept wrote as files into a sink in memory. */
#ifndef PERCEPT_RESULTS_TABLES_IMPORT_H
#define PERCEPT_RESULTS_TABLES_IMPORT_H

#include "core/document.h"
#include "core/files/sink.h"

/* One of its own CSV files or, if the document has a text, that. Every cell becomes a text. */
percept_status pc_import_table(pc_document source, const char *name, pc_sink *memory, percept_error *err);

/* The tables, report, figures and YAML files in a folder's ledger, but for the one named `except` and any that the sink
 * has. */
percept_status pc_import_folder(const char *folder, const char *except, pc_sink *memory, percept_error *err);

/* Turns each column whose texts all spell numbers into those. */
void pc_settle_columns(const pc_sink *memory);

#endif
