/* The report's pictures: what observers saw, and what they made of it. */
#ifndef PERCEPT_RESULTS_EXHIBITS_H
#define PERCEPT_RESULTS_EXHIBITS_H

#include "results/extras.h"
#include "results/page.h"

/* Sample stimuli and their feature maps. */
percept_status pc_exhibit_stimuli(pc_page *page, const pc_data *data, const pc_extras *extras, percept_error *err);

/* Reconstructions and their principal components, if the run has any. */
percept_status pc_exhibit_reconstructions(pc_page *page, const pc_data *data, const pc_extras *extras,
                                          percept_error *err);

#endif
