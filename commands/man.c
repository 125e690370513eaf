/* The man page, from the same declarations as --help. */
#include <string.h>

#include "commands/command.h"

static void add_text(pc_text *page, const char *text) {
    for (const char *at = text; *at; at++) {
        if ((at == text || at[-1] == '\n') && strchr(".'", *at))
            pc_text_add(page, "\\&");
        if (strchr("\\-", *at))
            pc_text_add(page, *at == '-' ? "\\-" : "\\e");
        else
            pc_text_bytes(page, at, 1);
    }
    pc_text_add(page, "\n");
}

static void add_options(pc_text *page, const pc_command *command) {
    for (const pc_option *option = command->options; option && option->name; option++) {
        pc_text_printf(page, ".TP\n.B \\-\\-%s %s\n", option->name, option->value ? option->value : "");
        add_text(page, option->help);
    }
    for (const pc_param *param = command->params; param && param->name; param++) {
        char name[PC_FLAG_NAME_SIZE];
        pc_text help = {0};
        const char *value = pc_param_help(param, &help);
        pc_text_printf(page, ".TP\n.B \\-\\-%s %s\n", pc_flag_name(param->name, name), value ? value : "");
        add_text(page, pc_text_string(&help));
        page->failed |= help.failed;
        pc_text_free(&help);
    }
}

static void add_command(pc_text *page, const pc_command *command, const pc_command *parent) {
    pc_text_printf(page, ".SS percept %s%s%s\n", parent ? parent->name : "", parent ? " " : "", command->name);
    if (*command->usage) {
        pc_text_add(page, ".B\n");
        add_text(page, command->usage);
        pc_text_add(page, ".PP\n");
    }
    add_text(page, command->description ? command->description : command->summary);
    add_options(page, command);
    if (command->examples && !command->kinds) {
        pc_text_add(page, ".PP\n.EX\n");
        add_text(page, command->examples);
        pc_text_add(page, ".EE\n");
    }
    for (const pc_command *const *kind = command->kinds; kind && *kind; kind++)
        add_command(page, *kind, command);
}

void pc_man_page(const pc_command *const *commands, pc_text *text) {
    pc_text_printf(
        text,
        ".TH PERCEPT 1 \"\" \"Percept %s\"\n.ad l\n.SH NAME\npercept \\- simulated observers, stimulus sets and "
        "psychometric thresholds\n.SH SYNOPSIS\n.B percept\n.I COMMAND\n\\&...\n.SH COMMANDS\n",
        percept_version());
    for (; *commands; commands++)
        add_command(text, *commands, NULL);
    pc_text_add(text, ".SH ENVIRONMENT\n.TP\n.B OMP_NUM_THREADS\nThe default number of threads.\n"
                      ".TP\n.B PERCEPT_ISA\nbaseline or avx2, to use narrower kernels than the processor allows.\n"
                      ".SH EXIT STATUS\n0 when done, 2 for bad usage or input, and 1 for anything else.\n"
                      ".SH SEE ALSO\nThe manual, in share/doc/percept/docs under the installation's prefix.\n");
}
