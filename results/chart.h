/* Drawing cells as a chart, and choosing the charts of a report. */
#ifndef PERCEPT_RESULTS_CHART_H
#define PERCEPT_RESULTS_CHART_H

#include "results/page.h"
#include "results/select.h"

/* Adds the chart of these cells to the page, with a caption that says what the marks mean. */
percept_status pc_chart_add(pc_page *page, const pc_data *data, const pc_chart *chart, pc_cells cells,
                            percept_error *err);

/* Adds the study's own charts, then one for whatever else was measured. */
percept_status pc_charts_add_all(pc_page *page, const pc_data *data, percept_error *err);

#endif
