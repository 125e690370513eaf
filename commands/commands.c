#include "commands/commands.h"

#include <string.h>

#include "core/suggest.h"

extern const pc_command pc_list_command, pc_show_command, pc_run_command, pc_merge_command, pc_report_command,
    pc_score_command, pc_tune_command, pc_model_command, pc_stimuli_command, pc_features_command, pc_fit_command,
    pc_curve_command;

const pc_command *const pc_commands[] = {&pc_list_command,
                                         &pc_show_command,
                                         &pc_run_command,
                                         &pc_merge_command,
                                         &pc_report_command,
                                         &pc_score_command,
                                         &pc_tune_command,
                                         &pc_model_command,
                                         &pc_stimuli_command,
                                         &pc_features_command,
                                         &pc_fit_command,
                                         &pc_curve_command,
                                         NULL};

static void add_overview(pc_text *text) {
    pc_text_add(text, "usage: percept COMMAND ...\n\n"
                      "Simulated observers, stimulus sets and psychometric thresholds for perceptual learning.\n\n"
                      "commands:\n");
    for (const pc_command *const *command = pc_commands; *command; command++)
        pc_text_printf(text, "  %-10s%s\n", (*command)->name, (*command)->summary);
    pc_text_add(text, "\n'percept COMMAND --help' gives a command's options and examples.\n"
                      "'percept --man' prints the man page, and 'percept --version' the version.\n");
}

/* Appends nothing unless the word asks about the program as a whole. */
static void describe_program(const char *word, pc_text *text) {
    if (!strcmp(word, "--help") || !strcmp(word, "-h") || !strcmp(word, "help"))
        add_overview(text);
    else if (!strcmp(word, "--man"))
        pc_man_page(pc_commands, text);
    else if (!strcmp(word, "--version"))
        pc_text_printf(text, "percept %s\n", percept_version());
}

/* A bad --threads is for the command to refuse. */
static percept_status reserve_memory(const pc_args *args, percept_error *err) {
    int threads = 0;
    const bool computes = args->command != &pc_list_command && args->command != &pc_show_command;
    if (!computes || pc_flag_int(args, "threads", 1, PC_MAX_THREADS, &threads, err))
        return PERCEPT_OK;
    return pc_numerics_reserve(threads, err);
}

static percept_status run_command(const pc_command *command, pc_names line, const pc_host *host, pc_arena *arena,
                                  percept_error *err) {
    pc_args args;
    if (pc_args_parse(command, line, arena, &args, err))
        return pc_failed(err);
    args.host = host;
    if (host->folder)
        *host->folder = pc_flag_value(&args, "out");
    if (!args.wants_help)
        return reserve_memory(&args, err) ? pc_failed(err) : args.command->run(&args, arena, err);
    pc_text text = {0};
    pc_help(args.command, args.parent, &text);
    return pc_print(&args, &text, err);
}

percept_status pc_commands_run(pc_names line, const pc_host *host, pc_arena *arena, percept_error *err) {
    if (line.count == 0)
        return pc_refuse(err, "a command is needed; 'percept --help' lists them");
    pc_numerics_prepare();
    pc_text text = {0};
    describe_program(line.values[0], &text);
    if (text.length || text.failed)
        return pc_print(&(pc_args){.host = host}, &text, err);
    pc_suggestion suggestion = {.given = line.values[0]};
    for (const pc_command *const *command = pc_commands; *command; command++) {
        if (!strcmp((*command)->name, suggestion.given))
            return run_command(*command, line, host, arena, err);
        pc_suggest(&suggestion, (*command)->name);
    }
    return pc_refuse_unknown(&suggestion, "command", err);
}
