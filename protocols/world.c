#include "protocols/world.h"

#include <math.h>

percept_status pc_world_shape(pc_world *world, const pc_feature_settings *features, pc_arena *arena,
                              percept_error *err) {
    const bool filtered = features->kind == PC_GABOR_BANK;
    if (filtered && pc_bank_make(&features->bank, world->source.shape, arena, &world->bank, err))
        return pc_failed(err);
    world->features = *features;
    world->input = filtered ? world->bank.map : world->source.shape;
    world->size = pc_shape_size(world->input);
    /* Unnormalised, a kernel's response to a faint full-size grating is of the order of its area. */
    const double reach =
        features->normalise ? 2.5 : 0.2 * pow(features->bank.sigma, 2) * (world->source.white - world->source.black);
    world->low = filtered || features->normalise ? -reach : world->source.black;
    world->high = filtered || features->normalise ? reach : world->source.white;
    return PERCEPT_OK;
}

static percept_status render_clean(const pc_world *world, int pattern, float *image, float *scratch, float *out,
                                   percept_error *err) {
    if (world->features.kind == PC_RAW)
        return world->source.render(&world->source, pattern, out, err);
    if (!image || !scratch)
        return pc_no_memory(err);
    if (world->source.render(&world->source, pattern, image, err))
        return pc_failed(err);
    pc_bank_apply(&world->bank, image, scratch, out);
    return PERCEPT_OK;
}

static percept_status render_all(const pc_world *world, int threads, float *clean, percept_error *err) {
    const bool filtered = world->features.kind == PC_GABOR_BANK;
    int first_failure = world->source.pattern_count;
#pragma omp parallel num_threads(threads)
    {
        pc_arena work = {0};
        float *image = filtered ? PC_NEW(&work, float, pc_shape_size(world->source.shape)) : NULL;
        float *scratch = filtered ? pc_bank_scratch(&world->bank, &work) : NULL;
        percept_error own = {0};
#pragma omp for schedule(dynamic)
        for (int pattern = 0; pattern < world->source.pattern_count; pattern++)
            if (!own.status && render_clean(world, pattern, image, scratch, clean + pattern * world->size, &own)) {
#pragma omp critical(pc_world)
                if (pattern < first_failure) {
                    first_failure = pattern;
                    *err = own;
                }
            }
        pc_arena_free(&work);
    }
    return first_failure < world->source.pattern_count ? pc_failed(err) : PERCEPT_OK;
}

static percept_status choose_engine(const pc_design *design, pc_arena *arena, pc_world *world, percept_error *err) {
    if (world->features.kind != PC_GABOR_BANK || design->run.engine == PC_PIXELS_ENGINE)
        return PERCEPT_OK;
    world->sampled = pc_sampler_applies(&world->bank) && !world->source.noise_scale;
    if (world->sampled)
        return pc_sampler_make(&world->bank, arena, &world->sampler, err);
    if (design->run.engine == PC_FEATURES_ENGINE)
        return pc_refuse(err,
                         "%s: the features engine needs the image's rows (%d) to be a multiple of the stride (%d), and "
                         "a bank of moderate size",
                         pc_node_where(design->tree, "engine"), world->source.shape.rows, world->bank.settings.stride);
    return PERCEPT_OK;
}

percept_status pc_world_make(const pc_design *design, int threads, size_t *kept, pc_arena *arena, pc_world *world,
                             percept_error *err) {
    const char *where = pc_node_where(design->tree, "stimulus");
    if (design->source_type->open(design->source_conditions, design->source_condition_count, arena, &world->source,
                                  err))
        return pc_failed_at(err, "%s", where);
    if (pc_world_shape(world, &design->features, arena, err))
        return pc_failed_at(err, "%s", pc_node_where(design->tree, "features"));
    const size_t values = world->source.pattern_count * world->size;
    if ((*kept += values) > PC_MAX_KEPT_VALUES)
        return pc_refuse(err,
                         "%s: the stimuli's inputs would take more than the limit of %d MiB; use fewer or smaller ones",
                         where, PC_MAX_KEPT_VALUES >> 18);
    float *clean = PC_NEW(arena, float, values);
    if (!clean)
        return pc_no_memory(err);
    world->clean = clean;
    return choose_engine(design, arena, world, err) ? pc_failed(err) : render_all(world, threads, clean, err);
}
