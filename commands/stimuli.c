/* percept stimuli: writes a stimulus set. */
#include <limits.h>
#include <math.h>

#include "commands/command.h"
#include "core/numerics.h"
#include "results/plots/montage.h"
#include "results/tables/import.h"
#include "stimuli/sets/image.h"

/* Shows the file as it was written. */
static percept_status add_to_sheet(const pc_set *set, const char *folder, int index, pc_figure *sheet,
                                   percept_error *err) {
    pc_set_item item;
    if (pc_set_item_at(set, index, &item, err))
        return pc_failed(err);
    const pc_display range = pc_set_display(set, &item),
                     codes = {.encoding = PC_LINEAR, .gamma = 1, .black = range.black, .white = range.white};
    const char *path = pc_arena_printf(sheet->arena, "%s/%s", folder, item.file);
    pc_arena scratch = {0};
    pc_shape shape;
    float *values;
    const percept_status status =
        path ? pc_image_read(path, &codes, &scratch, &shape, &values, err) : pc_no_memory(err);
    if (!status) {
        pc_text caption = {0};
        pc_set_caption(set, &item, &caption);
        pc_montage_add(sheet, pc_text_keep(&caption, sheet->arena),
                       (pc_picture){.shape = shape, .values = values, .low = range.black, .high = range.white});
    }
    pc_arena_free(&scratch);
    return status;
}

/* Every file of a small set; of a larger one, the first repeat of combinations spread evenly through it. */
static percept_status write_sheet(const pc_set *set, const char *folder, pc_arena *arena, percept_error *err) {
    enum { MOST = 64 };
    const int step = set->count <= MOST ? 1 : set->settings.repeats, choices = set->count / step;
    const int shown = choices < MOST ? choices : MOST;
    pc_figure sheet = {.arena = arena};
    pc_montage_fit(&sheet, set->largest, (int)ceil(sqrt(shown)));
    for (int i = 0; i < shown; i++)
        if (add_to_sheet(set, folder, (int)((long long)i * choices / shown) * step, &sheet, err))
            return pc_failed(err);
    return pc_figure_write_png(&sheet, pc_arena_printf(arena, "%s/" PC_CONTACT_SHEET, folder), err);
}

static void warn_of_mixed_conditions(const pc_args *args, const pc_set *set) {
    for (int i = 0; i < set->list_count; i++)
        if (set->mixed >> i & 1)
            pc_note(args,
                    "warning: the values of --%s share each condition of the manifest, so an experiment that reads it "
                    "mixes them; to keep them apart, give it a condition_column",
                    set->kind->params[i].name);
}

static void warn(const pc_args *args, const pc_set *set) {
    const pc_set_settings *s = &set->settings;
    if (set->aliased) {
        const bool sound = set->kind == &pc_set_sweeps, degrees = s->pixels_per_degree > 0;
        pc_note(args,
                "warning: %d of the files have a frequency at or above the Nyquist limit of %.6g %s, and may alias",
                set->aliased,
                0.5 * (sound     ? s->rate
                       : degrees ? s->pixels_per_degree
                                 : 1),
                sound     ? "Hz"
                : degrees ? "cycles per degree"
                          : "cycles per pixel");
    }
    if (set->cropped)
        pc_note(args, "warning: in %d of the files the stimulus %s cut off by the edge; use a larger %s", set->cropped,
                set->kind == &pc_set_shapes ? "can be" : "is",
                set->kind == &pc_set_shapes ? "--resolution" : "--width or --height, which are always in pixels");
    if (set->outside)
        pc_note(args,
                "warning: in %d of the files %s wholly outside the image, and is not seen; check --x and --y, which "
                "are in %s",
                set->outside, set->kind == &pc_set_vernier ? "a patch is" : "the stimulus is",
                s->pixels_per_degree ? "degrees" : "pixels");
    warn_of_mixed_conditions(args, set);
    if (s->deep && !s->npy && set->kind != &pc_set_sweeps && set->largest.channels == 1)
        pc_note(args, "warning: PsychoPy shows 16-bit grey PNGs as white; for it, use --bits 8 with --dither");
    if (set->clipped > 0 && !s->fit)
        pc_note(args,
                "warning: %.3g %% of pixels were clipped to black or white; --fit scales the set to the display's "
                "range, and --format npy keeps every value",
                100 * set->clipped);
    if (!s->npy && !s->deep && !s->dither && set->faintest * set->contrast_scale * 255 < 3)
        pc_note(args, "warning: the faintest pattern spans only a few 8-bit steps; use --dither or --bits 16");
}

