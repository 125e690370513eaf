/* A command's --help, from its declarations. */
#include <string.h>

#include "commands/command.h"

enum { PAGE_WIDTH = 100, HELP_COLUMN = 28 };

/* Appends words from `column` on, breaking lines to fit the page and indenting the later ones. */
static void wrap(pc_text *text, const char *words, int column, int indent) {
    for (bool first = true; *words;) {
        const int length = (int)strcspn(words, " \n");
        if (!first && column + 1 + length > PAGE_WIDTH) {
            pc_text_printf(text, "\n%*s", indent, "");
            column = indent;
            first = true;
        }
        pc_text_printf(text, "%s%.*s", first ? "" : " ", length, words);
        column += length + !first;
        first = words[length] == '\n';
        if (first) {
            pc_text_printf(text, "\n%*s", indent, "");
            column = indent;
        }
        words += length + (words[length] != '\0');
    }
    pc_text_add(text, "\n");
}

static void add_entry(pc_text *text, const char *dashes, const char *name, const char *value, const char *help) {
    const size_t start = text->length;
    pc_text_printf(text, "  %s%s %s", dashes, name, value ? value : "");
    const int used = (int)(text->length - start);
    if (used < HELP_COLUMN - 1)
        pc_text_printf(text, "%*s", HELP_COLUMN - used, "");
    else
        pc_text_printf(text, "\n%*s", HELP_COLUMN, "");
    wrap(text, help, HELP_COLUMN, HELP_COLUMN);
}

const char *pc_param_help(const pc_param *param, pc_text *help) {
    static const char *const placeholders[] = {
        [PC_INT] = "N",     [PC_REAL] = "X",     [PC_BOOL] = NULL,      [PC_CHOICE] = "WORD",
        [PC_TEXT] = "TEXT", [PC_REALS] = "LIST", [PC_NAMES] = "NAME,.."};
    pc_text_add(help, param->help);
    if (param->kind != PC_BOOL) {
        pc_text_add(help, " (");
        pc_param_accepts(param, help);
        pc_text_printf(help, "%s%s)", *param->fallback ? "; default " : "", param->fallback);
    }
    return placeholders[param->kind];
}

static void add_param(pc_text *text, const pc_param *param) {
    char name[PC_FLAG_NAME_SIZE];
    pc_text help = {0};
    const char *value = pc_param_help(param, &help);
    add_entry(text, "--", pc_flag_name(param->name, name), value, pc_text_string(&help));
    text->failed |= help.failed;
    pc_text_free(&help);
}

static void add_options(pc_text *text, const pc_command *command) {
    for (const pc_option *option = command->options; option && option->name; option++)
        add_entry(text, "--", option->name, option->value, option->help);
    for (const pc_param *param = command->params; param && param->name; param++)
        add_param(text, param);
}

void pc_help(const pc_command *command, const pc_command *parent, pc_text *text) {
    const size_t start = text->length;
    pc_text_printf(text, "usage: percept %s%s%s ", parent ? parent->name : "", parent ? " " : "", command->name);
    const int indent = (int)(text->length - start);
    wrap(text, command->usage, indent, indent);
    pc_text_add(text, "\n");
    wrap(text, command->description ? command->description : command->summary, 0, 0);
    if (command->kinds)
        pc_text_add(text, "\nkinds, each with its own --help:\n");
    for (const pc_command *const *kind = command->kinds; kind && *kind; kind++)
        add_entry(text, "", (*kind)->name, NULL, (*kind)->summary);
    pc_text_add(text, "\noptions:\n");
    if (parent)
        add_options(text, parent);
    add_options(text, command);
    add_entry(text, "--", "help", NULL, "show this help");
    if (command->examples)
        pc_text_add(text, "\nexamples:\n");
    for (const char *line = command->examples; line && *line;) {
        const int length = (int)strcspn(line, "\n");
        pc_text_printf(text, "  %.*s\n", length, line);
        line += length + (line[length] != '\0');
    }
}
