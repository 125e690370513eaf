/* The journal: each finished observer's record, appended at once to a file under FOLDER/progress.
 *
 * Every process writes a file of its own and none is ever rewritten, so a kill or a full disk can spoil only the end
 * of one, which its checksum shows. A job is group * observers + observer. The parts of its trial log come
 * before its record, and count only if that follows in the same file. */
#ifndef PERCEPT_PROTOCOLS_STORAGE_JOURNAL_H
#define PERCEPT_PROTOCOLS_STORAGE_JOURNAL_H

#include <stdint.h>

#include "core/text.h"

typedef struct pc_journal_entry {
    const char *path;  /* NULL for a job that is not done */
    const char *bytes; /* in place of the file, for a journal in memory */
    int64_t offset;
    uint32_t length;
    int part_count;
    struct pc_journal_entry *parts; /* of its trial log */
} pc_journal_entry;

/* Notes where each whole record in the folder's journal lies. `entries` has one for each job. */
percept_status pc_journal_scan(const char *folder, int jobs, pc_arena *arena, pc_journal_entry *entries,
                               percept_error *err);

/* Replaces `record` with an entry's bytes. */
percept_status pc_journal_read(const pc_journal_entry *entry, pc_text *record, percept_error *err);

/* Removes the journal's files, which are known by their names and magic, and their folder if that is then empty. */
percept_status pc_journal_remove(const char *folder, percept_error *err);

typedef struct pc_journal pc_journal;

/* Starts a new file, which is closed with the arena. */
percept_status pc_journal_open(const char *folder, pc_arena *arena, pc_journal **journal, percept_error *err);
/* The same for a run without a folder. It fills in the entries as it goes, and its records stay in the arena. NULL if
 * memory ran out. */
pc_journal *pc_journal_in_memory(pc_journal_entry *entries, pc_arena *arena);
/* Neither is thread-safe. */
percept_status pc_journal_append(pc_journal *journal, int job, const pc_text *record, percept_error *err);
percept_status pc_journal_append_part(pc_journal *journal, int job, const pc_text *rows, percept_error *err);
/* Waits until all that was appended is on the disk. */
percept_status pc_journal_sync(pc_journal *journal, percept_error *err);

#endif
