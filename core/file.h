/* Reading files, and writing them so that each appears whole or not at all. */
#ifndef PERCEPT_CORE_FILE_H
#define PERCEPT_CORE_FILE_H

#include <stdio.h>

#include "core/text.h"

/* Appends a file, or standard input for "-", to `contents`. A file over `limit` bytes is refused. */
percept_status pc_file_read(const char *path, size_t limit, pc_text *contents, percept_error *err);

bool pc_file_exists(const char *path);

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

/* A file being written under a hidden name beside its target. Write errors are reported by the commit. */
typedef struct {
    FILE *stream;
    char *path, *hidden;
    int error;
    bool durable; /* set it to have the commit wait for the disk */
} pc_output;

percept_status pc_output_open(pc_output *output, const char *path, percept_error *err);
void pc_output_write(pc_output *output, const void *bytes, size_t length);
/* Writes the text and clears it. */
void pc_output_drain(pc_output *output, pc_text *text);
/* Either of these closes the output. Discarding one that is closed, or zeroed, does nothing. */
percept_status pc_output_commit(pc_output *output, percept_error *err);
void pc_output_discard(pc_output *output);

/* Writes a whole file in that way. A text whose allocation failed is reported, not written. */
percept_status pc_file_write(const char *path, const pc_text *contents, percept_error *err);
/* The same for FOLDER/NAME, making the folders on its way and waiting for the disk. A NULL name is a failed one. */
percept_status pc_file_write_under(const char *folder, const char *name, const pc_text *contents, percept_error *err);

#endif
