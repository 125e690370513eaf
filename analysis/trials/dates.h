/* Dates in the labels of sessions, as people write them and as programs count them. */
#ifndef PERCEPT_ANALYSIS_TRIALS_DATES_H
#define PERCEPT_ANALYSIS_TRIALS_DATES_H

#include <stdbool.h>

/* The first date in a text as YYYYMMDD, or 0. `day_first` decides only what the date itself leaves open. `rest` is set
 * to what follows it. */
int pc_date_in(const char *text, bool day_first, const char **rest);

/* What kind of date from 1990 to 2099 a number could be, such as "Excel's dates", or NULL. */
const char *pc_date_number_kind(double number);

#endif
