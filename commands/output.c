/* Where commands put their results and their notes. */

#include <string.h>

#include "commands/command.h"
#include "protocols/storage/folder.h"

percept_status pc_claim_folder(const pc_args *args, pc_arena *arena, pc_ledger *out, percept_error *err) {
    const char *folder = pc_flag_value(args, "out");
    if (!folder)
        return pc_refuse(err, "--out DIR is needed");
    return pc_folder_claim_for_results(folder, pc_flag_value(args, "force"), arena, out, err);
}

percept_status pc_choose_sink(const pc_args *args, pc_arena *arena, pc_sink **sink, percept_error *err) {
    pc_ledger out;
    *sink = args->host->memory;
    if (!pc_flag_value(args, "out"))
        return PERCEPT_OK;
    if (pc_claim_folder(args, arena, &out, err))
        return pc_failed(err);
    *sink = pc_arena_copy(arena, &(pc_sink){.folder = out.folder}, sizeof **sink);
    return *sink ? PERCEPT_OK : pc_no_memory(err);
}

percept_status pc_make_way(const pc_ledger *out, pc_outputs outputs, percept_error *err) {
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

percept_status pc_print(const pc_args *args, pc_text *text, percept_error *err) {
    const percept_status status = text->failed ? pc_no_memory(err) : args->host->print(args->host->context, text, err);
    pc_text_free(text);
    return status;
}

percept_status pc_print_table(const pc_args *args, const pc_sheet *sheet, const char *name, percept_error *err) {
    if (sheet->arena->failed)
        return pc_no_memory(err);
    if (args->host->memory)
        return pc_sheet_save(sheet, args->host->memory, name, err);
    pc_text text = {0};
    pc_sheet_csv(sheet, &text);
    return pc_print(args, &text, err);
}

static void give_note(const pc_host *host, pc_text *note) {
    const char *lines = note->failed ? "warning: a note was lost for want of memory" : pc_text_string(note);
    const bool is_warning = !strncmp(lines, "warning: ", strlen("warning: "));
    (is_warning ? host->warn : host->note)(host->context, lines);
    pc_text_free(note);
}

void pc_note(const pc_args *args, const char *format, ...) {
    pc_text note = {0};
    va_list values;
    va_start(values, format);
    pc_text_vprintf(&note, format, values);
    va_end(values);
    give_note(args->host, &note);
}

void pc_warn(const pc_host *host, const char *lines) {
    for (size_t length; *lines; lines += length + (lines[length] != '\0')) {
        pc_text note = {0};
        length = strcspn(lines, "\n");
        pc_text_printf(&note, "warning: %.*s", (int)length, lines);
        give_note(host, &note);
    }
}

percept_status pc_show_outcome(const pc_args *args, percept_status status, pc_outcome *outcome, percept_error *err) {
    if (!status) {
        pc_warn(args->host, pc_text_string(&outcome->early_warnings));
        pc_warn(args->host, pc_text_string(&outcome->warnings));
        status = pc_print(args, &outcome->summary, err);
    }
    if (!status && outcome->all_stopped)
        status = pc_fail(err, PERCEPT_FAILED, "no observer reached the end");
    pc_outcome_free(outcome);
    return status;
}
