/* The report's pictures: what observers saw, and what they made of it. */
#ifndef PERCEPT_RESULTS_REPORTS_PICTURES_H
#define PERCEPT_RESULTS_REPORTS_PICTURES_H

#include "results/reports/page.h"
#include "results/tables/samples.h"

/* Sample stimuli and their feature maps. */
percept_status pc_pictures_of_stimuli(pc_page *page, const pc_data *data, const pc_samples *samples,
                                      percept_error *err);

/* Reconstructions and their principal components, if the run has any. */
percept_status pc_pictures_of_reconstructions(pc_page *page, const pc_data *data, const pc_samples *samples,
                                              percept_error *err);

#endif
