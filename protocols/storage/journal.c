#include "protocols/storage/journal.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libdeflate.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "core/files/binary.h"
#include "core/files/file.h"
#include "core/number.h"

/* The last byte is the format's version. A record is its job, length and checksum, then its bytes. */
static const char magic[9] = {'P', 'E', 'R', 'C', 'E', 'P', 'T', 'J', 2};

static const uint32_t part_mark = 1u << 31; /* on the job of a part of a trial log */

struct pc_journal {
    int descriptor;
    const char *path;
    time_t synced;
    pc_journal_entry *entries; /* of one in memory */
    pc_arena *arena;
};

static uint32_t checksum(uint32_t job, const pc_text *record) {
    return libdeflate_crc32(libdeflate_crc32(0, &job, sizeof job), pc_text_string(record), record->length);
}

static bool read_bytes(FILE *stream, size_t length, pc_text *record) {
    pc_text_clear(record);
    char chunk[1 << 14];
    for (size_t got = 1; got && record->length < length && !record->failed;) {
        got = fread(chunk, 1, length - record->length < sizeof chunk ? length - record->length : sizeof chunk, stream);
        pc_text_bytes(record, chunk, got);
    }
    return record->length == length;
}

/* `begun` holds the parts of the file's jobs whose records have not come yet. */
static void enter(pc_journal_entry found, uint32_t marked_job, pc_journal_entry *begun, pc_journal_entry *entries,
                  pc_arena *arena) {
    const uint32_t job = marked_job & ~part_mark;
    pc_journal_entry *so_far = &begun[job];
    if (marked_job == job) {
        found.parts = so_far->parts;
        found.part_count = so_far->part_count;
        entries[job] = found;
    } else if ((so_far->parts = pc_arena_grow(arena, so_far->parts, so_far->part_count, sizeof found))) {
        so_far->parts[so_far->part_count++] = found;
    }
}

static percept_status scan_file(const char *path, int jobs, pc_arena *arena, pc_journal_entry *entries,
                                percept_error *err) {
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return pc_fail(err, PERCEPT_IO, "%s: cannot be opened: %s", path, strerror(errno));
    char start[sizeof magic];
    const bool started = fread(start, sizeof start, 1, stream) == 1 && !memcmp(start, magic, sizeof magic - 1);
    const bool readable = started && (unsigned char)start[sizeof magic - 1] <= magic[sizeof magic - 1];
    pc_text record = {0};
    pc_journal_entry *begun = calloc(jobs, sizeof *begun);
    for (uint32_t head[3]; begun && !arena->failed && readable && fread(head, sizeof head, 1, stream) == 1;) {
        const pc_journal_entry found = {.path = path, .offset = ftello(stream), .length = head[1]};
        if ((head[0] & ~part_mark) >= (uint32_t)jobs || !read_bytes(stream, head[1], &record) ||
            checksum(head[0], &record) != head[2])
            break;
        enter(found, head[0], begun, entries, arena);
    }
    const bool lacks_memory = !begun || record.failed || arena->failed;
    free(begun);
    const percept_status status = lacks_memory           ? pc_no_memory(err)
                                  : ferror(stream)       ? pc_fail(err, PERCEPT_IO, "%s: cannot be read", path)
                                  : started && !readable ? pc_refuse(err, "%s: was written by a newer Percept", path)
                                                         : PERCEPT_OK;
    pc_text_free(&record);
    fclose(stream);
    return status;
}

static bool is_journal_name(const char *name) {
    const size_t digits = strncmp(name, "journal-", 8) ? 0 : strspn(name + 8, "0123456789");
    return digits && !strcmp(name + 8 + digits, ".bin");
}

