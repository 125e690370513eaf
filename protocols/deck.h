/* The items that a condition can show in training or in tests, and drawing trials from them. */
#ifndef PERCEPT_PROTOCOLS_DECK_H
#define PERCEPT_PROTOCOLS_DECK_H

#include "protocols/design.h"

typedef struct {
    const pc_item *item;
    int network;
    const float *ready; /* its input, if that was drawn ahead */
} pc_trial;

/* The items of one level and label. */
typedef struct {
    const pc_item **items;
    int count;
    const double *cumulative; /* of their weights */
    /* In a mix: how many members have this level and label, this one's place among them, and the stack's place in the
     * first of them. */
    int sharers, place, turn;
} pc_stack;

typedef struct {
    pc_stack *stacks; /* by rising level, then label */
    int stack_count, network;
    const pc_item **listed; /* all its items, in the source's order */
    int item_count;
} pc_deck;

/* A deck for each member of a mix, or the one of a plain condition. */
typedef struct {
    pc_deck *decks;
    int count;
} pc_hand;

/* Takes the items at the given levels, or at all if there are none. A level that the condition lacks is refused. */
percept_status pc_hand_make(const pc_design *design, const pc_source *source, int condition, pc_reals levels,
                            bool testing, pc_arena *arena, pc_hand *hand, percept_error *err);

/* The distinct levels, rising. A failed allocation marks the arena. */
pc_reals pc_hand_levels(pc_hand hand, pc_arena *arena);
/* The position of a level among those. */
int pc_level_index(pc_reals levels, double level);

pc_trial pc_deck_draw(const pc_deck *deck, int stack, pc_rng *rng);
/* Any member, level and label, each equally likely. */
pc_trial pc_hand_draw(pc_hand hand, pc_rng *rng);
/* The same at one level, which some member must have. */
pc_trial pc_hand_draw_at(pc_hand hand, double level, pc_rng *rng);

/* Deals `each` trials of every level and label, or with 0 every item once. The members of a mix take turns, from a
 * random start if the trials do not go round evenly. Gives their number, and only counts if `trials` is NULL. */
size_t pc_hand_deal(pc_hand hand, int each, pc_rng *rng, pc_trial *trials);

#endif
