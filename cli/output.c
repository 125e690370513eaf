/* Where commands put their results and their notes. */
#include <errno.h>
#include <string.h>

#include "cli/command.h"
#include "core/file.h"

percept_status cli_claim_folder(const cli_args *args, pc_arena *arena, const char **folder, percept_error *err) {
    if (!(*folder = cli_value(args, "out")))
        return pc_refuse(err, "--out DIR is needed");
    if (pc_folder_make(*folder, err))
        return pc_failed(err);
    if (!cli_value(args, "force") && !pc_folder_is_empty(*folder))
        return pc_refuse(err, "%s: is not empty; choose another folder, or add --force to write over it", *folder);
    return pc_folder_lock(*folder, arena, err);
}

percept_status cli_print(pc_text *text, percept_error *err) {
    percept_status status = PERCEPT_OK;
    if (text->failed)
        status = pc_no_memory(err);
    else if (fwrite(pc_text_string(text), 1, text->length, stdout) != text->length || fflush(stdout) != 0)
        status = pc_fail(err, PERCEPT_IO, "standard output cannot be written: %s", strerror(errno));
    pc_text_free(text);
    return status;
}

void cli_note(const char *format, ...) {
    va_list args;
    va_start(args, format);
    vfprintf(stderr, format, args);
    va_end(args);
    fputc('\n', stderr);
}
