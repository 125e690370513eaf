/* One CNN with its optimiser. Inputs come in blocks of lanes, or singly. */
#ifndef PERCEPT_LEARNING_CNN_NETWORK_H
#define PERCEPT_LEARNING_CNN_NETWORK_H

#include "learning/cnn/adam.h"
#include "learning/cnn/convnet.h"
#include "learning/learner.h"

enum { PC_CNN_MOST_OUTPUTS = 32 };

typedef struct {
    float *parameters;
    pc_adam adam;
} pc_network;

/* What a network made of one input. */
typedef struct {
    float logits[PC_CNN_MOST_OUTPUTS];
    int cells[PC_CNN_MOST_OUTPUTS];
} pc_network_output;

/* What an observer's networks share. */
typedef struct {
    pc_convnet net;
    int outputs, parameter_count;
    pc_isa isa;
    float *gradient, *scratch, *planes;
} pc_network_room;

/* In these two the arena is marked if memory runs out. */
pc_network_room pc_network_room_make(pc_convnet net, pc_isa isa, pc_arena *arena);
pc_network pc_network_make(const pc_network_room *room, pc_rng *rng, pc_arena *arena);

/* Gives the outputs of the block's lanes that have a bit in `wanted`. */
void pc_network_run_block(const pc_network_room *room, const pc_network *network, const float *block, unsigned wanted,
                          bool signs_suffice, pc_network_output *outputs);
void pc_network_run_one(const pc_network_room *room, const pc_network *network, const float *input,
                        pc_network_output *output);

pc_response pc_network_response(const pc_network_room *room, const pc_network_output *output);

/* Add to the room's gradient that of the cross-entropy, times `weight`. The second follows pc_network_run_one. */
void pc_network_add_block(const pc_network_room *room, const pc_network *network, const float *block, unsigned wanted,
                          const pc_network_output *outputs, const int *classes, float weight);
void pc_network_add_one(const pc_network_room *room, const pc_network *network, const pc_network_output *output,
                        int class, float weight);

/* Takes one step of Adam, and clears the gradient. */
void pc_network_step(const pc_network_room *room, pc_network *network, double rate);

#endif
