/* Reading lists of names and numbers from text. */
#ifndef PERCEPT_CORE_LISTS_H
#define PERCEPT_CORE_LISTS_H

#include "core/number.h"

enum { PC_MAX_LIST = 100000 };

/* Splits at commas and trims spaces. An empty text is an empty list; an empty entry is refused. */
percept_status pc_parse_names(const char *text, pc_arena *arena, pc_names *names, percept_error *err);

/* A comma-separated list whose entries are numbers or inclusive ranges, "0..9" or "0..1:0.25". A log range is
 * "1..8:x2", in steps of a factor, or "1..8:log4", with so many values. */
percept_status pc_parse_reals(const char *text, pc_arena *arena, pc_reals *reals, percept_error *err);

#endif
