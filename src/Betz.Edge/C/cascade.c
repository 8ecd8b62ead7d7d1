/* The cascade decoder: mix, filter, two layers of bursting neurons, readout. The twin of IntegerCascade.cs.
 *
 * A noisy copy with 16-bit weights learns. A 16-bit average follows it, and the top 8 bits of that predict. The four matrices
 * lie one after another, each with one row per input and any bias last. */
#include "betz_fixed.h"
#include "betz_input.h"

enum { MIXING, FIRST, SECOND, READOUT };

enum {
    FEATURES = BETZ_STAGES * BETZ_LATENTS + 1,
    SPIKES = BETZ_FIRST + 1,
    TRACES = 2 * BETZ_SECOND + 1,
    GOALS = BETZ_OUTPUTS + 1, /* The last is speed, which only shapes the hidden layers. */
    FIRST_START = BETZ_CHANNELS * BETZ_LATENTS,
    SECOND_START = FIRST_START + FEATURES * BETZ_FIRST,
    READOUT_START = SECOND_START + SPIKES * BETZ_SECOND,
    SYNAPSES = READOUT_START + TRACES * GOALS,
    THRESHOLD = 1 << 12,
    MOST_SPIKES = 8,
    INPUT_LIMIT = 12 << 8,
    TARGET_LIMIT = 12 << 11
};

static const struct { int32_t start, rows, columns; } matrices[] = {
    {0, BETZ_CHANNELS, BETZ_LATENTS},
    {FIRST_START, FEATURES, BETZ_FIRST},
    {SECOND_START, SPIKES, BETZ_SECOND},
    {READOUT_START, TRACES, GOALS},
};

/* One copy of the network. */
typedef struct {
    int learns;
    int16_t *features;  /* The stages of the filters, then the bias input. */
    int16_t *membranes; /* Of both layers, in Q12. */
    int16_t *spikes;    /* The first layer's, then 1, in Q8. */
    int16_t *traces;    /* The second layer's spikes, their traces, then 1, in Q11. */
} network;

static const network predictor = {
    0, betz_predictor_features, betz_predictor_membranes, betz_predictor_spikes, betz_predictor_traces
};

/* Leaves the product of an input with matrix m in betz_sums. The row of a silent input is never read. */
static void project(const network *net, int m, const int16_t *input)
{
    int32_t columns = matrices[m].columns;
    betz_clear(betz_sums, (uint32_t)columns * sizeof betz_sums[0]);
    for (int32_t i = 0; i < matrices[m].rows; i++) {
        int32_t row = matrices[m].start + i * columns, value = input[i];
        if (value == 0) {
            continue;
        }
#if BETZ_LEARN
        if (net->learns) {
            for (int32_t j = 0; j < columns; j++) {
                betz_sums[j] += betz_learner_weights[row + j] * value;
            }
            continue;
        }
#endif
        for (int32_t j = 0; j < columns; j++) {
            betz_sums[j] += betz_predictor_weights[row + j] * value;
        }
    }
    for (int32_t j = 0; j < columns; j++) {
        betz_sums[j] = betz_scale(net->learns ? betz_sums[j] : betz_sums[j] * 256, betz_gains[m]);
    }
}

