/* The percept command: picks a subcommand, runs it and turns its status into an exit status. */
#include <signal.h>
#include <string.h>

#include "cli/command.h"
#include "core/numerics.h"
#include "core/suggest.h"

extern const cli_command cmd_list, cmd_show, cmd_run, cmd_merge, cmd_report, cmd_model, cmd_stimuli, cmd_features,
    cmd_fit, cmd_curve, cmd_score, cmd_tune;
static const cli_command *const commands[] = {&cmd_list,  &cmd_show,  &cmd_run,   &cmd_merge,   &cmd_report,
                                              &cmd_score, &cmd_tune,  &cmd_model, &cmd_stimuli, &cmd_features,
                                              &cmd_fit,   &cmd_curve, NULL};

static percept_status print_overview(percept_error *err) {
    pc_text text = {0};
    pc_text_add(&text, "usage: percept COMMAND ...\n\n"
                       "Simulated observers, stimulus sets and psychometric thresholds for perceptual learning.\n\n"
                       "commands:\n");
    for (const cli_command *const *command = commands; *command; command++)
        pc_text_printf(&text, "  %-10s%s\n", (*command)->name, (*command)->summary);
    pc_text_add(&text, "\n'percept COMMAND --help' gives a command's options and examples.\n"
                       "'percept --man' prints the man page, and 'percept --version' the version.\n");
    return cli_print(&text, err);
}

static percept_status run_command(const cli_command *command, pc_names line, pc_arena *arena, percept_error *err) {
    cli_args args;
    if (cli_parse(command, line, arena, &args, err))
        return pc_failed(err);
    if (!args.wants_help)
        return args.command->run(&args, arena, err);
    pc_text text = {0};
    cli_help(args.command, args.parent, &text);
    return cli_print(&text, err);
}

static percept_status dispatch(pc_names line, pc_arena *arena, percept_error *err) {
    if (line.count == 0)
        return pc_refuse(err, "a command is needed; 'percept --help' lists them");
    const char *word = line.values[0];
    if (!strcmp(word, "--help") || !strcmp(word, "-h") || !strcmp(word, "help"))
        return print_overview(err);
    if (!strcmp(word, "--man")) {
        pc_text text = {0};
        cli_man_page(commands, &text);
        return cli_print(&text, err);
    }
    if (!strcmp(word, "--version")) {
        pc_text text = {0};
        pc_text_printf(&text, "percept %s\n", percept_version());
        return cli_print(&text, err);
    }
    pc_suggestion suggestion = {.given = word};
    for (const cli_command *const *command = commands; *command; command++) {
        if (!strcmp((*command)->name, word))
            return run_command(*command, line, arena, err);
        pc_suggest(&suggestion, (*command)->name);
    }
    return pc_refuse_unknown(&suggestion, "command", err);
}

int main(int argc, char **argv) {
    signal(SIGXFSZ, SIG_IGN); /* a file-size limit should fail a write, not end the process */
    pc_numerics_prepare();
    pc_arena arena = {0};
    percept_error err = {0};
    const percept_status status = dispatch((pc_names){(const char *const *)argv + 1, argc - 1}, &arena, &err);
    if (status && *err.message) /* ranks other than the first fail silently */
        cli_note("percept: %s", err.message);
    pc_arena_free(&arena);
    return status == PERCEPT_OK ? 0 : status == PERCEPT_BAD_INPUT ? 2 : 1;
}
