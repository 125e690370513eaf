#include "commands/command.h"
#include "protocols/experiment/node.h"
#include "protocols/experiment/presets.h"

static const pc_option options[] = {{"models", NULL, "list the built-in models"}, {NULL}};

static percept_status list_presets(const pc_args *args, pc_arena *arena, percept_error *err) {
    pc_text *text = pc_text_in(arena);
    if (!text)
        return pc_no_memory(err);
    for (const pc_document *preset = pc_flag_value(args, "models") ? pc_models : pc_presets; preset->name; preset++) {
        pc_node *root;
        if (pc_yaml_read(preset->text, preset->name, true, NULL, arena, &root, err))
            return pc_failed(err);
        const pc_node *title = pc_node_child(root, "title");
        pc_text_printf(text, "%-24s%s\n", preset->name, title ? title->text : "");
    }
    return pc_print(args, text, err);
}

const pc_command pc_list_command = {
    .name = "list",
    .summary = "list the built-in experiments",
    .usage = "[--models]",
    .description = "Lists the built-in experiments or models, a line each.",
    .examples = "percept list\npercept list --models",
    .options = options,
    .run = list_presets,
};
