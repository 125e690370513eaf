/* Times the pieces that a whole run hides. Prints one number:
 *   bench_kernels peak     the core's FMA peak, in GFLOP/s
 *   bench_kernels forward  the CNN's forward pass, in GFLOP/s
 *   bench_kernels energy   seconds to draw a noisy 64 x 64 image and take its 35 energy channels
 *   bench_kernels PRESET [KEY=VALUE]...   seconds for one observer of the first group, after set-up
 * The environment variable PERCEPT_ISA picks the instruction set. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "core/memo.h"
#include "features/energy.h"
#include "learning/cnn/convnet.h"
#include "protocols/experiment/experiment.h"
#include "protocols/trials/observer.h"
#include "protocols/trials/phases.h"
#include "protocols/trials/plan.h"
#include "protocols/trials/planner.h"

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

enum { CHAINS = 12, PEAK_STEPS = 1000000, REPEATS = 200 };

#ifdef __x86_64__
/* Independent chains of multiply-adds in registers, in assembly so that the compiler cannot fold them. */
#define PEAK_LOOP(name, features, bytes)                                                                               \
    __attribute__((target(features))) static void name(void) {                                                         \
        typedef float vector __attribute__((vector_size(bytes)));                                                      \
        vector sums[CHAINS] = {0}, factor = 0.7f - (vector){0};                                                        \
        for (int step = 0; step < PEAK_STEPS; step++) {                                                                \
            _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++) __asm__ volatile("vfmadd231ps %1, %1, %0" :      \
                                                                                       "+v"(sums[i]) : "v"(factor));   \
        }                                                                                                              \
    }
PEAK_LOOP(peak_avx512, "avx512f", 64)
PEAK_LOOP(peak_avx2, "avx2,fma", 32)
#endif

static double peak(void) {
    double best = NAN;
#ifdef __x86_64__
    const bool wide = pc_cpu_isa() == PC_ISA_AVX512;
    for (int repeat = 0; repeat < REPEATS && pc_cpu_isa() != PC_ISA_BASELINE; repeat++) {
        const double start = cpu_seconds();
        (wide ? peak_avx512 : peak_avx2)();
        best = fmax(best, 2e-9 * (wide ? 16 : 8) * CHAINS * PEAK_STEPS / (cpu_seconds() - start));
    }
#endif
    return best;
}

/* Counts the multiplies and adds of plain convolution, and not the ReLUs or the maximum. */
static double forward(pc_arena *arena) {
    enum { BLOCKS = 40 };
    const pc_convnet net = {40, 18, {1, 6, 10, 1}};
    const size_t inputs = (size_t)net.rows * net.columns * PC_LANES, count = pc_convnet_start(&net, PC_CONV_LAYERS);
    float *input = PC_NEW(arena, float, inputs), *parameters = PC_NEW(arena, float, count), logits[PC_LANES];
    float *scratch = PC_NEW(arena, float, pc_convnet_scratch_size(&net));
    if (arena->failed)
        return NAN;
    pc_rng rng = pc_rng_stream(1, 0, 0, "bench");
    pc_rng_normals(&rng, input, inputs);
    pc_rng_normals(&rng, parameters, count);
    double operations = 0, best = 0;
    for (int layer = 0; layer < PC_CONV_LAYERS; layer++)
        operations +=
            2.0 * (net.rows - 2 * layer - 2) * (net.columns - 2 * layer - 2) * pc_convnet_weight_count(&net, layer);
    for (int repeat = 0, cells[PC_LANES]; repeat < REPEATS; repeat++) {
        const double start = cpu_seconds();
        for (int block = 0; block < BLOCKS; block++)
            PC_KERNEL_FOR(pc_forward, rng.isa)->forward(&net, parameters, input, false, scratch, logits, cells);
        best = fmax(best, 1e-9 * operations * BLOCKS * PC_LANES / (cpu_seconds() - start));
    }
    return best;
}

static double energy(pc_arena *arena, percept_error *err) {
    enum { SIDE = 64, IMAGES = 100 };
    pc_energy_settings settings = {0};
    pc_stage stage;
    const pc_stage_display display = {
        .shape = {SIDE, SIDE, 1}, .black = -1, .white = 1, .pixels_per_degree = 1 / 0.045};
    if (pc_param_defaults(pc_energy_stage.params, &settings, arena, err))
        return NAN;
    settings.angles = (pc_reals){(const double[]){-45, -30, -15, 0, 15, 30, 45}, 7};
    settings.has_invariant = false;
    if (pc_stage_make(&pc_energy_stage, &settings, &display, arena, &stage, err))
        return NAN;
    float *scratch = pc_stage_scratch(&stage, arena), *image = PC_NEW(arena, float, SIDE *SIDE), drives[35];
    pc_rng rng = pc_rng_stream(1, 0, 0, "bench");
    double best = NAN;
    for (int repeat = 0; !arena->failed && repeat < REPEATS; repeat++) {
        const double start = cpu_seconds();
        for (int i = 0; i < IMAGES; i++) {
            pc_rng_normals(&rng, image, (size_t)SIDE * SIDE);
            pc_stage_apply(&stage, image, (pc_cue){.row = SIDE / 2, .column = SIDE / 2}, scratch, drives);
        }
        best = fmin(best, (cpu_seconds() - start) / IMAGES);
    }
    return best;
}

static double one_observer(const char *preset, pc_names set, pc_arena *arena, percept_error *err) {
    pc_experiment experiment;
    pc_plan *plans;
    if (pc_experiment_load((pc_document){.name = preset}, (pc_changes){set}, arena, &experiment, err) ||
        pc_plans_make(&experiment, 1, arena, &plans, err) || pc_plan_prepare(plans, &(pc_memo){0}, arena, err))
        return NAN;
    double best = INFINITY;
    pc_presenter *presenter = pc_presenter_make(plans->inputs, plans->design->model.noise.input,
                                                plans->setup.largest_batch / plans->inputs->intervals, arena);
    if (!presenter)
        return NAN;
    for (int observer = 1; observer <= 3 && !err->status; observer++) {
        pc_record record = {0};
        const double start = cpu_seconds();
        pc_observer_run((pc_observer){.plan = plans, .index = observer, .presenter = presenter, .record = &record}, "",
                        err);
        best = fmin(best, cpu_seconds() - start);
        pc_text_free(&record.bytes);
    }
    return err->status ? NAN : best;
}

int main(int argc, char **argv) {
    if (argc < 2)
        return 2;
    pc_arena arena = {0};
    percept_error err = {0};
    const double result =
        !strcmp(argv[1], "peak")     ? peak()
        : !strcmp(argv[1], "energy") ? energy(&arena, &err)
        : !strcmp(argv[1], "forward")
            ? forward(&arena)
            : one_observer(argv[1], (pc_names){(const char *const *)argv + 2, argc - 2}, &arena, &err);
    pc_arena_free(&arena);
    printf("%g\n", result);
    fputs(err.message, stderr);
    return isnan(result);
}
