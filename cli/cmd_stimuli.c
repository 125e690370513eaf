/* percept stimuli: writes a stimulus set. */
#include <limits.h>
#include <math.h>

#include "cli/command.h"
#include "core/numerics.h"
#include "results/plots/montage.h"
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

static void warn_of_mixed_conditions(const pc_set *set) {
    for (int i = 0; i < set->list_count; i++)
        if (set->mixed >> i & 1)
            cli_note("warning: the values of --%s share each condition of the manifest, so an experiment that reads it "
                     "mixes them; to keep them apart, give it a condition_column",
                     set->kind->params[i].name);
}

static void warn(const pc_set *set) {
    const pc_set_settings *s = &set->settings;
    if (set->aliased) {
        const bool sound = set->kind == &pc_set_sweeps, degrees = s->pixels_per_degree > 0;
        cli_note("warning: %d of the files have a frequency at or above the Nyquist limit of %.6g %s, and may alias",
                 set->aliased,
                 0.5 * (sound     ? s->rate
                        : degrees ? s->pixels_per_degree
                                  : 1),
                 sound     ? "Hz"
                 : degrees ? "cycles per degree"
                           : "cycles per pixel");
    }
    if (set->cropped)
        cli_note("warning: in %d of the files the stimulus %s cut off by the edge; use a larger %s", set->cropped,
                 set->kind == &pc_set_shapes ? "can be" : "is",
                 set->kind == &pc_set_shapes ? "--resolution" : "--width or --height, which are always in pixels");
    if (set->outside)
        cli_note("warning: in %d of the files %s wholly outside the image, and is not seen; check --x and --y, which "
                 "are in %s",
                 set->outside, set->kind == &pc_set_vernier ? "a patch is" : "the stimulus is",
                 s->pixels_per_degree ? "degrees" : "pixels");
    warn_of_mixed_conditions(set);
    if (s->deep && !s->npy && set->kind != &pc_set_sweeps && set->largest.channels == 1)
        cli_note("warning: PsychoPy shows 16-bit grey PNGs as white; for it, use --bits 8 with --dither");
    if (set->clipped > 0 && !s->fit)
        cli_note("warning: %.3g %% of pixels were clipped to black or white; --fit scales the set to the display's "
                 "range, and --format npy keeps every value",
                 100 * set->clipped);
    if (!s->npy && !s->deep && !s->dither && set->faintest * set->contrast_scale * 255 < 3)
        cli_note("warning: the faintest pattern spans only a few 8-bit steps; use --dither or --bits 16");
}

static percept_status report(const pc_set *set, const char *folder, percept_error *err) {
    pc_text text = {0};
    pc_text_printf(&text, "Wrote %d .%s file%s and manifest.csv to %s\n", set->count, set->ending,
                   set->count == 1 ? "" : "s", folder);
    if (set->settings.pixels_per_degree)
        pc_text_printf(&text, "Lengths are in degrees, at %.5g pixels per degree\n", set->settings.pixels_per_degree);
    if (set->contrast_scale < 1)
        pc_text_printf(&text,
                       "Pattern and noise were scaled by %.4g to fit the display; %.2g %% of pixels were clipped\n",
                       set->contrast_scale, 100 * set->clipped);
    warn(set);
    return cli_print(&text, err);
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

static percept_status run(const cli_args *args, pc_arena *arena, percept_error *err) {
    static const pc_set_kind *const set_kinds[] = {&pc_set_vernier, &pc_set_gabor, &pc_set_shapes, &pc_set_sweeps};
    const pc_set_kind *const *kind = set_kinds;
    while ((*kind)->params != args->command->params)
        kind++;
    pc_set_settings settings = {.seed = 1};
    if (cli_settings(args, &settings, arena, err) || cli_int(args, "seed", 0, INT_MAX, &settings.seed, err) ||
        cli_int(args, "threads", 1, PC_MAX_THREADS, &settings.threads, err))
        return pc_failed(err);
    for (int i = 0; i < PC_SET_VALUES && (*kind)->params[i].name; i++)
        settings.lists[i].given = cli_value(args, (*kind)->params[i].name) != NULL;
    pc_set set;
    pc_ledger out;
    if (pc_set_plan(*kind, &settings, arena, &set, err) || cli_claim_folder(args, arena, &out, err))
        return pc_failed(err);
    percept_error taken;
    const outputs all = {.set = &set, .with_conditions = !pc_ledger_check(&out, PC_CONDITIONS_FILE, &taken)};
    if (!all.with_conditions)
        cli_note("warning: " PC_CONDITIONS_FILE " is not Percept's, so it is left as it is");
    if (cli_make_way(&out, (cli_outputs){.name = output_name, .context = &all, .count = OTHER_FILES + set.count},
                     err) ||
        pc_set_write(&set, out.folder, all.with_conditions, err) ||
        (*kind != &pc_set_sweeps && write_sheet(&set, out.folder, arena, err)) || pc_ledger_tidy(out.folder, err))
        return pc_failed(err);
    return report(&set, out.folder, err);
}

#define USAGE "--out DIR [OPTION]..."
#define LISTS "A LIST is numbers and ranges, such as 1,2,4 or 0..1:0.25; the set has every combination. "
#define UNITS                                                                                                          \
    "Lengths are in pixels, or in degrees once the screen is described; the defaults below are always in pixels."

static const cli_command vernier = {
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

static const cli_command gabor = {
    .name = "gabor",
    .summary = "single Gabor patches",
    .usage = USAGE,
    .description = "Writes Gabor patches; by default, twelve orientations. " LISTS UNITS,
    .examples = "percept stimuli gabor --out tilts --angle 45 --tilt -4,-2,2,4 --noise 0.05 --repeats 20\n"
                "percept stimuli gabor --out lab --pixels-per-degree 40 --frequency 2,4 --sigma 0.5 --gamma 2.2",
    .params = pc_set_gabor_params,
    .run = run};

static const cli_command shapes = {
    .name = "shapes",
    .summary = "coloured squares, circles, bars and triangles",
    .usage = USAGE,
    .description = "Writes coloured shapes; by default, the 64 of the categorical-perception study. " LISTS UNITS,
    .examples = "percept stimuli shapes --out shapes\n"
                "percept stimuli shapes --out large --resolution 128 --size 40,80 --jitter 10 --repeats 5",
    .params = pc_set_shapes_params,
    .run = run};

static const cli_command sweeps = {
    .name = "sweeps",
    .summary = "frequency sweeps, as WAV",
    .usage = USAGE,
    .description = "Writes frequency sweeps; by default, the six of the passive-exposure study. " LISTS,
    .examples = "percept stimuli sweeps --out sweeps\n"
                "percept stimuli sweeps --out octave --from-hz 500 --to-hz 1000 --span -1,1 --glide logarithmic",
    .params = pc_set_sweeps_params,
    .run = run};

const cli_command cmd_stimuli = {.name = "stimuli",
                                 .summary = "write a set of images or sounds, with a manifest",
                                 .usage = "vernier|gabor|shapes|sweeps " USAGE,
                                 .options =
                                     (const cli_option[]){{"out", "DIR", "the folder to write"},
                                                          {"force", NULL, "write into a folder that is not empty"},
                                                          {"seed", "S", "for noise, jitter and dithering (default 1)"},
                                                          {"threads", "T", "threads to use (default: all cores)"},
                                                          {NULL}},
                                 .kinds = (const cli_command *const[]){&vernier, &gabor, &shapes, &sweeps, NULL}};
