/* The cascade decoder: mix, filter, two layers of bursting neurons, readout, and the mean of that and any recurrent branch.
 * The twin of IntegerCascade.cs.
 *
 * A noisy copy with 16-bit weights learns. A 16-bit average follows it, and the top 8 bits of that predict. The four matrices
 * lie one after another. */
#include "betz_fixed.h"
#include "betz_input.h"
#include "cascade_parts.h"
#include "cascade_recurrent.h"

enum { MIXING, FIRST, SECOND, READOUT };

enum {
    FEATURES = BETZ_STAGES * BETZ_LATENTS + 1,
    SPIKES = BETZ_FIRST + 1,
    TRACES = 2 * BETZ_SECOND + 1,
    FIRST_START = BETZ_CHANNELS * BETZ_LATENTS,
    SECOND_START = FIRST_START + FEATURES * BETZ_FIRST,
    READOUT_START = SECOND_START + SPIKES * BETZ_SECOND,
    SYNAPSES = READOUT_START + TRACES * GOALS,
    THRESHOLD = 1 << 12,
    MOST_SPIKES = 8,
    INPUT_LIMIT = 12 << 8,
    TARGET_LIMIT = 12 << 11
};

static const matrix matrices[] = {
    {0, BETZ_CHANNELS, BETZ_LATENTS},
    {FIRST_START, FEATURES, BETZ_FIRST},
    {SECOND_START, SPIKES, BETZ_SECOND},
    {READOUT_START, TRACES, GOALS},
};

/* One copy of the network. */
typedef struct {
    const int16_t *weights; /* The learner's; the predictor has none of 16 bits. */
    int16_t *features;  /* The stages of the filters, then the bias input. */
    int16_t *membranes; /* Of both layers, in Q12. */
    int16_t *spikes;    /* The first layer's, then 1, in Q8. */
    int16_t *traces;    /* The second layer's spikes, their traces, then 1, in Q11. */
} network;

static const network predictor = {
    0, betz_predictor_features, betz_predictor_membranes, betz_predictor_spikes, betz_predictor_traces
};

/* As sum_rows, for the predictor's weights of 8 bits. */
static void sum_byte_rows(const matrix *m, const int16_t *input)
{
    betz_clear(betz_sums, (uint32_t)m->columns * sizeof betz_sums[0]);
    for (int32_t i = 0; i < m->rows; i++) {
        const int8_t *row = &betz_predictor_weights[m->start + i * m->columns];
        for (int32_t j = 0; input[i] != 0 && j < m->columns; j++) {
            betz_sums[j] += row[j] * input[i];
        }
    }
}

/* Leaves the product of an input with matrix m in betz_sums. */
static void project(const network *net, int m, const int16_t *input)
{
    if (net->weights) {
        sum_rows(net->weights, &matrices[m], input, betz_sums);
    } else {
        sum_byte_rows(&matrices[m], input);
    }
    for (int32_t j = 0; j < matrices[m].columns; j++) {
        betz_sums[j] = betz_scale(net->weights ? betz_sums[j] : betz_sums[j] * 256, betz_gains[m]);
    }
}

/* Moves on one row per stage, each fed by the one before. */
static void filter(int16_t *stage, const int16_t *input, int32_t width)
{
    for (int f = 0; f < BETZ_STAGES; f++, input = stage, stage += width) {
        filter_stage(f, stage, input, width);
    }
}

static void absorb(const network *net, const int16_t *input)
{
    project(net, MIXING, input);
    for (int l = 0; l < BETZ_LATENTS; l++) {
        betz_mixed[l] = betz_saturate16(betz_sums[l]);
    }
    filter(net->features, betz_mixed, BETZ_LATENTS);
}

/* One spike for each whole threshold of charge; the remainder is carried over. */
static int32_t fire(const network *net, int neuron, int64_t current)
{
    int64_t charge = betz_decay(net->membranes[neuron], betz_membrane_loss[0]) + current;
    int32_t count = betz_clamp(charge, 0, MOST_SPIKES * THRESHOLD) / THRESHOLD;
    net->membranes[neuron] = (int16_t)betz_clamp(charge - count * THRESHOLD, 0, THRESHOLD);
    betz_currents[neuron] = betz_saturate16(betz_shift(current, 4));
    return count;
}

