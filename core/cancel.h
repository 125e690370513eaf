/* Work that another thread can call off. */
#ifndef PERCEPT_CORE_CANCEL_H
#define PERCEPT_CORE_CANCEL_H

#include <stdatomic.h>
#include <stdbool.h>

#include "core/error.h"

typedef const atomic_bool *pc_cancel; /* NULL for work that cannot be */

static inline percept_status pc_check_cancel(pc_cancel cancel, percept_error *err) {
    const bool cancelled = cancel && atomic_load_explicit(cancel, memory_order_relaxed);
    return cancelled ? pc_fail(err, PERCEPT_CANCELLED, "the work was cancelled") : PERCEPT_OK;
}

#endif
