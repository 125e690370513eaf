/* Figures made of many small pictures, such as contact sheets. */
#ifndef PERCEPT_RESULTS_PLOTS_MONTAGE_H
#define PERCEPT_RESULTS_PLOTS_MONTAGE_H

#include "results/plots/figure.h"

/* Adds a panel that holds its own copy of the picture, averaged down if it is large, and gives the panel or NULL. */
pc_panel *pc_montage_add(pc_figure *figure, const char *title, pc_picture picture);

/* Sizes the panels for pictures of that shape. */
void pc_montage_fit(pc_figure *figure, pc_shape shape, int columns);

#endif
