#include "protocols/trials/presenter.h"

#include <string.h>

float *pc_presenter_storage(const pc_presenter *presenter, int count, pc_arena *arena) {
    return PC_NEW(arena, float, presenter->inputs->size *PC_LANES *pc_lane_blocks(count));
}

pc_presenter *pc_presenter_make(const pc_inputs *inputs, bool as_lanes, int largest_batch, pc_arena *arena) {
    pc_presenter *p = PC_NEW(arena, pc_presenter, 1);
    if (!p)
        return NULL;
    *p = (pc_presenter){.inputs = inputs, .as_lanes = as_lanes, .kernels = PC_KERNEL_FOR(pc_lanes, pc_cpu_isa())};
    p->lanes = pc_presenter_storage(p, largest_batch, arena);
    p->storage = pc_presenter_storage(p, largest_batch, arena);
    if (inputs->sampled) {
        p->scratch = pc_sampler_scratch(&inputs->sampler, arena);
    } else if (inputs->features.kind == PC_GABOR_BANK) {
        const size_t pixels = pc_shape_size(inputs->source.shape);
        p->kept_count = pixels > 1 << 20 ? 1 : PC_KEPT_IMAGES;
        p->kept_images = PC_NEW(arena, float, pixels * p->kept_count);
        p->image = PC_NEW(arena, float, pixels);
        p->scratch = pc_bank_scratch(&inputs->bank, arena);
    }
    return arena->failed ? NULL : p;
}

static const float *clean_input(const pc_inputs *inputs, const pc_trial *trial) {
    return inputs->clean + trial->item->pattern * inputs->size;
}

static double noise_of(const pc_inputs *inputs, const pc_trial *trial) {
    return inputs->source.noise[trial->item->condition];
}

void pc_add_noise(const pc_source *source, int condition, pc_rng *rng, const float *clean, float *noisy) {
    enum { CHUNK = 2048 }; /* stays in the first-level cache */
    const size_t size = pc_shape_size(source->shape);
    const float sd = source->noise[condition];
    for (size_t start = 0; start < size; start += CHUNK) {
        const size_t count = size - start < CHUNK ? size - start : CHUNK;
        float normals[CHUNK];
        pc_rng_normals(rng, normals, count);
        for (size_t i = 0; source->noise_scale && i < count; i++)
            normals[i] *= source->noise_scale[start + i];
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            noisy[start + i] = clean[start + i] + sd * normals[i];
    }
}

/* The features engine, on up to a block of trials. Spare lanes repeat the last trial. */
static void sample_block(const pc_presenter *p, const pc_trial *trials, int count, pc_rng *rng, float *lanes) {
    const pc_inputs *inputs = p->inputs;
    const float *clean[PC_LANES];
    float noise[PC_LANES];
    for (int lane = 0; lane < PC_LANES; lane++) {
        const pc_trial *trial = &trials[lane < count ? lane : count - 1];
        clean[lane] = clean_input(inputs, trial);
        noise[lane] = noise_of(inputs, trial);
    }
    pc_sampler_draw(&inputs->sampler, rng, p->scratch, lanes);
    p->kernels->from_rows(clean, noise, inputs->size, lanes);
    if (inputs->features.normalise)
        p->kernels->normalise(lanes, inputs->input, NULL, lanes);
}

/* The pixels engine. */
static percept_status filter_noisy_image(pc_presenter *p, const pc_item *item, pc_rng *rng, float *row,
                                         percept_error *err) {
    const pc_source *source = &p->inputs->source;
    const int slot = item->pattern % p->kept_count;
    float *clean = p->kept_images + slot * pc_shape_size(source->shape);
    if (p->kept_patterns[slot] != item->pattern + 1 && source->render(source, item->pattern, clean, err))
        return pc_failed(err);
    p->kept_patterns[slot] = item->pattern + 1;
    pc_add_noise(source, item->condition, rng, clean, p->image);
    pc_bank_apply(&p->inputs->bank, p->image, p->scratch, row);
    return PERCEPT_OK;
}

static percept_status draw_row(pc_presenter *p, pc_trial *trial, pc_rng *rng, float *row, percept_error *err) {
    const pc_inputs *inputs = p->inputs;
    const bool noisy = noise_of(inputs, trial) > 0;
    trial->ready = noisy || inputs->features.normalise ? row : clean_input(inputs, trial);
    if (trial->ready != row)
        return PERCEPT_OK;
    if (!noisy)
        memcpy(row, clean_input(inputs, trial), inputs->size * sizeof *row);
    else if (inputs->features.kind == PC_RAW)
        pc_add_noise(&inputs->source, trial->item->condition, rng, clean_input(inputs, trial), row);
    else if (filter_noisy_image(p, trial->item, rng, row, err))
        return pc_failed(err);
    if (inputs->features.normalise)
        pc_normalise(row, inputs->size);
    return PERCEPT_OK;
}

percept_status pc_present_ahead(pc_presenter *presenter, pc_trial *trials, int count, pc_rng *rng, float *storage,
                                percept_error *err) {
    const pc_inputs *inputs = presenter->inputs;
    for (int t = 0; t < count; t++) {
        float *row = storage + t * inputs->size;
        if (!inputs->sampled) {
            if (draw_row(presenter, &trials[t], rng, row, err))
                return pc_failed(err);
            continue;
        }
        if (t % PC_LANES == 0) {
            sample_block(presenter, trials + t, count - t, rng, presenter->lanes);
            presenter->kernels->to_rows(presenter->lanes, inputs->size, row);
        }
        trials[t].ready = row;
    }
    return PERCEPT_OK;
}

percept_status pc_present(pc_presenter *presenter, const pc_trial *trials, int count, pc_rng *rng, pc_batch *batch,
                          percept_error *err) {
    pc_presenter *p = presenter;
    const pc_inputs *inputs = p->inputs;
    const bool straight_to_lanes = p->as_lanes && inputs->sampled && !trials[0].ready;
    pc_trial drawn[PC_MAX_BATCH];
    if (!straight_to_lanes && !trials[0].ready) {
        memcpy(drawn, trials, count * sizeof *drawn);
        if (pc_present_ahead(p, drawn, count, rng, p->storage, err))
            return pc_failed(err);
        trials = drawn;
    }
    for (int t = 0; t < count; t++) {
        p->rows[t] = trials[t].ready;
        p->labels[t] = trials[t].item->label;
        p->networks[t] = trials[t].network;
        p->patterns[t] = noise_of(inputs, &trials[t]) > 0 ? -1 : trials[t].item->pattern;
    }
    for (int t = count; p->as_lanes && t % PC_LANES; t++)
        p->rows[t] = p->rows[0];
    for (int t = 0; p->as_lanes && t < count; t += PC_LANES) {
        if (straight_to_lanes)
            sample_block(p, trials + t, count - t, rng, p->lanes + t * inputs->size);
        else
            p->kernels->from_rows(p->rows + t, NULL, inputs->size, p->lanes + t * inputs->size);
    }
    *batch = (pc_batch){.count = count,
                        .lanes = p->lanes,
                        .rows = p->rows,
                        .labels = p->labels,
                        .networks = p->networks,
                        .patterns = p->patterns};
    return PERCEPT_OK;
}
