/* The task networks of the deep belief network: a top RBM under an actor and a critic, learning trial by trial.
 *
 *   x ~ the first RBM's probabilities     p = S(W x + b), h ~ p        v = S(W' h + a), q = S(W v + b)
 *   pi = S(h A + c), y ~ pi               g = S(h M)
 *   r = the share of y's bits that match the class's target            delta = r - g . m
 *   W += mix eps (h x' - q v') + (1 - mix) alpha delta (h - p) x'      a += mix eps (x - v)
 *   b += mix eps (h - q) + (1 - mix) alpha (h - p)
 *   A += rate delta h (y - pi)'     c += rate (y - pi)      M += rate delta h m'     m += rate delta g
 *
 * As in the authors' program, b and c lack delta and M lacks g (1 - g), unless the settings correct them. */
#ifndef PERCEPT_LEARNING_DBN_ACTOR_CRITIC_H
#define PERCEPT_LEARNING_DBN_ACTOR_CRITIC_H

#include "learning/dbn/rbm.h"

typedef struct {
    int units, gibbs_steps, bits, critic_units;
    double mix, cd_rate, reinforce_rate, actor_rate, critic_rate;
    bool delta_in_biases, true_critic_gradient;
} pc_actor_critic_settings;

/* Which updates a trial makes. */
typedef struct {
    bool contrastive, reinforce, actor, critic;
} pc_actor_critic_updates;

typedef struct {
    const pc_actor_critic_settings *settings;
    const pc_units_kernels *k;
    pc_rbm top;
    pc_units_matrix actor, critic; /* a row for each top unit */
    pc_units_matrix targets;       /* a row for each class */
    float *actor_biases, *critic_weights;
    /* One trial's values. */
    float *x, *p, *h, *v, *q, *pi, *y, *g, *x_gains, *v_gains, *work;
    int *active, *work_active, active_count;
    uint32_t *words;
} pc_actor_critic;

/* Draws the weights and the targets. False if memory ran out. */
bool pc_actor_critic_make(const pc_actor_critic_settings *settings, int inputs, int classes, pc_rng *rng,
                          pc_arena *arena, pc_actor_critic *net);

/* Samples x, h and the action y. The rest work on those. */
void pc_actor_critic_act(pc_actor_critic *net, const float *chances, pc_rng *rng);

/* Gives the class whose target the action is expected to match best, and how far class 1 leads class 0. */
int pc_actor_critic_answer(pc_actor_critic *net, float *lead);

double pc_actor_critic_reward(const pc_actor_critic *net, int label);

/* False once the critic has diverged. */
bool pc_actor_critic_learn(pc_actor_critic *net, int label, pc_actor_critic_updates updates, pc_rng *rng);

#endif
