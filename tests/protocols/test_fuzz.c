/* Damaged experiment files and saved observers must be read or refused, and nothing worse. */
#include "tests/support/check.h"

#include <libdeflate.h>
#include <string.h>

#include "core/files/output.h"
#include "protocols/experiment/experiment.h"
#include "protocols/experiment/presets.h"
#include "protocols/storage/saved.h"
#include "tests/support/fuzz.h"

static const char *const words[] = {"&a ",
                                    "*a",
                                    "<<: ",
                                    "[",
                                    "]",
                                    "{",
                                    "}",
                                    ": ",
                                    "\n  ",
                                    "\n- ",
                                    "..",
                                    "x10",
                                    "all",
                                    "~",
                                    "type: dbn",
                                    "type: raw",
                                    "method: weights",
                                    "mix: ",
                                    "levels: ",
                                    "(",
                                    ")",
                                    "=",
                                    "."};

static void check_outcome(percept_status status, const percept_error *err, int *read) {
    *read += status == PERCEPT_OK;
    if (status && status != PERCEPT_BAD_INPUT)
        fail_msg("not a refusal: %s", err->message);
}

/* What was read must come back the same from the copy that a run would keep. */
static void check_round_trip(const pc_experiment *experiment, pc_arena *arena) {
    percept_error err;
    pc_text *once = pc_text_in(arena), *twice = pc_text_in(arena);
    pc_experiment again;
    pc_yaml_write(experiment->root, once);
    assert_ok(pc_experiment_load((pc_document){.name = "copy", .text = pc_text_string(once)}, (pc_changes){0}, arena,
                                 &again, &err));
    pc_yaml_write(again.root, twice);
    assert_string_equal(pc_text_string(once), pc_text_string(twice));
}

static void damaged_experiments(void **state) {
    pc_text *damaged = pc_text_in(*state);
    pc_rng rng = pc_rng_stream(1, 0, 0, "fuzz");
    int read = 0, tried = 0;
    for (const pc_document *preset = pc_presets; preset->name; preset++)
        for (int round = 0; round < fuzz_rounds(150); round++, tried++) {
            pc_arena work = {0};
            percept_error err;
            pc_experiment experiment;
            fuzz_mutate(&rng, preset->text, strlen(preset->text), (pc_names){words, PC_COUNT(words)}, damaged);
            const percept_status status =
                pc_experiment_load((pc_document){.name = "fuzz.yaml", .text = pc_text_string(damaged)}, (pc_changes){0},
                                   &work, &experiment, &err);
            check_outcome(status, &err, &read);
            if (status)
                assert_non_null(strstr(err.message, "fuzz.yaml"));
            else
                check_round_trip(&experiment, &work);
            pc_arena_free(&work);
        }
    assert_true(read > tried / 100 && read < tried / 2);
}

/* An observer that opens gives one of its own classes, or says that its weights have diverged. */
static void check_answer(const pc_saved *saved, pc_rng *rng, pc_arena *work) {
    percept_error err;
    int answer = -1;
    const float *image = PC_NEW(work, float, pc_shape_size(saved->source.shape));
    if (pc_saved_answer(saved, image, 0, 0, rng, work, &answer, &err))
        assert_non_null(strstr(err.message, "diverged"));
    else
        assert_in_range(answer, 0, saved->source.classes - 1);
}

/* The checksum is mended after the damage, or nothing behind it would be reached. */
static void damaged_observers(void **state) {
    static const char *const samples[] = {"cnn", "dbn", "linear"};
    const char *path = pc_arena_printf(*state, "%s/damaged.percept", scratch_folder(*state));
    pc_text *sample = pc_text_in(*state), *damaged = pc_text_in(*state);
    pc_rng rng = pc_rng_stream(1, 0, 0, "fuzz");
    int read = 0;
    for (int i = 0; i < PC_COUNT(samples); i++) {
        percept_error err;
        pc_text_clear(sample);
        assert_ok(pc_file_read(pc_arena_printf(*state, "%s/tests/formats/1/%s.percept", PERCEPT_SOURCE_DIR, samples[i]),
                               1 << 20, sample, &err));
        const size_t head = 12 + strlen(sample->data + 12) + 40;
        for (int round = 0; round < fuzz_rounds(400); round++) {
            const size_t open = round % 2 ? head : sample->length - 4;
            fuzz_mutate(&rng, sample->data, open, (pc_names){words, PC_COUNT(words)}, damaged);
            pc_text_bytes(damaged, sample->data + open, sample->length - 4 - open);
            const uint32_t checksum = libdeflate_crc32(0, damaged->data, damaged->length);
            pc_text_bytes(damaged, &checksum, sizeof checksum);
            assert_ok(pc_file_write(path, damaged, &err));
            pc_arena work = {0};
            pc_saved saved;
            const percept_status status = pc_saved_open(path, &work, &saved, &err);
            check_outcome(status, &err, &read);
            if (!status)
                check_answer(&saved, &rng, &work);
            pc_arena_free(&work);
        }
    }
    assert_true(read > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(damaged_experiments), arena_test(damaged_observers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
