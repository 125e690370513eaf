#include "protocols/trials/inputs.h"

#include <math.h>

percept_status pc_inputs_shape(pc_inputs *inputs, const pc_feature_settings *features, pc_arena *arena,
                               percept_error *err) {
    const bool filtered = features->kind == PC_GABOR_BANK;
    if (filtered && pc_bank_make(&features->bank, inputs->source.shape, arena, &inputs->bank, err))
        return pc_failed(err);
    inputs->features = *features;
    inputs->input = filtered ? inputs->bank.map : inputs->source.shape;
    inputs->size = pc_shape_size(inputs->input);
    /* Unnormalised, a kernel's response to a faint full-size grating is of the order of its area. */
    const double reach =
        features->normalise ? 2.5 : 0.2 * pow(features->bank.sigma, 2) * (inputs->source.white - inputs->source.black);
    inputs->low = filtered || features->normalise ? -reach : inputs->source.black;
    inputs->high = filtered || features->normalise ? reach : inputs->source.white;
    return PERCEPT_OK;
}

static percept_status render_clean(const pc_inputs *inputs, int pattern, float *image, float *scratch, float *out,
                                   percept_error *err) {
    if (inputs->features.kind == PC_RAW)
        return inputs->source.render(&inputs->source, pattern, out, err);
    if (!image || !scratch)
        return pc_no_memory(err);
    if (inputs->source.render(&inputs->source, pattern, image, err))
        return pc_failed(err);
    pc_bank_apply(&inputs->bank, image, scratch, out);
    return PERCEPT_OK;
}

static percept_status render_all(const pc_inputs *inputs, int threads, float *clean, percept_error *err) {
    const bool filtered = inputs->features.kind == PC_GABOR_BANK;
    int first_failure = inputs->source.pattern_count;
#pragma omp parallel num_threads(threads)
    {
        pc_arena work = {0};
        float *image = filtered ? PC_NEW(&work, float, pc_shape_size(inputs->source.shape)) : NULL;
        float *scratch = filtered ? pc_bank_scratch(&inputs->bank, &work) : NULL;
        percept_error own = {0};
#pragma omp for schedule(dynamic)
        for (int pattern = 0; pattern < inputs->source.pattern_count; pattern++)
            if (!own.status && render_clean(inputs, pattern, image, scratch, clean + pattern * inputs->size, &own)) {
#pragma omp critical(pc_inputs)
                if (pattern < first_failure) {
                    first_failure = pattern;
                    *err = own;
                }
            }
        pc_arena_free(&work);
    }
    return first_failure < inputs->source.pattern_count ? pc_failed(err) : PERCEPT_OK;
}

static percept_status choose_engine(const pc_design *design, pc_arena *arena, pc_inputs *inputs, percept_error *err) {
    if (inputs->features.kind != PC_GABOR_BANK || design->run.engine == PC_PIXELS_ENGINE)
        return PERCEPT_OK;
    inputs->sampled = pc_sampler_applies(&inputs->bank) && !inputs->source.noise_scale;
    if (inputs->sampled)
        return pc_sampler_make(&inputs->bank, arena, &inputs->sampler, err);
    if (design->run.engine == PC_FEATURES_ENGINE)
        return pc_refuse(err,
                         "%s: the features engine needs the image's rows (%d) to be a multiple of the stride (%d), and "
                         "a bank of moderate size",
                         pc_node_where(design->tree, "engine"), inputs->source.shape.rows,
                         inputs->bank.settings.stride);
    return PERCEPT_OK;
}

percept_status pc_inputs_make(const pc_design *design, int threads, size_t *kept, pc_arena *arena, pc_inputs *inputs,
                              percept_error *err) {
    const char *where = pc_node_where(design->tree, "stimulus");
    if (design->source_type->open(design->source_conditions, design->source_condition_count, arena, &inputs->source,
                                  err))
        return pc_failed_at(err, "%s", where);
    if (pc_inputs_shape(inputs, &design->features, arena, err))
        return pc_failed_at(err, "%s", pc_node_where(design->tree, "features"));
    const size_t values = inputs->source.pattern_count * inputs->size;
    if ((*kept += values) > PC_MAX_KEPT_VALUES)
        return pc_refuse(err,
                         "%s: the stimuli's inputs would take more than the limit of %d MiB; use fewer or smaller ones",
                         where, PC_MAX_KEPT_VALUES >> 18);
    float *clean = PC_NEW(arena, float, values);
    if (!clean)
        return pc_no_memory(err);
    inputs->clean = clean;
    return choose_engine(design, arena, inputs, err) ? pc_failed(err) : render_all(inputs, threads, clean, err);
}
