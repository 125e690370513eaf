/* The beta-binomial model and default priors of psignifit 4 (Schütt, Harmeling, Macke & Wichmann 2016).
 *
 * psignifit integrates on a grid. Here the posterior is integrated by importance sampling on Sobol points, which is as
 * repeatable and needs far fewer. Each parameter's range is stretched to the whole line by a logit, and the proposal, a
 * correlated heavy-tailed distribution, is moved onto the posterior in rounds of tempered moment matching.
 */
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_multimin.h>
#include <gsl/gsl_qrng.h>
#include <gsl/gsl_sort.h>
#include <math.h>

#include "analysis/fits/bayes.h"

enum { MIDPOINT, WIDTH, ETA, LAPSE, GUESS, MOST };
enum { ROUND = 512, MOST_ROUNDS = 40, MOST_DRAWS = 128 * ROUND, EFFECTIVE_DRAWS = 3000 };

typedef struct {
    const pc_model *model;
    pc_points blocks, singles; /* single trials are binomial whatever eta is, which is cheaper */
    int size, free[MOST];      /* the parameters that are not fixed */
    double low[MOST], high[MOST];
    double middle_z, width_z; /* where F is 0.5, and from 0.05 to 0.95 */
} posterior;

/* ln(a (a + 1) .. (a + n - 1)), with Stirling's series for the larger factors; good to 1e-7 for a up to 1e9. A
 * difference of lgamma is slower, cancels for the huge a of a nearly binomial model, and writes to a global. */
static double log_rising(double a, double n) {
    double product = 1;
    for (; n > 0 && (a < 6 || n < 12); n--)
        product *= a++;
    const double head = product == 1 ? 0 : log(product);
    if (n == 0)
        return head;
    const double both = 1 / (a * (a + n)), from = (a + n) * both, to = a * both;
    const double series = (to - from) * (1.0 / 12) - (to * to * to - from * from * from) * (1.0 / 360);
    return head + (a - 0.5) * log(1 + n * from) + n * (log(a + n) - 1) + series;
}

static pc_curve curve_of(const posterior *post, const double *values) {
    const double gain = post->width_z / values[WIDTH];
    return (pc_curve){
        {post->middle_z - gain * values[MIDPOINT], gain, values[post->model->tied ? LAPSE : GUESS], values[LAPSE]}};
}

/* From 1 at or below 0 to 0 at 1. */
static double cosine_fall(double share) {
    return share <= 0 ? 1 : (1 + cos(M_PI * share)) / 2;
}

/* The tested levels span 2. The midpoint is uniform over them and fades out over half their span on each side. The
 * width is uniform from twice the closest spacing to the span, and fades out at that spacing and at three spans. The
 * rest are Beta(1, 10). */
static double log_prior(const posterior *post, const double *values) {
    const double place = cosine_fall(fabs(values[MIDPOINT]) - 1);
    const double fading = cosine_fall(2 - values[WIDTH] / post->low[WIDTH]) * cosine_fall((values[WIDTH] - 2) / 4);
    const double width = post->low[WIDTH] < post->high[WIDTH] ? fading : 1;
    return log(place * width + 1e-300) + 9 * log((1 - values[ETA]) * (1 - values[LAPSE]) * (1 - values[GUESS]));
}

/* A block's chance is drawn from a beta distribution with mean p and variance eta^2 p (1 - p). */
static double log_posterior(const posterior *post, const double *values) {
    const pc_curve curve = curve_of(post, values);
    const double strength = 1 / (values[ETA] * values[ETA] + 1e-9) - 1;
    double sum = log_prior(post, values), total = 0, normaliser = 0;
    for (const pc_point *block = post->blocks.at; block < post->blocks.at + post->blocks.count; block++) {
        const pc_chances p = pc_curve_chances(post->model, &curve, block->u);
        if (block->yes + block->no != total)
            normaliser = log_rising(strength, total = block->yes + block->no);
        sum += log_rising(strength * p.yes, block->yes) + log_rising(strength * p.no, block->no) - normaliser;
    }
    return sum + pc_log_likelihood(post->model, post->singles, &curve, NULL);
}

