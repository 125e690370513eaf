#include <string.h>

#include "commands/command.h"
#include "core/files/npy.h"
#include "protocols/storage/saved.h"
#include "results/tables/sheet.h"
#include "stimuli/sources/manifest.h"

static percept_status describe(const pc_args *args, pc_arena *arena, percept_error *err) {
    pc_saved saved;
    if (pc_saved_open(args->words.values[0], arena, &saved, err))
        return pc_failed(err);
    pc_sheet arrays = {.arena = arena};
    pc_sheet_header(&arrays, "array,type,shape");
    pc_text text = {0};
    for (const pc_array *array = saved.arrays.items; array < saved.arrays.items + saved.arrays.count; array++) {
        for (int i = 0; i < array->rank; i++)
            pc_text_printf(&text, "%s%d", i ? " x " : "", array->extents[i]);
        pc_sheet_text(&arrays, array->name);
        pc_sheet_text(&arrays, array->doubles ? "float64" : "float32");
        pc_sheet_text(&arrays, pc_text_keep(&text, arena));
    }
    pc_text_printf(&text, "format: %d\n%s\n", saved.format, saved.description);
    pc_sheet_aligned(&arrays, &text);
    return pc_print(args, &text, err);
}

static percept_status export_array(const pc_array *array, const char *folder, pc_arena *arena, percept_error *err) {
    const char *path = pc_arena_printf(arena, "%s/%s.npy", folder, array->name);
    pc_text *values = pc_text_in(arena);
    if (values)
        pc_array_pack(array, values);
    if (!path || !values || values->failed)
        return pc_no_memory(err);
    size_t extents[PC_COUNT(array->extents)];
    for (int i = 0; i < array->rank; i++)
        extents[i] = array->extents[i];
    return pc_npy_write(path, array->doubles ? PC_FLOAT64 : PC_FLOAT32, array->rank, extents, values->data, err);
}

static const char *array_file(const void *arrays, int index, pc_arena *work) {
    return pc_arena_printf(work, "%s.npy", ((const pc_arrays *)arrays)->items[index].name);
}

static percept_status export_arrays(const pc_args *args, pc_arena *arena, percept_error *err) {
    pc_saved saved;
    pc_ledger out;
    if (pc_saved_open(args->words.values[0], arena, &saved, err) || pc_claim_folder(args, arena, &out, err) ||
        pc_make_way(&out, (pc_outputs){.name = array_file, .context = &saved.arrays, .count = saved.arrays.count}, err))
        return pc_failed(err);
    const char *folder = out.folder;
    for (int i = 0; i < saved.arrays.count; i++)
        if (export_array(&saved.arrays.items[i], folder, arena, err))
            return pc_failed(err);
    pc_text text = {0};
    pc_text_printf(&text, "Wrote %d arrays to %s\n", saved.arrays.count, folder);
    return pc_print(args, &text, err);
}

typedef struct {
    int network, location, seed, encoding;
    double gamma;
} answer_settings;

static const pc_param answer_params[] = {
    {"network", PC_INT, offsetof(answer_settings, network), "1", 1, PC_MAX_NETWORKS, "",
     "which of its networks answers"},
    {"location", PC_INT, offsetof(answer_settings, location), "1", 1, PC_MAX_CONDITIONS, "",
     "for energy channels, the one that is cued"},
    {"seed", PC_INT, offsetof(answer_settings, seed), "1", 0, 2147483647, "", "for a learner whose units are random"},
    {"encoding", PC_CHOICE, offsetof(answer_settings, encoding), "linear", 0, 0, PC_ENCODINGS,
     "of images that no manifest beside them describes"},
    {"gamma", PC_REAL, offsetof(answer_settings, gamma), "2.2", 0.1, 10, "", "the exponent of the gamma encoding"},
    {NULL}};

static percept_status answer_image(const pc_saved *saved, const answer_settings *settings, const char *path,
                                   const pc_display *display, pc_arena *work, int *answer, percept_error *err) {
    const pc_shape wanted = saved->source.shape;
    float *values, *image = PC_NEW(work, float, pc_shape_size(wanted));
    pc_shape shape;
    if (!image)
        return pc_no_memory(err);
    if (pc_image_read(path, display, work, &shape, &values, err))
        return pc_failed(err);
    if (shape.rows != wanted.rows || shape.columns != wanted.columns)
        return pc_refuse(err, "%s: is %d wide and %d high, but the observer learnt on images %d wide and %d high", path,
                         shape.columns, shape.rows, wanted.columns, wanted.rows);
    pc_image_convert(values, shape, wanted.channels, image);
    pc_rng rng = pc_rng_stream(settings->seed, pc_hash(PC_HASH_START, image, pc_shape_size(wanted) * sizeof *image), 0,
                               "answer");
    return pc_saved_answer(saved, image, settings->network - 1, settings->location - 1, &rng, work, answer, err);
}