/* Leaves the outputs in betz_sums, in Q11. The first layer's spikes are scaled by a mask in Q8, if there is one. */
static void respond(const network *net, const int16_t *mask)
{
    net->features[FEATURES - 1] = betz_bias_input[0];
    net->spikes[SPIKES - 1] = 1 << 8;
    net->traces[TRACES - 1] = 1 << 11;
    project(net, FIRST, net->features);
    for (int n = 0; n < BETZ_FIRST; n++) {
        net->spikes[n] = betz_saturate16(fire(net, n, betz_sums[n]) * (mask ? mask[n] : 1 << 8));
    }

    project(net, SECOND, net->spikes);
    for (int n = 0; n < BETZ_SECOND; n++) {
        int16_t *spikes = &net->traces[n], *trace = &net->traces[BETZ_SECOND + n];
        *spikes = (int16_t)(fire(net, BETZ_FIRST + n, betz_sums[n]) << 11);
        *trace = betz_saturate16((int64_t)*spikes + betz_decay(*trace - *spikes, betz_trace_loss[0]));
    }
    project(net, READOUT, net->traces);
}

#if BETZ_LEARN

static const network learner = {
    betz_learner_weights, betz_learner_features, betz_learner_membranes, betz_learner_spikes, betz_learner_traces
};

static const noise learner_noise = {betz_noise_clock, betz_noise_gains, betz_noise_channels, betz_noise_neurons, BETZ_FIRST};

/* ---- Maturity. Age and pace are learning steps in Q10; errors and shares are in Q24. ---- */

enum { ONE = 1 << 24 };
enum { RECENT_ERROR, RECENT_POWER, USUAL_ERROR };

static void approach(int index, int32_t value, int32_t share)
{
    betz_recent_errors[index] += (int32_t)betz_shift((int64_t)(value - betz_recent_errors[index]) * share, 24);
}

/* Takes in a bin's mean squared error and target, in Q22. Age melts when the errors pass twice their usual level. */
static void mature(int32_t error, int32_t power)
{
    const int32_t *errors = betz_recent_errors;
    int32_t age = betz_min(betz_age[0] + BETZ_PACE, BETZ_OLDEST);
    approach(RECENT_ERROR, betz_clamp((int64_t)4 * error, 0, 4 * ONE), BETZ_RECENT_SHARE);
    approach(RECENT_POWER, betz_clamp((int64_t)4 * power, 0, 16 * ONE), BETZ_RECENT_SHARE);
    int32_t relative = betz_scale(errors[RECENT_ERROR], betz_inverse((uint64_t)errors[RECENT_POWER] + ONE / 2, 24));
    relative = betz_min(16 * ONE, relative);
    int32_t share = betz_scale(4 * BETZ_PACE, betz_inverse((uint64_t)age, 24));
    approach(USUAL_ERROR, relative, betz_clamp(share, BETZ_RECENT_SHARE / 30, ONE));
    int64_t ratio = betz_scale(relative, betz_inverse((uint64_t)errors[USUAL_ERROR] + ONE / 200, 16));
    int32_t alarm = betz_clamp(ratio - (2 << 16), 0, 1 << 16);
    int32_t melted = betz_clamp(betz_shift((int64_t)20 * BETZ_RECENT_SHARE * alarm, 16), 0, ONE / 2);
    betz_age[0] = betz_max(age - (int32_t)betz_shift((int64_t)age * melted, 24), betz_min(age, 800 << 10));
}

static int32_t noise_strength(void) { return betz_min(256, betz_age[0] / 20000); }

/* 0.006 + 0.03 / (1 + age / 8000), times the rate of a bin and at most 1, in Q16. */
static int32_t readout_rate(void)
{
    return betz_clamp(betz_shift((int64_t)BETZ_RATE * (393 + 1966 * 8000 / (8000 + betz_age[0] / 1024)), 16), 0, 1 << 16);
}

/* Whether this bin only prolongs a long rest, which would wear the weights away. Squares are in Q22, and the bias in Q19. */
static int is_resting(int32_t power)
{
    const int32_t stillness = 377487; /* 0.3 standard deviations, squared. */
    int64_t moved = 0, biased = 0;
    for (int o = 0; o < BETZ_OUTPUTS; o++) {
        int64_t bias = betz_rest_bias[o], step = betz_goal[o] - betz_rest_anchor[o];
        int32_t miss = (betz_goal[o] - betz_prediction[o]) * 256;
        bias = betz_saturate32(bias + betz_scale(miss - bias, betz_inverse(BETZ_REST_BINS, 2)));
        betz_rest_bias[o] = (int32_t)bias;
        biased += betz_shift(bias * bias, 16);
        moved += step * step;
    }

    betz_rest_largest[0] = betz_max(betz_rest_largest[0], power);
    int64_t reach = (int64_t)BETZ_OUTPUTS * betz_min(stillness, betz_rest_largest[0] / 100);
    if (moved > reach) {
        volatile int16_t *anchor = betz_rest_anchor; /* Or the compiler would call memcpy. */
        for (int o = 0; o < BETZ_OUTPUTS; o++) {
            anchor[o] = betz_goal[o];
        }
        betz_rest_still_for[0] = 0;
    }

    betz_rest_still_for[0] = betz_min(betz_rest_still_for[0] + 1, BETZ_REST_BINS);
    return betz_rest_still_for[0] == BETZ_REST_BINS && biased <= reach;
}