/* Moves on one row per stage, each fed by the one before. Eight more bits are kept until the sum is made. */
static void filter(int16_t *stage, const int16_t *input, int32_t width)
{
    for (int f = 0; f < BETZ_STAGES; f++, input = stage, stage += width) {
        for (int32_t i = 0; i < width; i++) {
            int64_t kept = betz_decay(stage[i] * 256, betz_filter_losses[f]);
            stage[i] = betz_saturate16(betz_shift(kept + betz_scale(input[i] * 256, betz_filter_gains[f]), 8));
        }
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

static const network learner = {1, betz_learner_features, betz_learner_membranes, betz_learner_spikes, betz_learner_traces};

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

/* ---- The learner's noise: lost channels and neurons, and wandering gains, all in Q8. ---- */

static int32_t random_byte(void) { return (int32_t)(betz_random(betz_generator) >> 24); }

static void draw_mask(int16_t *mask, int32_t length, int32_t dropped)
{
    for (int32_t i = 0; i < length; i++) {
        mask[i] = (int16_t)(random_byte() < dropped ? 0 : 65536 / (256 - dropped));
    }
}

static void feed_learner(void)
{
    int32_t strength = betz_min(256, betz_age[0] / 20000);
    for (int32_t c = 0; betz_noise_clock[0] == 0 && c < BETZ_CHANNELS; c++) {
        betz_noise_gains[c] = (int16_t)(256 + betz_shift(strength * BETZ_GAIN_JITTER * (2 * random_byte() - 255), 16));
    }
    if (betz_noise_clock[0] % BETZ_MASK_BINS == 0) {
        draw_mask(betz_noise_channels, BETZ_CHANNELS, strength * BETZ_INPUT_DROPOUT / 256);
        draw_mask(betz_noise_neurons, BETZ_FIRST, strength * BETZ_DROPOUT / 256);
        for (int32_t c = 0; c < BETZ_CHANNELS; c++) {
            betz_noise_channels[c] = betz_saturate16(betz_shift(betz_noise_channels[c] * betz_noise_gains[c], 8));
        }
    }
    betz_noise_clock[0] = (betz_noise_clock[0] + 1) % (32 * BETZ_MASK_BINS);

    for (int32_t c = 0; c < BETZ_CHANNELS; c++) {
        betz_noisy_input[c] = betz_saturate16(betz_shift(betz_limited_input[c] * betz_noise_channels[c], 8));
    }
    absorb(&learner, betz_noisy_input);
    filter(betz_channel_traces, betz_noisy_input, BETZ_CHANNELS);
}

/* ---- The rule. Hidden errors have no fixed unit, since each is divided by its root mean square. ---- */

static int64_t dot(const int16_t *first, const int16_t *second, int32_t length)
{
    int64_t sum = 0;
    for (int32_t i = 0; i < length; i++) {
        sum += first[i] * second[i];
    }
    return sum;
}

/* The error that comes back to one input of matrix m. */
static int64_t back(int m, int32_t row, const int16_t *errors)
{
    return dot(&betz_learner_weights[matrices[m].start + row * matrices[m].columns], errors, matrices[m].columns);
}

/* The slope is 1 / (1 + 4 d^2) at a distance d from the currents that a neuron answers to, and 0 from 1.5 on. */
static int16_t gate(int neuron, int64_t error)
{
    int32_t outside = betz_max(0, betz_max(-betz_currents[neuron], betz_currents[neuron] - MOST_SPIKES * 256));
    return outside < 384 ? betz_saturate16(betz_shift(error * ((1 << 24) / (65536 + 4 * outside * outside)), 8)) : 0;
}

/* Takes a square into a running mean, and returns the factor that brings errors of that size to 1 in Q10. */
static int32_t inverse_rms(int index, int64_t square, int32_t share)
{
    int64_t mean = betz_mean_squares[index] + betz_scale(square * 256 - betz_mean_squares[index], share);
    betz_mean_squares[index] = mean < 0 ? 0 : mean;
    return betz_inverse_sqrt((uint64_t)betz_mean_squares[index], 10 + 4);
}

static void normalise(int16_t *errors, int count, int first_neuron, int32_t share)
{
    for (int n = 0; n < count; n++) {
        errors[n] = betz_saturate16(betz_scale(errors[n], inverse_rms(first_neuron + n, errors[n] * errors[n], share)));
    }
}

/* A matrix's rate, which is stored over 2^40, divided by the size of its input. */
static int32_t step_of(int m, int64_t input_size)
{
    return betz_times(betz_rates[m], betz_inverse(input_size < 1 ? 1 : (uint64_t)input_size, 0), -40);
}

/* weights += input * step * errors / 2^15, rounded at random so that no update is too small to count. One draw serves a row:
 * it is moved on by the golden ratio from column to column. */
static void add_outer(int m, const int16_t *input, int32_t step, const int16_t *errors)
{
    for (int32_t i = 0; i < matrices[m].rows; i++) {
        if (input[i] == 0) {
            continue;
        }
        int16_t *row = &betz_learner_weights[matrices[m].start + i * matrices[m].columns];
        uint32_t dither = betz_random(betz_generator);
        int32_t size = betz_saturate16(betz_shift_randomly(betz_scale(input[i] * 256, step), 8, dither));
        for (int32_t j = 0; j < matrices[m].columns; j++, dither += 0x9E3779B9u) {
            /* Lifted by 2^30, so that what is shifted is not negative. */
            uint32_t lifted = (uint32_t)(errors[j] * size) + (dither >> 17) + (1u << 30);
            row[j] = betz_saturate16(row[j] + (int32_t)(lifted >> 15) - (1 << 15));
        }
    }
}

static void step_readout(void)
{
    const int32_t trace_credit = 77; /* 0.3 of a trace's error is put down to this bin's spikes. */
    for (int n = 0; n < BETZ_SECOND; n++) {
        int64_t error =
            256 * back(READOUT, n, betz_readout_errors) + trace_credit * back(READOUT, BETZ_SECOND + n, betz_readout_errors);
        betz_second_errors[n] = gate(BETZ_FIRST + n, betz_shift(error, 8 + 13));
    }
    int32_t step = step_of(READOUT, dot(learner.traces, learner.traces, TRACES));
    add_outer(READOUT, learner.traces, betz_times(step, betz_factor((uint64_t)readout_rate(), 16), 0), betz_readout_errors);
}

static void step_second(int32_t share)
{
    for (int n = 0; n < BETZ_FIRST; n++) {
        betz_first_errors[n] = gate(n, betz_shift(back(SECOND, n, betz_second_errors) * betz_noise_neurons[n], 8 + 14));
    }
    normalise(betz_second_errors, BETZ_SECOND, BETZ_FIRST, share);
    add_outer(SECOND, learner.spikes, step_of(SECOND, dot(learner.spikes, learner.spikes, SPIKES)), betz_second_errors);
}

/* The step is along the whitened features. */
static void step_first(int32_t share)
{
    for (int32_t i = 0; i < FEATURES - 1; i++) {
        betz_feature_errors[i] = betz_saturate16(betz_shift(back(FIRST, i, betz_first_errors), 14));
    }
    for (int32_t i = 0; i < FEATURES; i++) {
        betz_direction[i] = betz_saturate16(betz_shift(dot(&betz_whitener[i * FEATURES], learner.features, FEATURES), 14));
    }
    normalise(betz_first_errors, BETZ_FIRST, 0, share);
    add_outer(FIRST, betz_direction, step_of(FIRST, dot(betz_direction, learner.features, FEATURES)), betz_first_errors);
}

/* Filtering and mixing commute, so the filtered channels are the derivative of the stages by the mixing weights. */
static void step_mixing(int32_t share)
{
    const int32_t traces = BETZ_STAGES * BETZ_CHANNELS, input_floor = 3277; /* 0.05 in Q16. */
    int32_t square = betz_scale(dot(betz_feature_errors, betz_feature_errors, FEATURES - 1), betz_inverse(FEATURES - 1, 0));
    int32_t scale = inverse_rms(BETZ_FIRST + BETZ_SECOND, square, share);
    for (int32_t i = 0; i < FEATURES - 1; i++) {
        betz_feature_errors[i] = betz_saturate16(betz_scale(betz_feature_errors[i], scale));
    }
    int32_t step = step_of(MIXING, dot(betz_channel_traces, betz_channel_traces, traces) + (int64_t)input_floor * traces);
    for (int f = 0; f < BETZ_STAGES; f++) {
        add_outer(MIXING, &betz_channel_traces[f * BETZ_CHANNELS], step, &betz_feature_errors[f * BETZ_LATENTS]);
    }
}

/* A sixteenth of the weights decay and enter the average at each bin, which spans an eighth of the decoder's age. */
static void take_into_average(void)
{
    const int32_t per_turn = SYNAPSES / 16 + 1;
    int32_t share = betz_min(ONE, betz_scale(16 * 8 * BETZ_PACE, betz_inverse((uint64_t)betz_age[0] + (8 << 10), 24)));
    betz_turn[0] = (betz_turn[0] + 1) % 16;
    for (int32_t i = betz_turn[0] * per_turn; i < betz_min((betz_turn[0] + 1) * per_turn, SYNAPSES); i++) {
        int64_t learned = betz_learner_weights[i], average = betz_average_weights[i];
        learned -= betz_shift_randomly(i < READOUT_START ? learned * BETZ_LOST_PER_TURN : 0, 24, betz_random(betz_generator));
        average += betz_shift_randomly((learned - average) * share, 24, betz_random(betz_generator));
        betz_learner_weights[i] = (int16_t)learned;
        betz_average_weights[i] = betz_saturate16(average);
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
    betz_errors_seen[0] = betz_min(betz_errors_seen[0] + 1, BETZ_SCALE_BINS);
    int32_t share = betz_inverse((uint64_t)betz_errors_seen[0], 0);
    step_readout();
    step_second(share);
    step_first(share);
    step_mixing(share);
    take_into_average();
}

#endif

void betz_predict(const int16_t *counts, int16_t *outputs)
{
    const int16_t *input = betz_input_scale(counts);
    for (int32_t c = 0; c < BETZ_CHANNELS; c++) {
        betz_limited_input[c] = (int16_t)betz_clamp(input[c], -INPUT_LIMIT, INPUT_LIMIT);
    }
    absorb(&predictor, betz_limited_input);
    respond(&predictor, 0);
    for (int o = 0; o < BETZ_OUTPUTS; o++) {
        outputs[o] = betz_saturate16(betz_sums[o]);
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
#if BETZ_LEARN
    BETZ_CLEAR(betz_learner_features);
    BETZ_CLEAR(betz_learner_membranes);
    BETZ_CLEAR(betz_learner_traces);
    BETZ_CLEAR(betz_channel_traces);
    BETZ_CLEAR(betz_prediction);
    BETZ_CLEAR(betz_warm_for);
#endif
}
