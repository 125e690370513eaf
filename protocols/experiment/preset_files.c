/* Finding an experiment or a model by its name or path. */
#include <string.h>

#include "core/files/encoding.h"
#include "core/files/file.h"
#include "core/suggest.h"
#include "protocols/experiment/node.h"
#include "protocols/experiment/presets.h"

percept_status pc_preset_find(const pc_document *among, const char *what, const char *name, const pc_document **preset,
                              percept_error *err) {
    pc_suggestion suggestion = {.given = name};
    for (*preset = among; (*preset)->name; ++*preset) {
        if (!strcmp((*preset)->name, name))
            return PERCEPT_OK;
        pc_suggest(&suggestion, (*preset)->name);
    }
    return pc_refuse_unknown(&suggestion, what, err);
}

static percept_status read_text(const char *path, pc_arena *arena, const char **text, percept_error *err) {
    pc_text contents = {0};
    int guessed_line;
    const bool failed =
        pc_file_read(path, PC_MAX_YAML_BYTES, &contents, err) || pc_decode(&contents, path, NULL, &guessed_line, err);
    *text = pc_text_keep(&contents, arena);
    return failed ? pc_failed(err) : *text ? PERCEPT_OK : pc_no_memory(err);
}

percept_status pc_document_read(const pc_document *among, const char *what, pc_document document, pc_arena *arena,
                                const char **text, const char **folder, percept_error *err) {
    const char *source = document.name;
    *folder = NULL;
    if ((*text = document.text))
        return PERCEPT_OK;
    const bool exists = pc_file_exists(source), is_file = exists && !pc_is_folder(source);
    const pc_document *preset;
    if (!is_file && !pc_preset_find(among, what, source, &preset, err)) {
        *text = preset->text;
        return PERCEPT_OK;
    }
    if (exists && !is_file)
        return pc_refuse(err, "%s: is a folder; to repeat a run, name the experiment.yaml in it", source);
    if (!is_file && !strpbrk(source, "./") && strcmp(source, "-") != 0)
        return pc_failed(err);
    *folder = pc_file_folder(source, arena);
    return *folder ? read_text(source, arena, text, err) : pc_no_memory(err);
}
