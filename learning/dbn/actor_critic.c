#include "learning/dbn/actor_critic.h"

#include <math.h>
#include <string.h>

static int distance(const float *a, const float *b, int bits) {
    int differing = 0;
    for (int i = 0; i < bits; i++)
        differing += a[i] != b[i];
    return differing;
}

/* Draws a target with half its bits set, and says whether it is at least `apart` bits from the earlier ones. */
static bool draw_target(pc_units_matrix targets, int label, int apart, int *order, pc_rng *rng) {
    float *target = targets.values + label * targets.pitch;
    for (int i = 0; i < targets.columns; i++)
        order[i] = i;
    pc_rng_shuffle(rng, order, targets.columns);
    for (int i = 0; i < targets.columns; i++)
        target[i] = order[i] < targets.columns / 2;
    for (int earlier = 0; earlier < label; earlier++)
        if (distance(target, targets.values + earlier * targets.pitch, targets.columns) < apart)
            return false;
    return true;
}

/* Redraws the set until every pair differs in half the bits. Many classes cannot lie so far apart, so the distance
 * is lowered when the tries run out, and at the last a clash redraws only its own target. */
static void draw_targets(pc_units_matrix targets, int *order, pc_rng *rng) {
    enum { TRIES = 20000 };
    for (int apart = targets.columns / 2; apart > 1; apart--)
        for (int attempt = 0; attempt < TRIES; attempt++) {
            int label = 0;
            while (label < targets.rows && draw_target(targets, label, apart, order, rng))
                label++;
            if (label == targets.rows)
                return;
        }
    for (int label = 0; label < targets.rows;)
        label += draw_target(targets, label, 1, order, rng);
}

static int word_count(const pc_actor_critic *net) {
    return net->top.weights.pitch + pc_units_padded(net->settings->units) + net->actor.pitch;
}

bool pc_actor_critic_make(const pc_actor_critic_settings *settings, int inputs, int classes, pc_rng *rng,
                          pc_arena *arena, pc_actor_critic *net) {
    const int units = settings->units, bits = settings->bits, critics = settings->critic_units;
    *net = (pc_actor_critic){.settings = settings,
                             .k = PC_KERNEL_FOR(pc_units, rng->isa),
                             .top = pc_rbm_new(inputs, units, arena),
                             .actor = pc_units_matrix_new(units, bits, arena),
                             .critic = pc_units_matrix_new(units, critics, arena),
                             .targets = pc_units_matrix_new(classes, bits, arena)};
    const struct {
        float **vector;
        int count;
    } vectors[] = {{&net->actor_biases, bits},
                   {&net->critic_weights, critics},
                   {&net->x, inputs},
                   {&net->v, inputs},
                   {&net->p, units},
                   {&net->h, units},
                   {&net->q, units},
                   {&net->x_gains, units},
                   {&net->v_gains, units},
                   {&net->pi, bits},
                   {&net->y, bits},
                   {&net->g, critics},
                   {&net->work, units + critics + classes}};
    for (int i = 0; i < PC_COUNT(vectors); i++)
        *vectors[i].vector = pc_units_new(vectors[i].count, arena);
    net->active = PC_NEW(arena, int, units);
    net->work_active = PC_NEW(arena, int, units + bits);
    net->words = PC_NEW(arena, uint32_t, word_count(net));
    if (arena->failed)
        return false;
    pc_rbm_draw(&net->top, 0.01, rng);
    pc_units_draw(net->actor, 0.01, rng);
    pc_units_draw((pc_units_matrix){.values = net->actor_biases, .rows = 1, .columns = bits}, 0.01, rng);
    pc_units_draw(net->critic, 0.001, rng);
    pc_units_draw((pc_units_matrix){.values = net->critic_weights, .rows = 1, .columns = critics}, 0.001, rng);
    draw_targets(net->targets, net->work_active, rng);
    return true;
}

static int list_active(const float *units, int count, int *active) {
    int found = 0;
    for (int i = 0; i < count; i++) {
        active[found] = i;
        found += units[i] > 0;
    }
    return found;
}

static void infer_top(const pc_actor_critic *net, const float *visible, float *chances) {
    net->k->project(net->top.weights, visible, chances);
    net->k->logistic(chances, net->top.hidden_biases, net->settings->units);
}

void pc_actor_critic_act(pc_actor_critic *net, const float *chances, pc_rng *rng) {
    const pc_units_kernels *k = net->k;
    const int units = net->settings->units;
    const uint32_t *unit_words = net->words + net->top.weights.pitch;
    pc_rng_words(rng, net->words, word_count(net));
    k->sample(chances, net->words, net->top.weights.columns, net->x);
    infer_top(net, net->x, net->p);
    k->sample(net->p, unit_words, units, net->h);
    net->active_count = list_active(net->h, units, net->active);
    k->sum_rows(net->actor, net->active, net->active_count, net->pi);
    k->logistic(net->pi, net->actor_biases, net->actor.columns);
    k->sample(net->pi, unit_words + pc_units_padded(units), net->actor.columns, net->y);
}

