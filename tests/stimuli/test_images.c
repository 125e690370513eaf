#include <math.h>
#include <string.h>
#include <unistd.h>

#include "core/files/output.h"
#include "core/files/png.h"
#include "stimuli/display_kernel.h"
#include "stimuli/sets/set.h"
#include "tests/stimuli/open.h"
#include "tests/support/fuzz.h"

static const char *write_set(const pc_set_kind *kind, const char *const *pairs, pc_arena *arena) {
    percept_error err;
    pc_set_settings settings = {0};
    pc_set set;
    const char *folder = scratch_folder(arena);
    fill_settings(kind->params, pairs, &settings, arena);
    assert_ok(pc_set_plan(kind, &settings, arena, &set, &err));
    assert_ok(pc_set_write(&set, folder, false, &err));
    return folder;
}

static void assert_same_item(const pc_source *a, int item_a, const pc_source *b, int item_b, double tolerance,
                             pc_arena *arena) {
    assert_memory_equal(&a->shape, &b->shape, sizeof a->shape);
    assert_near(a->items[item_a].level, b->items[item_b].level, 0);
    assert_int_equal(a->items[item_a].label, b->items[item_b].label);
    const float *x = pattern_of(a, item_a, arena), *y = pattern_of(b, item_b, arena);
    for (size_t i = 0; i < pc_shape_size(a->shape); i++)
        assert_near(x[i], y[i], tolerance);
}

static void written_sets_come_back_as_the_model_s_values(void **state) {
    static const struct {
        const char *format, *bits, *encoding, *background, *fit;
        double tolerance;
    } ways[] = {{"png", "8", "linear", "0.5", "no", 0.004},
                {"png", "8", "srgb", "0.3", "no", 0.011},
                {"png", "16", "gamma", "0.5", "no", 4e-5},
                {"png", "16", "srgb", "0.8", "yes", 6e-5},
                {"npy", "8", "linear", "0.5", "no", 0}};
    percept_error err;
    pc_source generated, read;
    assert_ok(open_with(pc_source_vernier, &generated, "levels", "9", "jitter", "0"));
    for (int i = 0; i < PC_COUNT(ways); i++) {
        const char *folder =
            write_set(&pc_set_vernier,
                      PAIRS("offset", "-40,40", "format", ways[i].format, "bits", ways[i].bits, "encoding",
                            ways[i].encoding, "background", ways[i].background, "fit", ways[i].fit),
                      *state);
        assert_ok(open_with(pc_source_images, &read, "folder", folder, "level_column", "model_level"));
        assert_non_null(strstr(read.warnings, "2 images are alone"));
        for (int item = 0; item < 2; item++)
            assert_same_item(&generated, item, &read, item, ways[i].tolerance, *state);
    }
    assert_ok(open_with(pc_source_shapes, &generated, "rule", "size"));
    assert_ok(open_with(pc_source_images, &read, "folder", write_set(&pc_set_shapes, PAIRS("rule", "size"), *state)));
    for (int item = 0; item < 64; item++)
        assert_same_item(&generated, item, &read, item, 0.002, *state);
}

static void a_share_of_each_cell_is_held_out(void **state) {
    percept_error err;
    pc_source source;
    const char *folder = write_set(
        &pc_set_gabor, PAIRS("width", "4", "angle", "0,90", "contrast", "0.1,0.2", "location", "1,2", "repeats", "10"),
        *state);
    const pc_source_condition conditions[] = {
        condition_of(&pc_source_images, "loc2", PAIRS("folder", folder), *state),
        condition_of(&pc_source_images, "again",
                     PAIRS("folder", folder, "condition", "loc2", "reversed", "yes", "noise_sd", "3"), *state)};
    assert_ok(pc_source_open(&pc_source_images, conditions, 2, false, 2, *state, &source, &err));
    assert_int_equal(source.item_count, 80);
    assert_int_equal(source.pattern_count, 40);
    assert_near(source.conditions[1].noise.sd, 3, 0);
    assert_non_null(strstr(source.warnings, "40 of the 80 images are in none"));
    assert_null(strstr(source.warnings, "alone"));
    int held[2][2] = {0};
    for (const pc_item *item = source.items; item < source.items + 40; item++) {
        assert_near(item->training_weight + item->test_weight, 1, 0);
        held[item->level > 0.15][item->label] += item->test_weight > 0;
        assert_int_equal(item[40].pattern, item->pattern);
        assert_int_equal(item[40].label, 1 - item->label);
    }
    assert_memory_equal(held, ((int[]){2, 2, 2, 2}), sizeof held);
    assert_refused(open_with(pc_source_images, &source, "folder", folder, "condition", "loc3"), "did you mean 'loc1'");
}