static percept_status report(const pc_args *args, const pc_set *set, const char *folder, percept_error *err) {
    pc_text text = {0};
    pc_text_printf(&text, "Wrote %d .%s file%s and manifest.csv to %s\n", set->count, set->ending,
                   set->count == 1 ? "" : "s", folder);
    if (set->settings.pixels_per_degree)
        pc_text_printf(&text, "Lengths are in degrees, at %.5g pixels per degree\n", set->settings.pixels_per_degree);
    if (set->contrast_scale < 1)
        pc_text_printf(&text,
                       "Pattern and noise were scaled by %.4g to fit the display; %.2g %% of pixels were clipped\n",
                       set->contrast_scale, 100 * set->clipped);
    warn(args, set);
    return pc_print(args, &text, err);
}

typedef struct {
    const pc_set *set;
    bool with_conditions;
} outputs;

enum { OTHER_FILES = 3 };

/* The manifest goes first, since it would misdescribe the files from then on. */
static const char *output_name(const void *context, int index, pc_arena *work) {
    const outputs *all = context;
    const pc_set *set = all->set;
    const char *const others[OTHER_FILES] = {"manifest.csv", all->with_conditions ? PC_CONDITIONS_FILE : NULL,
                                             set->kind == &pc_set_sweeps ? NULL : PC_CONTACT_SHEET};
    if (index < OTHER_FILES)
        return others[index];
    pc_set_item item;
    percept_error checked_by_the_plan;
    pc_set_item_at(set, index - OTHER_FILES, &item, &checked_by_the_plan);
    return pc_arena_strdup(work, item.file);
}

/* The array "stimuli" has the exact values, as --format npy writes them. */
static percept_status draw_in_memory(const pc_args *args, const pc_set *set, percept_error *err) {
    const double most_values = 1 << 29;
    const pc_shape shape = set->largest;
    const bool is_sound = set->kind == &pc_set_sweeps;
    if ((double)set->count * (double)pc_shape_size(shape) > most_values)
        return pc_refuse(err, "these stimuli are over the limit of 2 GiB in memory; write them to a folder with --out");
    const size_t extents[] = {set->count, is_sound ? shape.columns : shape.rows, shape.columns, shape.channels};
    float *values = pc_sink_add_array(args->host->memory, "stimuli", extents,
                                      is_sound             ? 2
                                      : shape.channels > 1 ? 4
                                                           : 3);
    if (!values)
        return pc_no_memory(err);
    pc_text manifest = {0};
    const bool failed =
        pc_set_draw(set, values, &manifest, err) ||
        pc_import_table((pc_document){"manifest.csv", manifest.data}, "manifest.csv", args->host->memory, err);
    pc_text_free(&manifest);
    warn(args, set);
    return failed ? pc_failed(err) : PERCEPT_OK;
}