static void run_gibbs_chain(pc_actor_critic *net, pc_rng *rng) {
    const int units = net->settings->units, *active = net->active;
    int count = net->active_count;
    for (int step = 1;; step++) {
        net->k->sum_rows(net->top.weights, active, count, net->v);
        net->k->logistic(net->v, net->top.visible_biases, net->top.weights.columns);
        infer_top(net, net->v, net->q);
        if (step == net->settings->gibbs_steps)
            return;
        pc_rng_words(rng, net->words, pc_units_padded(units));
        net->k->sample(net->q, net->words, units, net->work);
        count = list_active(net->work, units, net->work_active);
        active = net->work_active;
    }
}

static void update_top(pc_actor_critic *net, pc_actor_critic_updates updates, float delta, pc_rng *rng) {
    const pc_actor_critic_settings *s = net->settings;
    const pc_units_kernels *k = net->k;
    const float cd = updates.contrastive ? s->mix * s->cd_rate : 0;
    const float reinforce = updates.reinforce ? (1 - s->mix) * s->reinforce_rate : 0;
    const float weight_gain = reinforce * delta, bias_gain = s->delta_in_biases ? weight_gain : reinforce;
    const size_t units = pc_units_padded(s->units);
    if (cd > 0)
        run_gibbs_chain(net, rng);
    memset(net->x_gains, 0, units * sizeof(float));
    memset(net->v_gains, 0, units * sizeof(float));
    k->add_two(net->x_gains, cd + weight_gain, net->h, -weight_gain, net->p, units);
    k->add_two(net->v_gains, -cd, net->q, 0, net->q, units);
    k->add_outer(net->top.weights, net->x_gains, net->x, net->v_gains, net->v);
    k->add_two(net->top.hidden_biases, cd + bias_gain, net->h, -bias_gain, net->p, units);
    k->add_two(net->top.hidden_biases, -cd, net->q, 0, net->q, units);
    k->add_two(net->top.visible_biases, cd, net->x, -cd, net->v, net->top.weights.pitch);
}

static void update_actor(pc_actor_critic *net, float delta) {
    const pc_actor_critic_settings *s = net->settings;
    const float bias_gain = s->actor_rate * (s->delta_in_biases ? delta : 1);
    net->k->add_two(net->actor_biases, bias_gain, net->y, -bias_gain, net->pi, net->actor.pitch);
    net->k->add_two(net->y, -1, net->pi, 0, net->pi, net->actor.pitch);
    net->k->add_to_rows(net->actor, net->active, net->active_count, s->actor_rate * delta, net->y);
}

static void update_critic(pc_actor_critic *net, float delta) {
    const float gain = net->settings->critic_rate * delta, *slopes = net->critic_weights;
    if (net->settings->true_critic_gradient) {
        for (int i = 0; i < net->critic.pitch; i++)
            net->work[i] = net->critic_weights[i] * net->g[i] * (1 - net->g[i]);
        slopes = net->work;
    }
    net->k->add_to_rows(net->critic, net->active, net->active_count, gain, slopes);
    net->k->add_two(net->critic_weights, gain, net->g, 0, net->g, net->critic.pitch);
}

double pc_actor_critic_reward(const pc_actor_critic *net, int label) {
    const int bits = net->actor.columns;
    return 1 - (double)distance(net->y, net->targets.values + label * net->targets.pitch, bits) / bits;
}

bool pc_actor_critic_learn(pc_actor_critic *net, int label, pc_actor_critic_updates updates, pc_rng *rng) {
    const double reward = pc_actor_critic_reward(net, label);
    float expected;
    net->k->sum_rows(net->critic, net->active, net->active_count, net->g);
    net->k->logistic(net->g, NULL, net->critic.columns);
    net->k->project(
        (pc_units_matrix){
            .values = net->critic_weights, .rows = 1, .columns = net->critic.columns, .pitch = net->critic.pitch},
        net->g, &expected);
    if (!(fabsf(expected) < 1e6f))
        return false;
    const float delta = reward - expected;
    if (updates.contrastive || updates.reinforce)
        update_top(net, updates, delta, rng);
    if (updates.actor)
        update_actor(net, delta);
    if (updates.critic)
        update_critic(net, delta);
    return true;
}

/* Every target has as many ones, so the expected match grows with the sum of pi over them. */
int pc_actor_critic_answer(pc_actor_critic *net, float *lead) {
    net->k->project(net->targets, net->pi, net->work);
    *lead = net->work[1] - net->work[0];
    int best = 0;
    for (int label = 1; label < net->targets.rows; label++)
        if (net->work[label] > net->work[best])
            best = label;
    return best;
}
