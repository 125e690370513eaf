/* Drawing cells as a chart, and choosing the charts of a report. */
#ifndef PERCEPT_RESULTS_PLOTS_CHART_H
#define PERCEPT_RESULTS_PLOTS_CHART_H

#include "results/formulas/select.h"
#include "results/reports/page.h"

/* Makes the figure of these cells, in the arena, and a caption that says what its marks mean. Tests that do not belong
 * together are drawn apart. Without cells to draw, the figure has no panels. */
percept_status pc_chart_lay_out(const pc_data *data, const pc_chart *chart, pc_cells cells, pc_arena *arena,
                                pc_figure *figure, const char **caption, percept_error *err);

/* Adds that figure to the page. */
percept_status pc_chart_add(pc_page *page, const pc_data *data, const pc_chart *chart, pc_cells cells,
                            percept_error *err);

/* Adds a line to `warnings` for each of the study's own charts that cannot be drawn as it was asked for. */
percept_status pc_charts_check(const pc_data *data, pc_text *warnings, percept_error *err);

/* Adds the study's own charts, with the prefix before their names. */
percept_status pc_charts_add_own(pc_page *page, const pc_data *data, const char *prefix, percept_error *err);

/* Adds the study's own charts, then one for whatever else was measured. */
percept_status pc_charts_add_all(pc_page *page, const pc_data *data, percept_error *err);

#endif