/* `shares` say how far along its range each free parameter is. */
static void values_at(const posterior *post, const double *shares, double *values) {
    for (int i = 0; i < MOST; i++)
        values[i] = post->low[i];
    for (int i = 0; i < post->size; i++)
        values[post->free[i]] += shares[i] * (post->high[post->free[i]] - post->low[post->free[i]]);
}

/* Blocks stay apart, since overdispersion shows in their differences. A file of single trials is pooled by level. */
static bool gather_blocks(posterior *post, percept_trials trials, pc_arena *arena) {
    bool pooled = true;
    for (int i = 0; i < trials.count; i++)
        pooled &= trials.blocks[i].total <= 1;
    const int count = pooled ? post->model->points.count : trials.count;
    if (!(post->blocks.at = PC_NEW(arena, pc_point, count)) || !(post->singles.at = PC_NEW(arena, pc_point, count)))
        return false;
    for (int i = 0; i < count; i++) {
        const percept_block block = trials.blocks[i];
        const pc_point point =
            pooled ? post->model->points.at[i]
                   : (pc_point){pc_model_u(post->model, block.level), block.yes, block.total - block.yes};
        pc_points *kind = point.yes + point.no > 1 ? &post->blocks : &post->singles;
        kind->at[kind->count++] = point;
    }
    return true;
}

static posterior posterior_of(const pc_model *model) {
    double spacing = 2;
    for (int i = model->first; i < model->last; i++)
        spacing = fmin(spacing, model->points.at[i + 1].u - model->points.at[i].u);
    posterior post = {.model = model,
                      .low = {-2, spacing, 0, model->low[PC_LAPSE], model->low[PC_GUESS]},
                      .high = {2, 6, 1 - 1e-6, model->high[PC_LAPSE], model->high[PC_GUESS]},
                      .middle_z = pc_sigmoid_quantile(model->sigmoid, 0.5),
                      .width_z = pc_sigmoid_quantile(model->sigmoid, 0.95) - pc_sigmoid_quantile(model->sigmoid, 0.05)};
    if (pc_model_has_fixed_gain(model))
        post.low[WIDTH] = post.high[WIDTH] = post.width_z / model->low[PC_GAIN];
    for (int i = 0; i < MOST; i++)
        if (post.low[i] < post.high[i])
            post.free[post.size++] = i;
    return post;
}

typedef struct {
    double logits[MOST], shares[MOST], log_posterior, log_weight;
} draw;

/* Student's t with two degrees of freedom on each axis, whose quantile is closed and whose tails bound the weights. */
typedef struct {
    double mean[MOST], factor[MOST][MOST]; /* the factor is lower triangular */
} proposal;

static const proposal like_prior = {{0, -0.7, -2.6, -1.7, -1.7},
                                    {{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}, {0, 0, 0, 0, 1}}};

static void propose(const proposal *from, int size, const double *uniforms, double *logits) {
    double t[MOST];
    for (int i = 0; i < size; i++) {
        t[i] = (2 * uniforms[i] - 1) / sqrt(2 * uniforms[i] * (1 - uniforms[i]));
        logits[i] = from->mean[i];
        for (int j = 0; j <= i; j++)
            logits[i] += from->factor[i][j] * t[j];
    }
}

static double density(const proposal *from, int size, const double *logits) {
    double t[MOST], spread = 1, volume = 1;
    for (int i = 0; i < size; i++) {
        t[i] = logits[i] - from->mean[i];
        for (int j = 0; j < i; j++)
            t[i] -= from->factor[i][j] * t[j];
        t[i] /= from->factor[i][i];
        spread *= 2 + t[i] * t[i];
        volume *= from->factor[i][i];
    }
    return 1 / (volume * spread * sqrt(spread));
}

