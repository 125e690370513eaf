/* Where commands put their results and their notes. */
#include <errno.h>
#include <string.h>

#include "cli/command.h"
#include "protocols/storage/folder.h"

percept_status cli_claim_folder(const cli_args *args, pc_arena *arena, pc_ledger *out, percept_error *err) {
    const char *folder = cli_value(args, "out");
    if (!folder)
        return pc_refuse(err, "--out DIR is needed");
    return pc_folder_claim_for_results(folder, cli_value(args, "force"), arena, out, err);
}

percept_status cli_make_way(const pc_ledger *out, cli_outputs outputs, percept_error *err) {
    percept_status (*const passes[])(const pc_ledger *, const char *, percept_error *) = {pc_ledger_check,
                                                                                          pc_ledger_remove};
    if (pc_folder_is_empty(out->folder))
        return PERCEPT_OK;
    percept_status status = PERCEPT_OK;
    for (int pass = 0; pass < PC_COUNT(passes); pass++)
        for (int i = 0; !status && i < outputs.count; i++) {
            pc_arena work = {0};
            const char *name = outputs.name(outputs.context, i, &work);
            if (work.failed)
                status = pc_no_memory(err);
            else if (name)
                status = passes[pass](out, name, err);
            pc_arena_free(&work);
        }
    return status;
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
