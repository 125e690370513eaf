#include "commands/command.h"
#include "protocols/experiment/presets.h"
#include "protocols/experiment/reference.h"

static const pc_option options[] = {{"keys", NULL, "print every key of an experiment file, as Markdown"}, {NULL}};

static percept_status show(const pc_args *args, pc_arena *arena, percept_error *err) {
    (void)arena;
    pc_text text = {0};
    const pc_document *preset;
    if ((pc_flag_value(args, "keys") != NULL) == args->words.count)
        return pc_refuse(err, "name one preset ('percept list' gives them), or give --keys");
    if (args->words.count == 0)
        pc_reference_write(&text);
    else if (pc_preset_find(pc_models, "model", args->words.values[0], &preset, err) &&
             pc_preset_find(pc_presets, "preset", args->words.values[0], &preset, err))
        return pc_failed(err);
    else
        pc_text_add(&text, preset->text);
    return pc_print(args, &text, err);
}

const pc_command pc_show_command = {
    .name = "show",
    .summary = "print a built-in experiment or model, to read or to copy",
    .usage = "PRESET | MODEL | --keys",
    .description = "Prints a built-in experiment's or model's commented YAML. Save it to a file, edit it and run it.",
    .examples = "percept show specificity\npercept show --keys",
    .options = options,
    .max_words = 1,
    .run = show,
};