typedef struct {
    const posterior *post;
    gsl_qrng *sobol;
    proposal fitted;
    draw *draws;
    double *weights;
    int count;
} sampler;

/* A share of the draws comes from near the prior, to reach the long thin arms that weak data leave. */
static void add_draws(sampler *s, double prior_share) {
    const posterior *post = s->post;
    const int size = post->size;
    for (draw *d = s->draws + s->count; d < s->draws + s->count + ROUND; d++) {
        double uniforms[MOST + 1], values[MOST], stretch = 1;
        gsl_qrng_get(s->sobol, uniforms);
        propose(uniforms[size] < prior_share ? &like_prior : &s->fitted, size, uniforms, d->logits);
        for (int i = 0; i < size; i++) {
            d->shares[i] = 1 / (1 + exp(-d->logits[i]));
            stretch *= d->shares[i] * (1 - d->shares[i]);
        }
        values_at(post, d->shares, values);
        const double chance = prior_share * density(&like_prior, size, d->logits) +
                              (1 - prior_share) * density(&s->fitted, size, d->logits);
        d->log_posterior = log_posterior(post, values);
        d->log_weight = d->log_posterior + log(stretch / chance);
    }
    s->count += ROUND;
}

/* Sets weights that sum to 1, flattened by a power below 1, and gives the effective number of draws. */
static double weigh(sampler *s, double power) {
    double top = -INFINITY, sum = 0, squares = 0;
    for (int k = 0; k < s->count; k++)
        top = s->draws[k].log_weight > top ? s->draws[k].log_weight : top;
    for (int k = 0; k < s->count; k++)
        sum += s->weights[k] = exp(power * (s->draws[k].log_weight - top));
    for (int k = 0; k < s->count; k++) {
        s->weights[k] /= sum;
        squares += s->weights[k] * s->weights[k];
    }
    return 1 / squares;
}

/* The t's tails are so heavy that its best scale is below the posterior's sd. */
static void match_moments(sampler *s) {
    const int size = s->post->size;
    proposal *p = &s->fitted;
    *p = (proposal){0};
    for (int i = 0; i < size; i++) {
        for (int k = 0; k < s->count; k++)
            p->mean[i] += s->weights[k] * s->draws[k].logits[i];
        p->factor[i][i] = 1e-14;
        for (int j = 0; j <= i; j++)
            for (int k = 0; k < s->count; k++)
                p->factor[i][j] +=
                    0.6 * s->weights[k] * (s->draws[k].logits[i] - p->mean[i]) * (s->draws[k].logits[j] - p->mean[j]);
    }
    gsl_matrix_view factor = gsl_matrix_view_array_with_tda(&p->factor[0][0], size, size, MOST);
    gsl_linalg_cholesky_decomp1(&factor.matrix);
}

static void sample(sampler *s) {
    s->fitted = like_prior;
    for (int round = 0, settled = 0; round < MOST_ROUNDS && settled < 2; round++, s->count = 0) {
        add_draws(s, 0.125);
        double power = 1;
        while (weigh(s, power) < ROUND / 16.0 && power > 1e-12)
            power /= 2;
        settled += power == 1;
        match_moments(s);
    }
    gsl_qrng_init(s->sobol);
    do
        for (int more = 2 + s->count / (16 * ROUND); more && s->count < MOST_DRAWS; more--)
            add_draws(s, 0.25);
    while (weigh(s, 1) < EFFECTIVE_DRAWS && s->count < MOST_DRAWS);
}

