#include "stimuli/sources/sources.h"

extern const pc_source_type pc_source_vernier, pc_source_gabor, pc_source_patches, pc_source_shapes, pc_source_gaussian,
    pc_source_images;

const pc_source_type *const pc_source_types[] = {&pc_source_vernier,
                                                 &pc_source_gabor,
                                                 &pc_source_patches,
                                                 &pc_source_shapes,
                                                 &pc_source_gaussian,
                                                 &pc_source_images,
                                                 NULL};