/* ---- The rule. Hidden errors have no fixed unit, since each is divided by its root mean square. ---- */

static void feed_learner(void)
{
    advance_noise(&learner_noise, noise_strength());
    apply_noise(&learner_noise, betz_noisy_input);
    absorb(&learner, betz_noisy_input);
    filter(betz_channel_traces, betz_noisy_input, BETZ_CHANNELS);
#if BETZ_RECURRENT
    betz_recurrent_owes_bin[0] = 1;
#endif
}

static int64_t back_through(int m, int32_t row, const int16_t *errors)
{
    return back(betz_learner_weights, &matrices[m], row, errors);
}

static void step_matrix(int m, const int16_t *input, int32_t step, const int16_t *errors)
{
    add_outer(betz_learner_weights, &matrices[m], input, step, errors);
}

/* The slope is 1 / (1 + 4 d^2) at a distance d from the currents that a neuron answers to, and 0 from 1.5 on. */
static int16_t gate(int neuron, int64_t error)
{
    int32_t outside = betz_max(0, betz_max(-betz_currents[neuron], betz_currents[neuron] - MOST_SPIKES * 256));
    return outside < 384 ? betz_saturate16(betz_shift(error * ((1 << 24) / (65536 + 4 * outside * outside)), 8)) : 0;
}

static void step_readout(void)
{
    const int32_t trace_credit = 77; /* 0.3 of a trace's error is put down to this bin's spikes. */
    const int16_t *errors = betz_readout_errors;
    for (int n = 0; n < BETZ_SECOND; n++) {
        int64_t error = 256 * back_through(READOUT, n, errors) + trace_credit * back_through(READOUT, BETZ_SECOND + n, errors);
        betz_second_errors[n] = gate(BETZ_FIRST + n, betz_shift(error, 8 + 13));
    }
    step_matrix(READOUT, learner.traces, readout_step_of(betz_rates[READOUT], learner.traces, TRACES, readout_rate()), errors);
}

static void step_second(int32_t share)
{
    int16_t *errors = betz_second_errors;
    for (int n = 0; n < BETZ_FIRST; n++) {
        betz_first_errors[n] = gate(n, betz_shift(back_through(SECOND, n, errors) * betz_noise_neurons[n], 8 + 14));
    }
    normalise(errors, BETZ_SECOND, &betz_mean_squares[BETZ_FIRST], share);
    step_matrix(SECOND, learner.spikes, step_of(betz_rates[SECOND], dot(learner.spikes, learner.spikes, SPIKES)), errors);
}

/* The step is along the whitened features. */
static void step_first(int32_t share)
{
    int16_t *errors = betz_first_errors;
    for (int32_t i = 0; i < FEATURES - 1; i++) {
        betz_feature_errors[i] = betz_saturate16(betz_shift(back_through(FIRST, i, errors), 14));
    }
    whiten(betz_whitener, learner.features, FEATURES, 14, betz_direction);
    normalise(errors, BETZ_FIRST, betz_mean_squares, share);
    step_matrix(FIRST, betz_direction, step_of(betz_rates[FIRST], dot(betz_direction, learner.features, FEATURES)), errors);
}

/* Filtering and mixing commute, so the filtered channels are the derivative of the stages by the mixing weights. */
static void step_mixing(int32_t share)
{
    int16_t *errors = betz_feature_errors;
    normalise_together(errors, errors, FEATURES - 1, &betz_mean_squares[BETZ_FIRST + BETZ_SECOND], share);
    int32_t step = mixing_step_of(betz_rates[MIXING], betz_channel_traces, BETZ_STAGES * BETZ_CHANNELS);
    for (int f = 0; f < BETZ_STAGES; f++) {
        step_matrix(MIXING, &betz_channel_traces[f * BETZ_CHANNELS], step, &errors[f * BETZ_LATENTS]);
    }
}

