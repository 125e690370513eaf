/* Each entry is appended, in one write, before its file takes its name. So threads, ranks and kills can at worst lose
 * an entry, and its file is then left alone. An entry starts with its newline, so that a torn one spoils no other. */
#include "core/files/ledger.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define LEDGER ".percept-files"

enum { MOST_FOLDERS_UP = 2, MOST_TIDIED_BYTES = 16 << 20 };

bool pc_file_mark_of(const char *path, pc_file_mark *mark) {
    const int file = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return false;
    struct stat info;
    ssize_t got = fstat(file, &info) == 0 && S_ISREG(info.st_mode) ? 1 : -1;
    *mark = (pc_file_mark){0};
    char chunk[1 << 15];
    while (got > 0 && (got = read(file, chunk, sizeof chunk)) > 0) {
        mark->size += got;
        mark->checksum = libdeflate_crc32(mark->checksum, chunk, got);
    }
    close(file);
    return got == 0;
}

static bool is_there(const char *path) {
    struct stat info;
    return lstat(path, &info) == 0;
}

static void add_entry(pc_ledger *ledger, const char *name, pc_file_mark mark) {
    pc_ledger_entry *entries = pc_arena_grow(ledger->arena, ledger->entries, ledger->count, sizeof *entries);
    if (entries && name) {
        ledger->entries = entries;
        entries[ledger->count++] = (pc_ledger_entry){.name = name, .mark = mark};
    }
}

static int by_name(const void *left, const void *right) {
    const pc_ledger_entry *a = left, *b = right;
    const int order = strcmp(a->name, b->name);
    return order ? order : (a->mark.checksum > b->mark.checksum) - (a->mark.checksum < b->mark.checksum);
}

static void sort_entries(pc_ledger *ledger) {
    if (ledger->count)
        qsort(ledger->entries, ledger->count, sizeof *ledger->entries, by_name);
}

static void read_line(pc_ledger *ledger, const char *line) {
    char *end;
    pc_file_mark mark = {.checksum = (uint32_t)strtoul(line, &end, 16)};
    if (end == line || *end != ' ')
        return;
    mark.size = strtoull(end, &end, 10);
    const char *name = end + 1;
    const bool stays_inside = *end == ' ' && *name != '/' && strncmp(name, "../", 3) != 0 && !strstr(name, "/../");
    if (stays_inside)
        add_entry(ledger, name, mark);
}

