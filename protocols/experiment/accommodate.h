/* An experiment may have been written for another model than the one that it is given. What the given one cannot do is
 * then left out, with a warning, where the experiment's own model would be refused. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_ACCOMMODATE_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_ACCOMMODATE_H

#include "protocols/experiment/design.h"

/* Sees to the networks and the tests of a bound design. */
percept_status pc_accommodate_model(pc_design *design, pc_text *warnings, pc_arena *arena, percept_error *err);

#endif