static void write_manifest(const char *folder, const char *contents, pc_arena *arena) {
    percept_error err;
    const pc_text text = {(char *)contents, strlen(contents)};
    assert_ok(pc_file_write(pc_arena_printf(arena, "%s/manifest.csv", folder), &text, &err));
}

/* a, b and cut are grey, and colour is red, all 2 by 3; tall is 3 by 2. */
static const char *folder_of_images(pc_arena *arena) {
    percept_error err;
    const char *folder = scratch_folder(arena);
    const float values[18] = {1, 0, 0, 0.2f};
    static const char *const names[] = {"a", "b", "cut", "colour", "tall"};
    for (int i = 0; i < PC_COUNT(names); i++)
        assert_ok(pc_png_write(pc_arena_printf(arena, "%s/%s.png", folder, names[i]),
                               i == 4 ? (pc_shape){3, 2, 1} : (pc_shape){2, 3, i == 3 ? 3 : 1}, values, 0, 1, 8, &err));
    assert_int_equal(truncate(pc_arena_printf(arena, "%s/cut.png", folder), 50), 0);
    return folder;
}

static const char typed_manifest[] =
    "\xef\xbb\xbfMy images\r\n\r\nFile;Level;Label;Set\r\n"
    "a.png;0,5;Right;Train\r\n.\\b.png;1,5; left ;TEST\r\ncolour.png;0,5;right;both\r\n";

static void a_typed_manifest_is_understood(void **state) {
    percept_error err;
    pc_source source;
    const char *folder = folder_of_images(*state);
    write_manifest(folder, typed_manifest, *state);
    assert_ok(open_with(pc_source_images, &source, "folder", folder));
    const pc_item expected[] = {{0, 0.5, 1, 0, 1, 0}, {0, 1.5, 0, 1, 0, 1}, {0, 0.5, 1, 2, 1, 1}};
    assert_int_equal(source.item_count, 3);
    for (int i = 0; i < 3; i++) {
        assert_near(source.items[i].level, expected[i].level, 0);
        assert_int_equal(source.items[i].label, expected[i].label);
        assert_near(source.items[i].training_weight, expected[i].training_weight, 0);
        assert_near(source.items[i].test_weight, expected[i].test_weight, 0);
    }
    assert_non_null(strstr(source.warnings, "0 for 'left', 1 for 'Right'"));
    assert_int_equal(source.shape.channels, 3);
    assert_near(pattern_of(&source, 0, *state)[2], 1, 0);
    assert_ok(open_with(pc_source_images, &source, "folder", folder, "channels", "grey", "labels", "right,left",
                        "white", "2"));
    assert_near(pattern_of(&source, 2, *state)[0], 2 * 0.2126, 1e-6);
    assert_int_equal(source.items[0].label, 0);

    write_manifest(folder, "file,label\na.png,10\nb.png,-1\na.png,10.0\nb.png,9\n", *state);
    assert_ok(open_with(pc_source_images, &source, "folder", folder));
    for (int i = 0; i < 4; i++)
        assert_int_equal(source.items[i].label, ((int[]){2, 0, 2, 1})[i]);
}