static percept_status run(const pc_args *args, pc_arena *arena, percept_error *err) {
    static const pc_set_kind *const set_kinds[] = {&pc_set_vernier, &pc_set_gabor, &pc_set_shapes, &pc_set_sweeps};
    const pc_set_kind *const *kind = set_kinds;
    while ((*kind)->params != args->command->params)
        kind++;
    pc_set_settings settings = {.seed = 1};
    if (pc_flag_settings(args, &settings, arena, err) || pc_flag_int(args, "seed", 0, INT_MAX, &settings.seed, err) ||
        pc_flag_int(args, "threads", 1, PC_MAX_THREADS, &settings.threads, err))
        return pc_failed(err);
    for (int i = 0; i < PC_SET_VALUES && (*kind)->params[i].name; i++)
        settings.lists[i].given = pc_flag_value(args, (*kind)->params[i].name) != NULL;
    pc_set set;
    pc_ledger out;
    const bool in_memory = args->host->memory && !pc_flag_value(args, "out");
    static const char *const for_files[] = {"format", "bits", "encoding", "gamma", "dither", "fit"};
    for (int i = 0; in_memory && i < PC_COUNT(for_files); i++)
        if (pc_flag_value(args, for_files[i]))
            return pc_refuse(err, "--%s is for files; stimuli in memory have their exact values", for_files[i]);
    settings.npy |= in_memory;
    if (pc_set_plan(*kind, &settings, arena, &set, err))
        return pc_failed(err);
    if (in_memory)
        return draw_in_memory(args, &set, err);
    if (pc_claim_folder(args, arena, &out, err))
        return pc_failed(err);
    percept_error taken;
    const outputs all = {.set = &set, .with_conditions = !pc_ledger_check(&out, PC_CONDITIONS_FILE, &taken)};
    if (!all.with_conditions)
        pc_note(args, "warning: " PC_CONDITIONS_FILE " is not Percept's, so it is left as it is");
    if (pc_make_way(&out, (pc_outputs){.name = output_name, .context = &all, .count = OTHER_FILES + set.count}, err) ||
        pc_set_write(&set, out.folder, all.with_conditions, err) ||
        (*kind != &pc_set_sweeps && write_sheet(&set, out.folder, arena, err)) || pc_ledger_tidy(out.folder, err))
        return pc_failed(err);
    return report(args, &set, out.folder, err);
}

#define USAGE "--out DIR [OPTION]..."
#define LISTS "A LIST is numbers and ranges, such as 1,2,4 or 0..1:0.25; the set has every combination. "
#define UNITS                                                                                                          \
    "Lengths are in pixels, or in degrees once the screen is described; the defaults below are always in pixels."

static const pc_command vernier = {
    .name = "vernier",
    .summary = "pairs of Gabor patches with an offset between them",
    .usage = USAGE,
    .description =
        "Writes Vernier pairs; by default, the dual-learning model's ten offsets in both directions. " LISTS UNITS,
    .examples = "percept stimuli vernier --out vernier\n"
                "percept stimuli vernier --out fine --angle 0 --offset -0.5..0.5:0.1 --bits 16\n"
                "percept stimuli vernier --out noisy --noise 0.6 --repeats 50 --fit",
    .params = pc_set_vernier_params,
    .run = run};

static const pc_command gabor = {
    .name = "gabor",
    .summary = "single Gabor patches",
    .usage = USAGE,
    .description = "Writes Gabor patches; by default, twelve orientations. " LISTS UNITS,
    .examples = "percept stimuli gabor --out tilts --angle 45 --tilt -4,-2,2,4 --noise 0.05 --repeats 20\n"
                "percept stimuli gabor --out lab --pixels-per-degree 40 --frequency 2,4 --sigma 0.5 --gamma 2.2",
    .params = pc_set_gabor_params,
    .run = run};

static const pc_command shapes = {
    .name = "shapes",
    .summary = "coloured squares, circles, bars and triangles",
    .usage = USAGE,
    .description = "Writes coloured shapes; by default, the 64 of the categorical-perception study. " LISTS UNITS,
    .examples = "percept stimuli shapes --out shapes\n"
                "percept stimuli shapes --out large --resolution 128 --size 40,80 --jitter 10 --repeats 5",
    .params = pc_set_shapes_params,
    .run = run};

static const pc_command sweeps = {
    .name = "sweeps",
    .summary = "frequency sweeps, as WAV",
    .usage = USAGE,
    .description = "Writes frequency sweeps; by default, the six of the passive-exposure study. " LISTS,
    .examples = "percept stimuli sweeps --out sweeps\n"
                "percept stimuli sweeps --out octave --from-hz 500 --to-hz 1000 --span -1,1 --glide logarithmic",
    .params = pc_set_sweeps_params,
    .run = run};

const pc_command pc_stimuli_command = {
    .name = "stimuli",
    .summary = "write a set of images or sounds, with a manifest",
    .usage = "vernier|gabor|shapes|sweeps " USAGE,
    .options = (const pc_option[]){{"out", "DIR", "the folder to write"},
                                   {"force", NULL, "write into a folder that is not empty"},
                                   {"seed", "S", "for noise, jitter and dithering (default 1)"},
                                   {"threads", "T", "threads to use (default: all cores)"},
                                   {NULL}},
    .kinds = (const pc_command *const[]){&vernier, &gabor, &shapes, &sweeps, NULL}};
