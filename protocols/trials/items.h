/* The items that a condition can show in training or in tests, and drawing trials from them. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_ITEMS_H
#define PERCEPT_PROTOCOLS_TRIALS_ITEMS_H

#include "protocols/experiment/design.h"

typedef struct {
    const pc_item *item;
    double level; /* the item's own, unless a procedure has chosen another */
    int network;
    int track;          /* which of some interleaved staircases it belongs to */
    const float *ready; /* the input of each interval, if those were drawn ahead */
} pc_trial;

static inline pc_trial pc_trial_of(const pc_item *item, int network) {
    return (pc_trial){.item = item, .level = item->level, .network = network};
}

/* The items of one level and label. */
typedef struct {
    const pc_item **items;
    int count;
    const double *cumulative; /* of their weights */
    /* In a mix: how many members have this level and label, this one's place among them, and the cell's place in the
     * first of them. */
    int sharers, place, turn;
} pc_item_cell;

typedef struct {
    pc_item_cell *cells; /* by rising level, then label */
    int cell_count, network;
    const pc_item **listed; /* all its items, in the source's order */
    int item_count;
} pc_member_items;

/* A member for each member of a mix, or the one of a plain condition. */
typedef struct {
    pc_member_items *members;
    int count;
} pc_item_set;

/* Takes the items at the given levels, or at all if there are none. A level that the condition lacks is refused. */
percept_status pc_items_select(const pc_design *design, const pc_source *source, int condition, pc_reals levels,
                               bool testing, pc_arena *arena, pc_item_set *items, percept_error *err);

/* The distinct levels, rising. A failed allocation marks the arena. */
pc_reals pc_items_levels(pc_item_set items, pc_arena *arena);
/* The position of the first of some rising levels that is not below this one, or else of the last. */
int pc_level_index(pc_reals levels, double level);

/* An item at the easiest level that a member has. */
const pc_item *pc_member_easiest(const pc_member_items *member, const pc_source *source);

/* Any member, level and label, each equally likely. */
pc_trial pc_items_draw(pc_item_set items, pc_rng *rng);
/* The same at one level, which some member must have. */
pc_trial pc_items_draw_at(pc_item_set items, double level, pc_rng *rng);

/* Deals `each` trials of every level and label, or with 0 every item once. The members of a mix take turns, from a
 * random start if the trials do not go round evenly. Gives their number, and only counts if `trials` is NULL. */
size_t pc_items_balanced(pc_item_set items, int each, pc_rng *rng, pc_trial *trials);

#endif
