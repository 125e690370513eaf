/* percept features: runs a Gabor bank on images. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "commands/command.h"
#include "commands/feature_files.h"
#include "core/files/output.h"
#include "core/numerics.h"
#include "results/plots/figure.h"
#include "stimuli/sets/set.h"
#include "stimuli/sources/manifest.h"

typedef struct {
    pc_display display;
    int output;
    bool no_pictures;
} options;

static const pc_param params[] = {
    {"output", PC_CHOICE, offsetof(options, output), "map", 0, 0, "map|response|energy",
     "the model's position-by-orientation map, or a 2-D map for each filter"},
    {"no_pictures", PC_BOOL, offsetof(options, no_pictures), "false", 0, 0, "", "write only the arrays"},
    PC_DISPLAY_PARAMS(0),
    {NULL}};

/* The two banks share their flags, and each has its own defaults and limits. */
static percept_status read_bank(const pc_args *args, pc_feature_settings *settings, pc_arena *arena,
                                percept_error *err) {
    const bool map = settings->output == PC_MAP_OUTPUT;
    const pc_command bank = {.params = map ? pc_bank_params : pc_maps_params};
    for (const pc_param *other = map ? pc_maps_params : pc_bank_params; other->name; other++)
        if (pc_flag_value(args, other->name) && !pc_param_find(bank.params, other->name))
            return pc_refuse(err, "--%s needs --output %s", other->name, map ? "response or energy" : "map");
    const char *frequency = pc_flag_value(args, "frequency");
    if (map && frequency && (strchr(frequency, ',') || strstr(frequency, "..")))
        return pc_refuse(err, "several frequencies need --output response or energy");
    settings->shorten = !pc_flag_value(args, "height");
    pc_args as_bank = *args;
    as_bank.command = &bank;
    return pc_flag_settings(&as_bank, map ? (void *)&settings->bank : &settings->maps, arena, err);
}

static percept_status choose_displays(const pc_args *args, pc_display display, pc_feature_job *jobs, pc_arena *arena,
                                      percept_error *err) {
    if (pc_flag_value(args, "gamma") && !pc_flag_value(args, "encoding"))
        display.encoding = PC_GAMMA;
    if (display.black == display.white)
        return pc_refuse(err, "--black and --white must differ");
    const bool given = pc_flag_value(args, "encoding") || pc_flag_value(args, "gamma") ||
                       pc_flag_value(args, "black") || pc_flag_value(args, "white");
    pc_display *recalled = NULL;
    if (!given && pc_displays_recall(args->words, display, arena, &recalled, err))
        return pc_failed(err);
    for (int i = 0; i < args->words.count; i++)
        jobs[i] = (pc_feature_job){.image = args->words.values[i], .display = recalled ? recalled[i] : display};
    return PERCEPT_OK;
}

static int name_order(const void *a, const void *b) {
    return strcasecmp(*(const char *const *)a, *(const char *const *)b);
}

static bool same_folder(const char *a, const char *b) {
    struct stat x, y;
    return a && stat(a, &x) == 0 && stat(b, &y) == 0 && x.st_dev == y.st_dev && x.st_ino == y.st_ino;
}

/* Outputs are named after their images, and numbered too if any two would clash. */
static percept_status name_outputs(pc_feature_job *jobs, int count, const char *folder, pc_arena *arena,
                                   percept_error *err) {
    const char **sorted = PC_NEW(arena, const char *, count);
    for (int i = 0; i < count; i++) {
        const char *name = pc_file_name(jobs[i].image), *dot = strrchr(name, '.');
        const char *stem = pc_arena_strndup(arena, name, dot && dot > name ? (size_t)(dot - name) : strlen(name));
        if (!sorted || !stem || !(sorted[i] = jobs[i].name = pc_file_stem(arena, stem)))
            return pc_no_memory(err);
        if (same_folder(pc_file_folder(jobs[i].image, arena), folder))
            return pc_refuse(err, "%s: is in the --out folder, where it could be written over", jobs[i].image);
    }
    qsort(sorted, count, sizeof *sorted, name_order);
    bool clash = false;
    for (int i = 1; i < count; i++)
        clash |= !name_order(&sorted[i - 1], &sorted[i]);
    for (int i = 0; i < count && !arena->failed; i++) {
        if (clash && !(jobs[i].name = pc_arena_printf(arena, "%05d-%s", i, jobs[i].name)))
            break;
        jobs[i].array = pc_arena_printf(arena, "%s/%s.npy", folder, jobs[i].name);
        jobs[i].picture = pc_arena_printf(arena, "%s/%s.png", folder, jobs[i].name);
    }
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

/* Reports the first image in the list that fails, whatever the threads. */
static percept_status run_jobs(const pc_feature_settings *settings, const pc_feature_job *jobs, int count, int threads,
                               percept_error *err) {
    int first_bad = count;
#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (int i = 0; i < count; i++) {
        bool wanted;
#pragma omp critical(first_bad)
        wanted = i < first_bad;
        percept_error own;
        if (wanted && pc_write_features(settings, &jobs[i], &own)) {
#pragma omp critical(first_bad)
            if (i < first_bad) {
                first_bad = i;
                *err = own;
            }
        }
    }
    return first_bad < count ? pc_failed(err) : PERCEPT_OK;
}