static void faults_are_named_with_their_line(void **state) {
    static const char *const cases[][3] = {
        {"file,label\na.png,0\ngone.png,1\ncut.png,1\n", "manifest.csv:3: ", "gone.png: cannot be opened"},
        {"file,label\na.png,0\ncut.png,1\n", "manifest.csv:3: ", "cut.png: is truncated"},
        {"file,label\ntall.png,0\na.png,1\nb.png,1\n", "manifest.csv:2: ", "tall.png is 2 wide and 3 high, but"},
        {"file,label\na.png,0\nmanifest.csv,1\n", "manifest.csv:3: ", "is not a PNG"},
        {"file,label\na.png,0\nb.png,NA\n", "manifest.csv:3: ", "the label is missing"},
        {"file,label,level\na.png,0,1\nb.png,1,\n", "manifest.csv:3: ", "'level' has no value"},
        {"file,label,split\na.png,0,tset\n", "manifest.csv:2: ", "must be train, test or both"},
        {"file,label,pixel_gamma\na.png,0,0\n", "manifest.csv:2: ", "'pixel_gamma' is 0"},
        {"file,label\na.png,0\nb.png,0\n", "manifest.csv", "needs at least two"},
        {"file,answer\na.png,0\n", "manifest.csv", "'label'"},
        {"file,label\n", "manifest.csv", "lists no images"}};
    percept_error err;
    pc_source source;
    const char *folder = folder_of_images(*state);
    for (int i = 0; i < PC_COUNT(cases); i++) {
        write_manifest(folder, cases[i][0], *state);
        assert_refused(open_with(pc_source_images, &source, "folder", folder), cases[i][1]);
        assert_refused(err.status, cases[i][2]);
    }
}

static void damaged_manifests_are_refused_or_give_sound_items(void **state) {
    static const char *const words[] = {"condition", "split", "white_value", "pixel_encoding",
                                        "a.png",     ";",     "\n",          "test"};
    percept_error err;
    const char *folder = folder_of_images(*state), *path = pc_arena_printf(*state, "%s/manifest.csv", folder);
    const pc_source_condition condition = condition_of(&pc_source_images, "only", PAIRS("folder", folder), *state);
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    for (int round = 0; round < fuzz_rounds(500); round++) {
        pc_text damaged = {0};
        pc_arena arena = {0};
        pc_source source;
        fuzz_mutate(&rng, typed_manifest, strlen(typed_manifest), (pc_names){words, PC_COUNT(words)}, &damaged);
        assert_ok(pc_file_write(path, &damaged, &err));
        const percept_status status = pc_source_open(&pc_source_images, &condition, 1, false, 2, &arena, &source, &err);
        if (status)
            assert_refused(status, "manifest.csv");
        for (int i = 0; !status && i < source.item_count; i++) {
            assert_in_range(source.items[i].label, 0, source.classes - 1);
            assert_true(isfinite(source.items[i].level + pattern_of(&source, i, &arena)[0]));
        }
        pc_arena_free(&arena);
        pc_text_free(&damaged);
    }
}

static void every_instruction_set_rounds_alike_and_as_the_formula_does(void **state) {
    (void)state;
    enum { COUNT = 1003, TOP = 65535 };
    float values[COUNT], clipped[COUNT];
    uint32_t words[COUNT];
    uint16_t codes[PC_ISA_AVX512 + 1][COUNT];
    pc_rng rng = pc_rng_stream(1, 0, 0, "test");
    pc_rng_normals(&rng, values, COUNT);
    pc_rng_words(&rng, words, COUNT);
    for (int dither = 0; dither < 2; dither++)
        for (pc_isa isa = PC_ISA_BASELINE; isa <= pc_cpu_isa(); isa++) {
            const pc_display_kernels *kernels = PC_KERNEL_FOR(pc_display, isa);
            int outside = kernels->clip(values, COUNT, -1, 0.5f, clipped);
            kernels->round(clipped, COUNT, TOP, dither ? words : NULL, codes[isa]);
            for (int i = 0; i < COUNT; i++) {
                outside -= fabsf(values[i]) > 1;
                const double exact = TOP * fmin(1, fmax(0, (values[i] + 1) / 2)) + (dither ? words[i] * 0x1p-32 : 0.5);
                assert_near(codes[isa][i], exact - 0.5, 0.51);
            }
            assert_int_equal(outside, 0);
            assert_memory_equal(codes[isa], codes[0], sizeof codes[0]);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(written_sets_come_back_as_the_model_s_values),
                                       arena_test(a_share_of_each_cell_is_held_out),
                                       arena_test(a_typed_manifest_is_understood),
                                       arena_test(faults_are_named_with_their_line),
                                       arena_test(damaged_manifests_are_refused_or_give_sound_items),
                                       cmocka_unit_test(every_instruction_set_rounds_alike_and_as_the_formula_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
