#include "protocols/trials/observer.h"

pc_rng pc_observer_rng(const pc_observer *observer, const char *purpose, uint64_t part) {
    const pc_plan *plan = observer->plan;
    return pc_rng_stream(plan->seed, pc_hash(plan->key, &part, sizeof part), observer->index, purpose);
}
