#include "learning/cnn/network.h"

#include <math.h>
#include <string.h>

pc_network_room pc_network_room_make(pc_convnet net, pc_isa isa, pc_arena *arena) {
    const int count = pc_convnet_start(&net, PC_CONV_LAYERS);
    return (pc_network_room){.net = net,
                             .outputs = net.channels[PC_CONV_LAYERS],
                             .parameter_count = count,
                             .isa = isa,
                             .gradient = PC_NEW(arena, float, count + PC_LANES),
                             .scratch = PC_NEW(arena, float, pc_convnet_scratch_size(&net)),
                             .planes = PC_NEW(arena, float, pc_convnet_planes_size(&net))};
}

pc_network pc_network_make(const pc_network_room *room, pc_rng *rng, pc_arena *arena) {
    const pc_convnet *net = &room->net;
    const int count = room->parameter_count;
    const pc_network network = {.parameters = PC_NEW(arena, float, count),
                                .adam = {.mean = PC_NEW(arena, float, count), .square = PC_NEW(arena, float, count)}};
    for (int layer = 0; network.parameters && layer < PC_CONV_LAYERS; layer++)
        for (int i = pc_convnet_start(net, layer); i < pc_convnet_start(net, layer + 1); i++)
            network.parameters[i] = (2 * pc_rng_uniform(rng) - 1) / sqrt(9 * net->channels[layer]);
    return network;
}

void pc_network_run_block(const pc_network_room *room, const pc_network *network, const float *block, unsigned wanted,
                          bool signs_suffice, pc_network_output *outputs) {
    float logits[PC_CNN_MOST_OUTPUTS * PC_LANES];
    int cells[PC_CNN_MOST_OUTPUTS * PC_LANES];
    PC_KERNEL_FOR(pc_forward, room->isa)
        ->forward(&room->net, network->parameters, block, signs_suffice, room->scratch, logits, cells);
    for (int lane = 0; lane < PC_LANES; lane++)
        for (int k = 0; wanted >> lane & 1 && k < room->outputs; k++) {
            outputs[lane].logits[k] = logits[k * PC_LANES + lane];
            outputs[lane].cells[k] = cells[k * PC_LANES + lane];
        }
}

void pc_network_run_one(const pc_network_room *room, const pc_network *network, const float *input,
                        pc_network_output *output) {
    PC_KERNEL_FOR(pc_convnet_single, room->isa)
        ->forward(&room->net, network->parameters, input, room->planes, output->logits, output->cells);
}

pc_response pc_network_response(const pc_network_room *room, const pc_network_output *output) {
    const float *logits = output->logits;
    int best = 0;
    for (int k = 1; k < room->outputs; k++)
        best = logits[k] > logits[best] ? k : best;
    return (pc_response){.answer = room->outputs == 1 ? logits[0] > 0 : best, .evidence = logits[0]};
}

/* The derivatives of the cross-entropy by the logits, `stride` apart: logistic for one logit, softmax for several. */
static void differentiate(const pc_network_room *room, const pc_network_output *output, int class, float weight,
                          int stride, float *derivatives) {
    const float *logits = output->logits;
    if (room->outputs == 1) {
        derivatives[0] = weight * (1 / (1 + expf(fminf(40, -logits[0]))) - class);
        return;
    }
    const float peak = logits[pc_network_response(room, output).answer];
    float total = 0;
    for (int k = 0; k < room->outputs; k++) {
        derivatives[k * stride] = expf(fmaxf(-40, logits[k] - peak));
        total += derivatives[k * stride];
    }
    for (int k = 0; k < room->outputs; k++)
        derivatives[k * stride] = weight * (derivatives[k * stride] / total - (k == class));
}

void pc_network_add_block(const pc_network_room *room, const pc_network *network, const float *block, unsigned wanted,
                          const pc_network_output *outputs, const int *classes, float weight) {
    float derivatives[PC_CNN_MOST_OUTPUTS * PC_LANES];
    int cells[PC_CNN_MOST_OUTPUTS * PC_LANES];
    memset(derivatives, 0, room->outputs * PC_LANES * sizeof *derivatives);
    memset(cells, 0, room->outputs * PC_LANES * sizeof *cells);
    for (int lane = 0; lane < PC_LANES; lane++) {
        if (!(wanted >> lane & 1))
            continue;
        differentiate(room, &outputs[lane], classes[lane], weight, PC_LANES, derivatives + lane);
        for (int k = 0; k < room->outputs; k++)
            cells[k * PC_LANES + lane] = outputs[lane].cells[k];
    }
    PC_KERNEL_FOR(pc_backward, room->isa)
        ->backward(&room->net, network->parameters, block, cells, derivatives, room->scratch, room->gradient);
}

void pc_network_add_one(const pc_network_room *room, const pc_network *network, const pc_network_output *output,
                        int class, float weight) {
    float derivatives[PC_CNN_MOST_OUTPUTS];
    differentiate(room, output, class, weight, 1, derivatives);
    PC_KERNEL_FOR(pc_convnet_single, room->isa)
        ->backward(&room->net, network->parameters, room->planes, output->cells, derivatives, room->gradient);
}

void pc_network_step(const pc_network_room *room, pc_network *network, double rate) {
    PC_KERNEL_FOR(pc_adam, room->isa)
        ->step(&network->adam, rate, room->gradient, room->parameter_count, network->parameters);
    memset(room->gradient, 0, room->parameter_count * sizeof *room->gradient);
}
