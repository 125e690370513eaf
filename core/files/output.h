/* Writing files so that each appears whole or not at all. In a folder with a ledger (core/files/ledger.h) each is
 * entered there, and none replaces a file that Percept cannot show to be its own. */
#ifndef PERCEPT_CORE_FILES_OUTPUT_H
#define PERCEPT_CORE_FILES_OUTPUT_H

#include <stdio.h>

#include "core/files/ledger.h"

/* A file being written under a hidden name beside its target. Write errors are reported by the commit. */
typedef struct {
    FILE *stream;
    char *path, *hidden;
    int error;
    pc_file_mark mark; /* of what pc_output_write was given */
    bool durable;      /* set it to have the commit wait for the disk */
} pc_output;

percept_status pc_output_open(pc_output *output, const char *path, percept_error *err);
void pc_output_write(pc_output *output, const void *bytes, size_t length);
/* Writes the text and clears it. */
void pc_output_drain(pc_output *output, pc_text *text);
/* Either of these closes the output. Discarding one that is closed, or zeroed, does nothing. */
percept_status pc_output_commit(pc_output *output, percept_error *err);
void pc_output_discard(pc_output *output);

/* Refuses at once what writing FOLDER/NAME would refuse. */
percept_status pc_output_check(const char *folder, const char *name, percept_error *err);

/* Writes a whole file in that way. A text whose allocation failed is reported, not written. */
percept_status pc_file_write(const char *path, const pc_text *contents, percept_error *err);
/* The same for FOLDER/NAME, making the folders on its way and waiting for the disk. A NULL name is a failed one. */
percept_status pc_file_write_under(const char *folder, const char *name, const pc_text *contents, percept_error *err);

#endif
