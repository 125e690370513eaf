/* Files that hold several tables: a workbook's sheets, or a MAT-file's variables. */
#ifndef PERCEPT_CORE_TABLES_PARTS_H
#define PERCEPT_CORE_TABLES_PARTS_H

#include "core/tables/grid.h"
#include "core/tables/table.h"

typedef struct {
    const char *path, *name; /* the second is for messages */
    const pc_text *bytes;
    const pc_table_options *options;
} pc_table_file;

typedef struct {
    const char *noun; /* "sheet" or "variable", which is also the flag that chooses one */
    pc_names names;
    void *source;
    /* `remarks` gets a line for each thing that the user should hear of. */
    percept_status (*read)(void *source, int part, pc_grid *grid, pc_text *remarks, percept_error *err);
} pc_table_parts;

/* The parts last as long as the arena and the file. */
percept_status pc_workbook_open(const pc_table_file *file, pc_arena *arena, pc_table_parts *parts, percept_error *err);
percept_status pc_mat_open(const pc_table_file *file, pc_arena *arena, pc_table_parts *parts, percept_error *err);

#endif
