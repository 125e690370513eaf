/* Reading files, and making and locking folders. */
#ifndef PERCEPT_CORE_FILES_FILE_H
#define PERCEPT_CORE_FILES_FILE_H

#include <stdio.h>

#include "core/text.h"

/* Appends a file, or standard input for "-", to `contents`. A file over `limit` bytes is refused. */
percept_status pc_file_read(const char *path, size_t limit, pc_text *contents, percept_error *err);

bool pc_file_exists(const char *path);
bool pc_is_folder(const char *path);

/* What follows the path's last slash. */
const char *pc_file_name(const char *path);
/* The folder that holds it, or NULL if memory ran out. */
const char *pc_file_folder(const char *path, pc_arena *arena);

/* Creates a folder and its parents; one that exists is fine. */
percept_status pc_folder_make(const char *path, percept_error *err);

/* True if the path is absent, or a folder that holds nothing but hidden entries. */
bool pc_folder_is_empty(const char *path);

/* Creates the folder and keeps other processes from locking it until the arena is freed. */
percept_status pc_folder_lock(const char *path, pc_arena *arena, percept_error *err);

#endif
