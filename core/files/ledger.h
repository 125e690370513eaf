/* The ledger of an output folder: the name, size and checksum of each file that Percept wrote there. Only a file that
 * still matches its entry is ever removed or replaced. Names are relative to the folder. */
#ifndef PERCEPT_CORE_FILES_LEDGER_H
#define PERCEPT_CORE_FILES_LEDGER_H

#include <stdint.h>

#include "core/files/file.h"

typedef struct {
    uint64_t size;
    uint32_t checksum; /* CRC-32 */
} pc_file_mark;

/* False unless the path is a plain file, not a link, that can be read. */
bool pc_file_mark_of(const char *path, pc_file_mark *mark);

typedef struct {
    const char *name;
    pc_file_mark mark;
} pc_ledger_entry;

typedef struct {
    const char *folder;
    bool stored;              /* the folder has a ledger */
    pc_ledger_entry *entries; /* by name, as read; one name may have several */
    int count;
    pc_arena *arena;
} pc_ledger;

/* A folder without a ledger gives an empty one. */
percept_status pc_ledger_read(const char *folder, pc_arena *arena, pc_ledger *ledger, percept_error *err);

/* Enters a file as it now is, for the next save. */
void pc_ledger_adopt(pc_ledger *ledger, const char *name);

/* Stores the entries whose files are still there, in the order of their names. */
percept_status pc_ledger_save(pc_ledger *ledger, percept_error *err);

/* Reads and saves, so that a finished folder does not show in what order its files were written. */
percept_status pc_ledger_tidy(const char *folder, percept_error *err);

bool pc_ledger_owns(const pc_ledger *ledger, const char *name);

/* Refuses a file of that name, unless it is Percept's own. */
percept_status pc_ledger_check(const pc_ledger *ledger, const char *name, percept_error *err);

/* Removes the file if it is Percept's own. A name that ends in a slash stands for all such files in that folder, and
 * for the folders that are then empty. */
percept_status pc_ledger_remove(const pc_ledger *ledger, const char *name, percept_error *err);

/* These two find the ledger for a path, in its folder or the two above. Without one they do nothing. */
percept_status pc_ledger_check_path(const char *path, percept_error *err);
percept_status pc_ledger_enter(const char *path, pc_file_mark mark, percept_error *err);

#endif