static percept_status write_index(const pc_feature_job *jobs, int count, const char *folder, pc_arena *arena,
                                  percept_error *err) {
    pc_text text = {0};
    pc_text_add(&text, "file,image,pixel_encoding,pixel_gamma,black_value,white_value\n");
    for (const pc_feature_job *job = jobs; job < jobs + count; job++) {
        pc_text_csv(&text, pc_file_name(job->array));
        pc_text_add(&text, ",");
        pc_text_csv(&text, job->image);
        pc_text_printf(&text, ",%s,%.10g,%.10g,%.10g\n", pc_encoding_name(job->display.encoding), job->display.gamma,
                       job->display.black, job->display.white);
    }
    const char *path = pc_arena_printf(arena, "%s/features.csv", folder);
    const percept_status status = path ? pc_file_write(path, &text, err) : pc_no_memory(err);
    pc_text_free(&text);
    return status;
}

typedef struct {
    const pc_feature_job *jobs;
    bool pictures;
} output_list;

static const char *output_name(const void *context, int index, pc_arena *work) {
    (void)work;
    const output_list *list = context;
    if (index == 0)
        return "features.csv";
    const pc_feature_job *job = &list->jobs[(index - 1) / 2];
    return index % 2 ? pc_file_name(job->array) : list->pictures ? pc_file_name(job->picture) : NULL;
}

static percept_status filter_images(const pc_args *args, pc_arena *arena, percept_error *err) {
    const int count = args->words.count;
    pc_feature_job *jobs = PC_NEW(arena, pc_feature_job, count);
    if (!jobs)
        return pc_no_memory(err);
    options given;
    int threads = pc_default_threads();
    if (pc_flag_settings(args, &given, arena, err) || pc_flag_int(args, "threads", 1, PC_MAX_THREADS, &threads, err))
        return pc_failed(err);
    pc_feature_settings settings = {.output = given.output, .pictures = !given.no_pictures};
    pc_ledger out;
    if (read_bank(args, &settings, arena, err) || choose_displays(args, given.display, jobs, arena, err) ||
        pc_claim_folder(args, arena, &out, err))
        return pc_failed(err);
    const char *folder = out.folder;
    const output_list list = {.jobs = jobs, .pictures = settings.pictures};
    if (name_outputs(jobs, count, folder, arena, err) ||
        pc_make_way(&out, (pc_outputs){.name = output_name, .context = &list, .count = 1 + 2 * count}, err) ||
        run_jobs(&settings, jobs, count, threads, err) || write_index(jobs, count, folder, arena, err) ||
        pc_ledger_tidy(folder, err))
        return pc_failed(err);
    pc_text text = {0};
    pc_text_printf(
        &text, "Wrote %d array%s of %s to %s\n", count, count == 1 ? "" : "s",
        settings.output == PC_MAP_OUTPUT ? "position x orientation" : "frequency x orientation x row x column", folder);
    return pc_print(args, &text, err);
}

/* A wildcard over a set's folder catches its contact sheet, which is no stimulus. */
static percept_status run(const pc_args *args, pc_arena *arena, percept_error *err) {
    const char **images = PC_NEW(arena, const char *, args->words.count);
    if (!images)
        return pc_no_memory(err);
    pc_args chosen = *args;
    chosen.words = (pc_names){images, 0};
    for (int i = 0; i < args->words.count; i++)
        if (strcmp(pc_file_name(args->words.values[i]), PC_CONTACT_SHEET) != 0)
            images[chosen.words.count++] = args->words.values[i];
    if (chosen.words.count && chosen.words.count < args->words.count)
        pc_note(args, "left out " PC_CONTACT_SHEET);
    return filter_images(chosen.words.count ? &chosen : args, arena, err);
}

const pc_command pc_features_command = {
    .name = "features",
    .summary = "run a Gabor bank on images",
    .usage = "IMAGE.png... --out DIR [OPTION]...",
    .description = "Filters each image and writes a float32 .npy array and a picture of it. Colour becomes luminance. "
                   "Images from 'percept stimuli' are mapped back to the model's values by their manifest, unless "
                   "--encoding, --gamma, --black or --white is given.",
    .examples = "percept features vernier/*.png --out maps\n"
                "percept features photo.png --out energy --output energy --frequency 0.05,0.1 --encoding srgb",
    .options =
        (const pc_option[]){
            {"out", "DIR", "the folder to write"},
            {"force", NULL, "write into a folder that is not empty"},
            {"threads", "T", "threads to use (default: all cores)"},
            {"orientations", "N", "spread evenly over 180 degrees (default: map 18, 2-D 8)"},
            {"frequency", "LIST", "in cycles per pixel; a map takes one (default: map 0.01, 2-D 0.02,0.04,0.08,0.16)"},
            {"sigma", "X", "the sd of the envelope, in pixels (default: map 30, 2-D from the bandwidth)"},
            {"phase", "X", "cosine phase, in degrees (default: map 90, 2-D 0)"},
            {"height", "N", "map: rows that a kernel spans (default 100, or all of a shorter image)"},
            {"stride", "N", "map: rows from one position to the next (default 10)"},
            {"bandwidth", "X", "2-D: octaves between the frequencies at which the gain halves (default 1)"},
            {"edge", "WORD", "2-D: what lies beyond the image (mirror, mean, wrap; default mirror)"},
            {NULL}},
    .params = params,
    .min_words = 1,
    .max_words = -1,
    .run = run};
