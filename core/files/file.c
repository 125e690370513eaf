#include "core/files/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static percept_status read_stream(FILE *stream, const char *name, size_t limit, pc_text *contents, percept_error *err) {
    struct stat info;
    bool too_large = fstat(fileno(stream), &info) == 0 && S_ISREG(info.st_mode) && (size_t)info.st_size > limit;
    char chunk[1 << 16];
    for (size_t total = 0, got; !too_large && (got = fread(chunk, 1, sizeof chunk, stream)) > 0;) {
        too_large = (total += got) > limit;
        pc_text_bytes(contents, chunk, got);
    }
    if (too_large)
        return pc_refuse(err, "%s: larger than the limit of %.4g MiB", name, (double)limit / (1 << 20));
    if (ferror(stream))
        return pc_refuse(err, "%s: cannot be read: %s", name, strerror(errno));
    pc_text_bytes(contents, "", 0);
    return contents->failed ? pc_no_memory(err) : PERCEPT_OK;
}

percept_status pc_file_read(const char *path, size_t limit, pc_text *contents, percept_error *err) {
    if (!strcmp(path, "-"))
        return read_stream(stdin, "standard input", limit, contents, err);
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return pc_refuse(err, "%s: cannot be opened: %s", path, strerror(errno));
    const percept_status status = read_stream(stream, path, limit, contents, err);
    fclose(stream);
    return status;
}

const char *pc_file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *pc_file_folder(const char *path, pc_arena *arena) {
    const char *name = pc_file_name(path);
    return name == path ? "." : pc_arena_strndup(arena, path, (size_t)(name - path) - (name - path > 1));
}

bool pc_file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool pc_is_folder(const char *path) {
    struct stat info;
    return path && stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

percept_status pc_folder_make(const char *path, percept_error *err) {
    if (!*path)
        return pc_refuse(err, "a folder's name is empty");
    char *partial = strdup(path);
    if (!partial)
        return pc_no_memory(err);
    int cause = 0;
    for (char *at = partial + 1; at[-1]; at++) {
        const char separator = *at;
        if (separator && separator != '/')
            continue;
        *at = '\0';
        if (mkdir(partial, 0777) != 0 && errno != EEXIST && !cause)
            cause = errno;
        *at = separator;
    }
    free(partial);
    struct stat info;
    if (stat(path, &info) == 0)
        return S_ISDIR(info.st_mode) ? PERCEPT_OK : pc_refuse(err, "%s: is a file, not a folder", path);
    return pc_fail(err, PERCEPT_IO, "%s: cannot be created: %s", path, strerror(cause ? cause : errno));
}

bool pc_folder_is_empty(const char *path) {
    DIR *folder = opendir(path);
    if (!folder)
        return errno == ENOENT;
    const struct dirent *entry;
    do
        entry = readdir(folder);
    while (entry && entry->d_name[0] == '.');
    const bool empty = !entry;
    closedir(folder);
    return empty;
}

static void close_descriptor(void *descriptor) {
    close(*(int *)descriptor);
}

/* The lock is on a file, since network file systems cannot lock folders. It ends with its process. */
percept_status pc_folder_lock(const char *path, pc_arena *arena, percept_error *err) {
    int *descriptor = PC_NEW(arena, int, 1);
    const char *lock = pc_arena_printf(arena, "%s/.lock", path);
    if (!descriptor || !lock)
        return pc_no_memory(err);
    if (pc_folder_make(path, err))
        return pc_failed(err);
    if ((*descriptor = open(lock, O_RDWR | O_CREAT | O_CLOEXEC, 0666)) < 0)
        return pc_fail(err, PERCEPT_IO, "%s: cannot be written: %s", path, strerror(errno));
    if (!pc_arena_defer(arena, close_descriptor, descriptor))
        return pc_no_memory(err);
    if (flock(*descriptor, LOCK_EX | LOCK_NB) == 0)
        return PERCEPT_OK;
    if (errno == EWOULDBLOCK)
        return pc_refuse(err, "%s: another process is writing to this folder", path);
    return pc_fail(err, PERCEPT_IO, "%s: cannot be locked: %s", path, strerror(errno));
}