static percept_status answer_images(const pc_args *args, pc_arena *arena, percept_error *err) {
    const pc_names paths = {args->words.values + 1, args->words.count - 1};
    answer_settings settings;
    pc_saved saved;
    if (pc_flag_settings(args, &settings, arena, err) || pc_saved_open(args->words.values[0], arena, &saved, err))
        return pc_failed(err);
    if (settings.network > saved.networks)
        return pc_refuse(err, "--network is %d, but the observer has only %d", settings.network, saved.networks);
    if (settings.location > saved.stage.layout.locations)
        return pc_refuse(err, "--location is %d, but the observer has channels for only %d", settings.location,
                         saved.stage.layout.locations);
    const pc_source *source = &saved.source;
    const int encoding =
        pc_flag_value(args, "gamma") && !pc_flag_value(args, "encoding") ? PC_GAMMA : settings.encoding;
    pc_display *displays;
    if (pc_displays_recall(
            paths,
            (pc_display){.encoding = encoding, .gamma = settings.gamma, .black = source->black, .white = source->white},
            arena, &displays, err))
        return pc_failed(err);
    pc_sheet answers = {.arena = arena};
    pc_sheet_header(&answers, "file,answer,label");
    for (int i = 0, answer = 0; i < paths.count; i++) {
        pc_arena work = {0};
        const percept_status status =
            answer_image(&saved, &settings, paths.values[i], &displays[i], &work, &answer, err);
        pc_arena_free(&work);
        if (status)
            return status;
        pc_sheet_text(&answers, paths.values[i]);
        pc_sheet_number(&answers, answer, 9);
        pc_sheet_text(&answers,
                      answer < source->labels.count ? source->labels.values[answer] : answers.cells[answers.count - 1]);
    }
    pc_text text = {0};
    pc_sheet_csv(&answers, &text);
    return pc_print(args, &text, err);
}

static const pc_option export_options[] = {
    {"out", "DIR", "the folder to write"}, {"force", NULL, "write into a folder that is not empty"}, {NULL}};

#define SAVE_ONE "percept run specificity --observers 1 --save-observers --out runs/kept\n"
#define SAVED_ONE "runs/kept/saved/observer-1.percept"

static const pc_command describe_kind = {
    .name = "describe",
    .summary = "where it came from, its settings and its arrays",
    .usage = "FILE",
    .description = "Prints where a saved observer came from, its settings, and the names and shapes of its arrays.",
    .examples = SAVE_ONE "percept model describe " SAVED_ONE,
    .min_words = 1,
    .max_words = 1,
    .run = describe,
};

static const pc_command export_kind = {
    .name = "export",
    .summary = "write its weights as .npy files",
    .usage = "FILE --out DIR",
    .description = "Writes each of a saved observer's arrays as a .npy file.",
    .examples = SAVE_ONE "percept model export " SAVED_ONE " --out weights",
    .options = export_options,
    .min_words = 1,
    .max_words = 1,
    .run = export_arrays,
};

static const pc_command answer_kind = {
    .name = "answer",
    .summary = "give its answer to each image, as CSV",
    .usage = "FILE IMAGE.png...",
    .description = "Prints a saved observer's answer to each image, as CSV. The images must be of the size that it "
                   "learnt on. No noise is added.",
    .examples = SAVE_ONE "percept stimuli vernier --out measurements\npercept model answer " SAVED_ONE
                         " measurements/vernier-*.png",
    .params = answer_params,
    .min_words = 2,
    .max_words = -1,
    .run = answer_images,
};

const pc_command pc_model_command = {
    .name = "model",
    .summary = "use a saved observer",
    .usage = "describe|export|answer FILE ...",
    .description = "Uses an observer that 'percept run --save-observers' kept.",
    .examples = SAVE_ONE "percept model describe " SAVED_ONE,
    .kinds = (const pc_command *const[]){&describe_kind, &export_kind, &answer_kind, NULL},
};