static percept_status list_journals(const char *folder, pc_arena *arena, pc_names *paths, percept_error *err) {
    const char *progress = pc_arena_printf(arena, "%s/progress", folder), **found = NULL;
    *paths = (pc_names){0};
    if (!progress)
        return pc_no_memory(err);
    DIR *listing = opendir(progress);
    if (!listing)
        return errno == ENOENT ? PERCEPT_OK
                               : pc_fail(err, PERCEPT_IO, "%s: cannot be read: %s", progress, strerror(errno));
    for (const struct dirent *entry; !arena->failed && (entry = readdir(listing));)
        if (is_journal_name(entry->d_name) && (found = pc_arena_grow(arena, found, paths->count, sizeof *found)))
            found[paths->count++] = pc_arena_printf(arena, "%s/%s", progress, entry->d_name);
    closedir(listing);
    paths->values = found;
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

percept_status pc_journal_scan(const char *folder, int jobs, pc_arena *arena, pc_journal_entry *entries,
                               percept_error *err) {
    pc_names paths;
    percept_status status = list_journals(folder, arena, &paths, err);
    for (int i = 0; !status && i < paths.count; i++)
        status = scan_file(paths.values[i], jobs, arena, entries, err);
    return status;
}

/* A full disk may have cut the magic itself short. */
static bool starts_as_journal(const char *path) {
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return false;
    char start[sizeof magic - 1];
    const size_t got = fread(start, 1, sizeof start, stream);
    const bool matches = !ferror(stream) && !memcmp(start, magic, got);
    fclose(stream);
    return matches;
}

percept_status pc_journal_remove(const char *folder, percept_error *err) {
    pc_arena work = {0};
    pc_names paths;
    percept_status status = list_journals(folder, &work, &paths, err);
    for (int i = 0; !status && i < paths.count; i++)
        if (starts_as_journal(paths.values[i]) && unlink(paths.values[i]) != 0)
            status = pc_fail(err, PERCEPT_IO, "%s: cannot be removed: %s", paths.values[i], strerror(errno));
    const char *progress = pc_arena_printf(&work, "%s/progress", folder);
    if (progress && paths.count)
        rmdir(progress);
    pc_arena_free(&work);
    return status;
}

percept_status pc_journal_read(const pc_journal_entry *entry, pc_text *record, percept_error *err) {
    if (entry->bytes) {
        pc_text_clear(record);
        pc_text_bytes(record, entry->bytes, entry->length);
        return record->failed ? pc_no_memory(err) : PERCEPT_OK;
    }
    FILE *stream = fopen(entry->path, "rbe");
    const bool whole =
        stream && fseeko(stream, entry->offset, SEEK_SET) == 0 && read_bytes(stream, entry->length, record);
    if (stream)
        fclose(stream);
    return whole ? PERCEPT_OK : pc_fail(err, PERCEPT_IO, "%s: cannot be read", entry->path);
}

static percept_status write_failure(const pc_journal *journal, percept_error *err) {
    return pc_fail(err, PERCEPT_IO, "%s: cannot be written: %s; --resume will go on from the finished observers",
                   journal->path, strerror(errno));
}

static percept_status write_all(const pc_journal *journal, const void *bytes, size_t length, percept_error *err) {
    for (size_t done = 0; done < length;) {
        const ssize_t written = write(journal->descriptor, (const char *)bytes + done, length - done);
        if (written < 0 && errno != EINTR)
            return write_failure(journal, err);
        done += written > 0 ? (size_t)written : 0;
    }
    return PERCEPT_OK;
}

static void close_journal(void *journal) {
    close(((const pc_journal *)journal)->descriptor);
}

percept_status pc_journal_open(const char *folder, pc_arena *arena, pc_journal **journal, percept_error *err) {
    const char *progress = pc_arena_printf(arena, "%s/progress", folder);
    pc_journal *j = *journal = PC_NEW(arena, pc_journal, 1);
    if (!progress || !j)
        return pc_no_memory(err);
    if (pc_folder_make(progress, err))
        return pc_failed(err);
    int number = 0;
    do {
        if (!(j->path = pc_arena_printf(arena, "%s/journal-%d.bin", progress, ++number)))
            return pc_no_memory(err);
        j->descriptor = open(j->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (j->descriptor < 0 && errno == EEXIST);
    if (j->descriptor < 0)
        return write_failure(j, err);
    j->synced = time(NULL);
    return pc_arena_defer(arena, close_journal, j) ? write_all(j, magic, sizeof magic, err) : pc_no_memory(err);
}

pc_journal *pc_journal_in_memory(pc_journal_entry *entries, pc_arena *arena) {
    return pc_arena_copy(arena, &(pc_journal){.entries = entries, .arena = arena}, sizeof(pc_journal));
}

percept_status pc_journal_sync(pc_journal *journal, percept_error *err) {
    if (journal->entries)
        return PERCEPT_OK;
    journal->synced = time(NULL);
    return fsync(journal->descriptor) == 0 ? PERCEPT_OK : write_failure(journal, err);
}

/* A write already survives the process. Waiting for the disk guards against a power cut, and is slow, so it is rare. */
static percept_status append(pc_journal *journal, uint32_t job, const pc_text *record, percept_error *err) {
    enum { SECONDS_BETWEEN_SYNCS = 5 };
    if (journal->entries) {
        const pc_journal_entry kept = {.path = "memory",
                                       .bytes =
                                           pc_arena_copy(journal->arena, pc_text_string(record), record->length + 1),
                                       .length = record->length};
        enter(kept, job, journal->entries, journal->entries, journal->arena);
        return journal->arena->failed ? pc_no_memory(err) : PERCEPT_OK;
    }
    const uint32_t head[] = {job, record->length, checksum(job, record)};
    if (write_all(journal, head, sizeof head, err) || write_all(journal, record->data, record->length, err))
        return pc_failed(err);
    return time(NULL) - journal->synced >= SECONDS_BETWEEN_SYNCS ? pc_journal_sync(journal, err) : PERCEPT_OK;
}

percept_status pc_journal_append(pc_journal *journal, int job, const pc_text *record, percept_error *err) {
    return append(journal, job, record, err);
}

percept_status pc_journal_append_part(pc_journal *journal, int job, const pc_text *rows, percept_error *err) {
    return append(journal, job | part_mark, rows, err);
}