percept_status pc_ledger_read(const char *folder, pc_arena *arena, pc_ledger *ledger, percept_error *err) {
    const char *path = pc_arena_printf(arena, "%s/" LEDGER, folder);
    pc_text *text = pc_text_in(arena);
    if (!path || !text)
        return pc_no_memory(err);
    *ledger = (pc_ledger){.folder = folder, .stored = is_there(path), .arena = arena};
    if (!ledger->stored)
        return PERCEPT_OK;
    if (pc_file_read(path, INT32_MAX, text, err))
        return pc_failed(err);
    for (char *line = text->data, *next; line < text->data + text->length; line = next) {
        next = line + strcspn(line, "\r\n");
        *next++ = '\0';
        read_line(ledger, line);
    }
    sort_entries(ledger);
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

/* The caller frees it. Its data is NULL if memory ran out. */
static pc_text path_in(const char *folder, const char *name) {
    pc_text path = {0};
    pc_text_printf(&path, "%s/%s", folder, name);
    if (path.failed)
        pc_text_free(&path);
    return path;
}

void pc_ledger_adopt(pc_ledger *ledger, const char *name) {
    pc_text path = path_in(ledger->folder, name);
    pc_file_mark mark;
    if (path.data && pc_file_mark_of(path.data, &mark))
        add_entry(ledger, pc_arena_strdup(ledger->arena, name), mark);
    pc_text_free(&path);
}

static void add_line(pc_text *text, const char *name, pc_file_mark mark) {
    pc_text_printf(text, "\n%08" PRIx32 " %" PRIu64 " %s", mark.checksum, mark.size, name);
}

static bool same_mark(pc_file_mark a, pc_file_mark b) {
    return a.size == b.size && a.checksum == b.checksum;
}

/* Files are read only to choose among several entries of one name. */
static bool is_current(const pc_ledger *ledger, int index) {
    const pc_ledger_entry *entry = &ledger->entries[index];
    if (index > 0 && by_name(entry - 1, entry) == 0)
        return false;
    const bool rivalled = (index > 0 && !strcmp(entry[-1].name, entry->name)) ||
                          (index + 1 < ledger->count && !strcmp(entry[1].name, entry->name));
    pc_text path = path_in(ledger->folder, entry->name);
    pc_file_mark mark;
    bool current = !path.data || is_there(path.data);
    if (path.data && rivalled)
        current = pc_file_mark_of(path.data, &mark) && same_mark(mark, entry->mark);
    pc_text_free(&path);
    return current;
}

/* Closes the file, and gives 0 or the cause of a failure. */
static int write_and_close(int file, const pc_text *text) {
    size_t done = 0;
    for (ssize_t written = 0; done < text->length && written >= 0;) {
        written = write(file, text->data + done, text->length - done);
        done += written > 0 ? (size_t)written : 0;
    }
    const int cause = done < text->length ? errno : 0;
    return close(file) != 0 && !cause ? errno : cause;
}

static percept_status write_failure(const char *path, int cause, percept_error *err) {
    return pc_fail(err, PERCEPT_IO, "%s: cannot be written: %s", path, strerror(cause));
}

percept_status pc_ledger_save(pc_ledger *ledger, percept_error *err) {
    const char *path = pc_arena_printf(ledger->arena, "%s/" LEDGER, ledger->folder);
    const char *hidden = pc_arena_printf(ledger->arena, "%s/" LEDGER ".part", ledger->folder);
    pc_text *text = pc_text_in(ledger->arena);
    if (ledger->arena->failed)
        return pc_no_memory(err);
    sort_entries(ledger);
    pc_text_add(text, "# The files that Percept wrote here: CRC-32, bytes and name.");
    for (int i = 0; i < ledger->count; i++)
        if (is_current(ledger, i))
            add_line(text, ledger->entries[i].name, ledger->entries[i].mark);
    if (text->failed)
        return pc_no_memory(err);
    const int file = open(hidden, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
    int cause = file < 0 ? errno : write_and_close(file, text);
    if (!cause && rename(hidden, path) != 0)
        cause = errno;
    ledger->stored |= !cause;
    return cause ? write_failure(path, cause, err) : PERCEPT_OK;
}

percept_status pc_ledger_tidy(const char *folder, percept_error *err) {
    pc_arena work = {0};
    const char *path = pc_arena_printf(&work, "%s/" LEDGER, folder);
    struct stat info;
    pc_ledger ledger;
    const bool wanted = path && stat(path, &info) == 0 && info.st_size <= MOST_TIDIED_BYTES;
    const bool failed = wanted && (pc_ledger_read(folder, &work, &ledger, err) || pc_ledger_save(&ledger, err));
    pc_arena_free(&work);
    return failed ? pc_failed(err) : PERCEPT_OK;
}

/* The first entry whose name is not before this one. */
static int first_from(const pc_ledger *ledger, const char *name) {
    int low = 0;
    for (int high = ledger->count; low < high;) {
        const int middle = low + (high - low) / 2;
        if (strcmp(ledger->entries[middle].name, name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool pc_ledger_owns(const pc_ledger *ledger, const char *name) {
    int i = first_from(ledger, name);
    if (!ledger->entries || i == ledger->count || strcmp(ledger->entries[i].name, name) != 0)
        return false;
    pc_text path = path_in(ledger->folder, name);
    pc_file_mark mark;
    const bool readable = path.data && pc_file_mark_of(path.data, &mark);
    pc_text_free(&path);
    for (; readable && i < ledger->count && !strcmp(ledger->entries[i].name, name); i++)
        if (same_mark(mark, ledger->entries[i].mark))
            return true;
    return false;
}

percept_status pc_ledger_check(const pc_ledger *ledger, const char *name, percept_error *err) {
    pc_text path = path_in(ledger->folder, name);
    percept_status status = path.data ? PERCEPT_OK : pc_no_memory(err);
    if (!status && is_there(path.data) && !pc_ledger_owns(ledger, name))
        status = pc_refuse(err,
                           "%s: Percept did not write this file, or it has been changed since, so it will not be "
                           "replaced; move it, or choose another folder",
                           path.data);
    pc_text_free(&path);
    return status;
}

static percept_status remove_file(const pc_ledger *ledger, const char *name, percept_error *err) {
    if (!pc_ledger_owns(ledger, name))
        return PERCEPT_OK;
    pc_text path = path_in(ledger->folder, name);
    if (!path.data)
        return pc_no_memory(err);
    percept_status status = PERCEPT_OK;
    if (unlink(path.data) != 0)
        status = pc_fail(err, PERCEPT_IO, "%s: cannot be removed: %s", path.data, strerror(errno));
    /* A folder that holds anything stays. */
    const char *const top = path.data + strlen(ledger->folder);
    for (char *slash = strrchr(path.data, '/'); slash > top; slash = strrchr(path.data, '/')) {
        *slash = '\0';
        rmdir(path.data);
    }
    pc_text_free(&path);
    return status;
}

percept_status pc_ledger_remove(const pc_ledger *ledger, const char *name, percept_error *err) {
    const size_t length = strlen(name);
    if (name[length - 1] != '/')
        return remove_file(ledger, name, err);
    for (int i = first_from(ledger, name); i < ledger->count && !strncmp(ledger->entries[i].name, name, length); i++)
        if (remove_file(ledger, ledger->entries[i].name, err))
            return pc_failed(err);
    return PERCEPT_OK;
}

/* Opens the nearest ledger and points `name` at the rest of the path. Gives -1, with errno ENOENT if there is none. */
static int open_nearest(const char *path, int flags, const char **name) {
    *name = pc_file_name(path);
    for (int up = 0;; up++) {
        pc_text ledger = {0};
        pc_text_printf(&ledger, "%.*s" LEDGER, (int)(*name - path), path);
        const int file = ledger.failed ? -1 : open(ledger.data, flags | O_NOFOLLOW | O_CLOEXEC);
        const int cause = ledger.failed ? ENOMEM : errno;
        pc_text_free(&ledger);
        errno = cause;
        if (file >= 0 || cause != ENOENT || up == MOST_FOLDERS_UP || *name == path)
            return file;
        do
            --*name;
        while (*name > path && (*name)[-1] != '/');
    }
}

percept_status pc_ledger_check_path(const char *path, percept_error *err) {
    const char *name;
    const int file = is_there(path) ? open_nearest(path, O_RDONLY, &name) : -1;
    if (file < 0)
        return errno == ENOENT || errno == ENOTDIR ? PERCEPT_OK : write_failure(path, errno, err);
    close(file);
    pc_arena work = {0};
    const char *folder = name == path ? "." : pc_arena_strndup(&work, path, (size_t)(name - path - 1));
    pc_ledger ledger;
    percept_status status = folder ? pc_ledger_read(folder, &work, &ledger, err) : pc_no_memory(err);
    if (!status)
        status = pc_ledger_check(&ledger, name, err);
    pc_arena_free(&work);
    return status;
}

percept_status pc_ledger_enter(const char *path, pc_file_mark mark, percept_error *err) {
    const char *name;
    const int file = open_nearest(path, O_WRONLY | O_APPEND, &name);
    if (file < 0)
        return errno == ENOENT ? PERCEPT_OK : write_failure(path, errno, err);
    pc_text line = {0};
    add_line(&line, name, mark);
    int cause = write_and_close(file, &line);
    cause = line.failed ? ENOMEM : cause;
    pc_text_free(&line);
    return cause ? write_failure(path, cause, err) : PERCEPT_OK;
}
