#include "core/files/output.h"

#include <errno.h>
#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

percept_status pc_output_open(pc_output *output, const char *path, percept_error *err) {
    const char *name = pc_file_name(path);
    pc_text hidden = {0};
    pc_text_printf(&hidden, "%.*s.%s.part", (int)(name - path), path, name);
    *output = (pc_output){.path = strdup(path), .hidden = hidden.data};
    if (!output->path || hidden.failed) {
        pc_output_discard(output);
        return pc_no_memory(err);
    }
    if ((output->stream = fopen(output->hidden, "wbe")))
        return PERCEPT_OK;
    const int cause = errno;
    pc_output_discard(output);
    return pc_fail(err, PERCEPT_IO, "%s: cannot be written: %s", path, strerror(cause));
}

void pc_output_write(pc_output *output, const void *bytes, size_t length) {
    if (!output->error && length && fwrite(bytes, 1, length, output->stream) != length)
        output->error = errno;
    output->mark.size += length;
    output->mark.checksum = length ? libdeflate_crc32(output->mark.checksum, bytes, length) : output->mark.checksum;
}

void pc_output_drain(pc_output *output, pc_text *text) {
    if (text->failed)
        output->error = ENOMEM;
    pc_output_write(output, text->data, text->length);
    pc_text_clear(text);
}

/* Gives 0, or the cause of a failure. */
static int close_stream(pc_output *output) {
    int cause = output->error;
    if (!cause && (fflush(output->stream) != 0 || ferror(output->stream) ||
                   (output->durable && fsync(fileno(output->stream)) != 0)))
        cause = errno ? errno : EIO;
    struct stat info;
    /* A library may have written to the stream's descriptor itself. */
    const bool bypassed = fstat(fileno(output->stream), &info) != 0 || (uint64_t)info.st_size != output->mark.size;
    if (fclose(output->stream) != 0 && !cause)
        cause = errno;
    output->stream = NULL;
    return !cause && bypassed && !pc_file_mark_of(output->hidden, &output->mark) ? EIO : cause;
}

percept_status pc_output_commit(pc_output *output, percept_error *err) {
    int cause = close_stream(output);
    percept_status status = PERCEPT_OK;
    if (!cause && (pc_ledger_check_path(output->path, err) || pc_ledger_enter(output->path, output->mark, err)))
        status = pc_failed(err);
    else if (!cause && rename(output->hidden, output->path) != 0)
        cause = errno;
    if (cause)
        status = pc_fail(err, PERCEPT_IO, "%s: cannot be written: %s", output->path, strerror(cause));
    if (status)
        unlink(output->hidden);
    pc_output_discard(output);
    return status;
}

percept_status pc_output_check(const char *folder, const char *name, percept_error *err) {
    pc_text path = {0};
    pc_text_printf(&path, "%s/%s", folder, name);
    const percept_status status = path.failed ? pc_no_memory(err) : pc_ledger_check_path(path.data, err);
    pc_text_free(&path);
    return status;
}

void pc_output_discard(pc_output *output) {
    if (output->stream) {
        fclose(output->stream);
        unlink(output->hidden);
    }
    free(output->path);
    free(output->hidden);
    *output = (pc_output){0};
}

static percept_status write_whole(const char *path, const pc_text *contents, bool durable, percept_error *err) {
    pc_output output;
    if (contents->failed)
        return pc_no_memory(err);
    if (pc_output_open(&output, path, err))
        return pc_failed(err);
    output.durable = durable;
    pc_output_write(&output, contents->data, contents->length);
    return pc_output_commit(&output, err);
}

percept_status pc_file_write(const char *path, const pc_text *contents, percept_error *err) {
    return write_whole(path, contents, false, err);
}

percept_status pc_file_write_under(const char *folder, const char *name, const pc_text *contents, percept_error *err) {
    pc_arena work = {0};
    const char *path = name ? pc_arena_printf(&work, "%s/%s", folder, name) : NULL;
    const char *parent = path ? pc_file_folder(path, &work) : NULL;
    const percept_status status = !parent                       ? pc_no_memory(err)
                                  : pc_folder_make(parent, err) ? pc_failed(err)
                                                                : write_whole(path, contents, true, err);
    pc_arena_free(&work);
    return status;
}