static bool find_limits(const sampler *s, double confidence, pc_arena *arena, pc_limits *limits) {
    double *values = PC_NEW(arena, double, s->count), *weights = PC_NEW(arena, double, s->count);
    for (int i = 0; values && weights && i < limits->count; i++) {
        int count = 0;
        for (int k = 0; k < s->count; k++) {
            if (s->weights[k] * s->count < 1e-3) /* together these weigh less than the sampling error */
                continue;
            double parameters[MOST];
            values_at(s->post, s->draws[k].shares, parameters);
            const pc_curve curve = curve_of(s->post, parameters);
            values[count] = pc_hold_value(s->post->model, limits->holds[i], &curve);
            weights[count++] = s->weights[k];
        }
        gsl_sort2(values, 1, weights, 1, count);
        double below = 0;
        for (int k = 0; k < count && below < (1 + confidence) / 2; below += weights[k++]) {
            limits->low[i] = below < (1 - confidence) / 2 ? values[k] : limits->low[i];
            limits->high[i] = values[k];
        }
    }
    return values && weights;
}

/* The mode often lies on a bound, which an angle's squared sine reaches and a logit does not. */
static void values_at_angles(const posterior *post, const gsl_vector *angles, double *values) {
    double shares[MOST];
    for (int i = 0; i < post->size; i++)
        shares[i] = pow(sin(gsl_vector_get(angles, i)), 2);
    values_at(post, shares, values);
}

static double cost(const gsl_vector *angles, void *post) {
    double values[MOST];
    values_at_angles(post, angles, values);
    return -log_posterior(post, values);
}

static bool find_mode(const sampler *s, double *values) {
    const int size = s->post->size;
    const draw *top = s->draws;
    for (int k = 0; k < s->count; k++)
        top = s->draws[k].log_posterior > top->log_posterior ? &s->draws[k] : top;
    double start[MOST], steps[MOST];
    for (int i = 0; i < size; i++) {
        start[i] = asin(sqrt(top->shares[i]));
        steps[i] = 0.02;
    }
    gsl_multimin_fminimizer *solver = gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, size);
    if (!solver)
        return false;
    gsl_multimin_function problem = {.f = cost, .n = size, .params = (void *)s->post};
    const gsl_vector_view from = gsl_vector_view_array(start, size), by = gsl_vector_view_array(steps, size);
    gsl_multimin_fminimizer_set(solver, &problem, &from.vector, &by.vector);
    for (int i = 0; i < 3000 && gsl_multimin_fminimizer_size(solver) > 1e-6; i++)
        if (gsl_multimin_fminimizer_iterate(solver))
            break;
    values_at_angles(s->post, gsl_multimin_fminimizer_x(solver), values);
    gsl_multimin_fminimizer_free(solver);
    for (int i = ETA; i < MOST; i++)
        values[i] = values[i] < s->post->low[i] + 1e-6 ? s->post->low[i] : values[i];
    return true;
}

percept_status pc_bayes_limits(const pc_model *model, percept_trials trials, double confidence, pc_arena *arena,
                               pc_curve *best, double *overdispersion, pc_limits *limits, percept_error *err) {
    posterior post = posterior_of(model);
    sampler s = {.post = &post, .draws = PC_NEW(arena, draw, MOST_DRAWS), .weights = PC_NEW(arena, double, MOST_DRAWS)};
    if (!s.draws || !s.weights || !gather_blocks(&post, trials, arena) ||
        !(s.sobol = gsl_qrng_alloc(gsl_qrng_sobol, post.size + 1)))
        return pc_no_memory(err);
    sample(&s);
    gsl_qrng_free(s.sobol);
    if (!(weigh(&s, 1) > EFFECTIVE_DRAWS / 30.0))
        return pc_fail(err, PERCEPT_FAILED, "the posterior is too irregular to integrate");
    double mode[MOST];
    if (!find_limits(&s, confidence, arena, limits) || !find_mode(&s, mode))
        return pc_no_memory(err);
    *best = curve_of(&post, mode);
    best->log_likelihood = pc_log_likelihood(model, model->points, best, NULL);
    *overdispersion = mode[ETA];
    return PERCEPT_OK;
}