/* The average spans an eighth of the decoder's age. */
static int32_t average_share(void)
{
    return betz_min(ONE, betz_scale(16 * 8 * BETZ_PACE, betz_inverse((uint64_t)betz_age[0] + (8 << 10), 24)));
}

static void update_predictor(void)
{
    betz_turn[0] = (betz_turn[0] + 1) % 16;
    take_into_average(betz_learner_weights, betz_average_weights, &matrices[READOUT], average_share());
    for (int32_t i = start_of_turn(betz_turn[0], SYNAPSES); i < start_of_turn(betz_turn[0] + 1, SYNAPSES); i++) {
        betz_predictor_weights[i] = betz_saturate8(betz_shift(betz_average_weights[i], 8));
    }
}

void betz_learn(const int16_t *targets)
{
    if (!betz_input_take_label()) {
        return;
    }
    if (betz_warm_for[0] == 0) {
        feed_learner();
    }
    betz_warm_for[0] = BETZ_WARM_BINS;
#if BETZ_RECURRENT
    catch_up_recurrent(noise_strength());
#endif

    int64_t misses = 0;
    for (int o = 0; o < BETZ_OUTPUTS; o++) {
        betz_goal[o] = (int16_t)betz_clamp(targets[o], -TARGET_LIMIT, TARGET_LIMIT);
        misses += (int64_t)(betz_goal[o] - betz_prediction[o]) * (betz_goal[o] - betz_prediction[o]);
    }
    int32_t power = betz_scale(dot(betz_goal, betz_goal, BETZ_OUTPUTS), betz_inverse(BETZ_OUTPUTS, 0));
    if (is_resting(power)) {
        return;
    }
    mature(betz_scale(misses, betz_inverse(BETZ_OUTPUTS, 0)), power);
    int64_t centred_speed = betz_sqrt(2 * (uint64_t)power) - (1 << 11);
    betz_goal[GOALS - 1] = betz_saturate16(betz_shift(BETZ_SPEED_WEIGHT * centred_speed, 8));

    respond(&learner, betz_noise_neurons);
    for (int o = 0; o < GOALS; o++) {
        betz_readout_errors[o] = betz_saturate16(betz_goal[o] - betz_sums[o]);
    }
    int32_t share = next_share(betz_errors_seen);
    step_readout();
    step_second(share);
    step_first(share);
    step_mixing(share);
    update_predictor();
#if BETZ_RECURRENT
    learn_recurrent(readout_rate(), average_share());
#endif
}

#endif

void betz_predict(const int16_t *counts, int16_t *outputs)
{
    const int16_t *input = betz_input_scale(counts);
#if BETZ_LEARN && BETZ_RECURRENT
    catch_up_recurrent(noise_strength());
#endif
    for (int32_t c = 0; c < BETZ_CHANNELS; c++) {
        betz_limited_input[c] = (int16_t)betz_clamp(input[c], -INPUT_LIMIT, INPUT_LIMIT);
    }
    absorb(&predictor, betz_limited_input);
    respond(&predictor, 0);
#if BETZ_RECURRENT
    const int64_t *second = predict_recurrent();
#else
    const int64_t *second = betz_sums;
#endif
    for (int o = 0; o < BETZ_OUTPUTS; o++) {
        outputs[o] = betz_saturate16(betz_shift(betz_sums[o] + second[o], 1));
#if BETZ_LEARN
        betz_prediction[o] = outputs[o];
#endif
    }
    betz_guard_hold(outputs);

#if BETZ_LEARN
    /* The learner keeps up with the inputs for a while after a label, in case another comes. */
    if (betz_warm_for[0] > 0 && --betz_warm_for[0] > 0) {
        feed_learner();
    }
#endif
}

void betz_reset(void)
{
    betz_input_reset();
    BETZ_CLEAR(betz_limited_input);
    BETZ_CLEAR(betz_predictor_features);
    BETZ_CLEAR(betz_predictor_membranes);
    BETZ_CLEAR(betz_predictor_traces);
#if BETZ_RECURRENT
    reset_recurrent();
#endif
#if BETZ_LEARN
    BETZ_CLEAR(betz_learner_features);
    BETZ_CLEAR(betz_learner_membranes);
    BETZ_CLEAR(betz_learner_traces);
    BETZ_CLEAR(betz_channel_traces);
    BETZ_CLEAR(betz_prediction);
    BETZ_CLEAR(betz_warm_for);
#endif
}
