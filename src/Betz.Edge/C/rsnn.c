/* One sparsely recurrent layer of spiking neurons whose synapses keep a fast and a slow trace, and a linear readout. The twin
 * of IntegerRecurrentLayer.cs and IntegerRsnn.cs. Inputs and features are in Q8, membranes and slopes in Q10, outputs in Q11,
 * rates in Q12, synaptic traces in Q15, learning signals in Q16, mean rates in Q28 and youth in Q30. */
#include "betz_input.h"
#include "betz_synapses.h"

enum { THRESHOLD = 1 << 10, INPUT_LIMIT = 12 * BETZ_ONE };

static const betz_synapses incoming = BETZ_SYNAPSES(incoming, BETZ_CHANNELS, BETZ_HIDDEN, betz_incoming_biases);
static const betz_synapses recurrent = BETZ_SYNAPSES(recurrent, BETZ_HIDDEN, BETZ_FAN_OUT, 0);
static const betz_synapses readout = BETZ_SYNAPSES(readout, BETZ_HIDDEN, BETZ_OUTPUTS, betz_readout_biases);

/* A neuron sends synapses to one run of neurons, which the end of the layer may cut short. */
static int targets_of(int neuron) { return betz_min(BETZ_FAN_OUT, BETZ_HIDDEN - betz_first_targets[neuron]); }

static int16_t follow(int16_t value, int32_t loss, int64_t arriving)
{
    return betz_saturate16(betz_decay(value, loss) + arriving);
}

static int64_t rate_above_mean(int neuron) { return (int64_t)betz_rates[neuron] * 65536 - betz_mean_rates[neuron]; }

void betz_reset(void)
{
    betz_input_reset();
    BETZ_CLEAR(betz_filtered);
    BETZ_CLEAR(betz_membranes);
    BETZ_CLEAR(betz_waits);
    BETZ_CLEAR(betz_spikes);
    BETZ_CLEAR(betz_rates);
    BETZ_CLEAR(betz_features);
#if BETZ_LEARN
    BETZ_CLEAR(betz_earlier_spikes);
    BETZ_CLEAR(betz_slopes);
    BETZ_CLEAR(betz_values);
    BETZ_CLEAR(betz_fast_traces);
    BETZ_CLEAR(betz_slow_traces);
    BETZ_CLEAR(betz_channel_traces);
    BETZ_CLEAR(betz_warm_for);
#endif
}

#if BETZ_LEARN

/* The places of the constants in betz_rule. All but the target are factors. */
enum {
    PACE, FAST_LOSS, SLOW_LOSS, ALPHA, BETA, MEAN_SHARE, TARGET_RATE, PULL, BACK_GAIN,
    INPUT_RATE, RECURRENT_RATE, READOUT_RATE, WEIGHT_DECAY, AGEING
};

enum { ERROR_LIMIT = 4 << 11, LEAST_YOUTH = (1 << 30) / 10 };

static void trace(void)
{
    for (int c = 0; c <= BETZ_CHANNELS; c++) {
        int32_t input = betz_scale(c < BETZ_CHANNELS ? betz_filtered[c] : BETZ_ONE, betz_rule[PACE]);
        betz_channel_traces[c] = follow(betz_channel_traces[c], betz_membrane_loss[0], input);
    }

    int32_t fast_rise = betz_scale(INT16_MAX, betz_rule[FAST_LOSS]), slow_rise = betz_scale(INT16_MAX, betz_rule[SLOW_LOSS]);
    for (int i = 0; i < BETZ_HIDDEN; i++) {
        for (int k = 0, at = i * BETZ_FAN_OUT; k < targets_of(i); k++, at++) {
            int coincide = betz_earlier_spikes[i] & betz_spikes[betz_first_targets[i] + k];
            betz_fast_traces[at] = follow(betz_fast_traces[at], betz_rule[FAST_LOSS], coincide ? fast_rise : 0);
            betz_slow_traces[at] = follow(betz_slow_traces[at], betz_rule[SLOW_LOSS], coincide ? slow_rise : 0);
        }
    }
}

/* In Q16, with the bias's input of 1. */
static uint64_t squared_size(const int16_t *activity, int length)
{
    uint64_t sum = BETZ_ONE * BETZ_ONE;
    for (int i = 0; i < length; i++) {
        sum += (uint64_t)(activity[i] * activity[i]);
    }
    return sum;
}

/* Learning keeps its steps in betz_currents. */
static void teach(const betz_synapses *matrix, const int16_t *activity, int16_t bias_activity)
{
    for (int i = 0; i < matrix->rows; i++) {
        betz_synapses_learn(matrix, i, activity[i], betz_currents, betz_rounding);
    }
    betz_synapses_learn_biases(matrix, bias_activity, betz_currents, betz_rounding);
}

/* R += rate * signal * (alpha fast + beta slow) */
static void teach_recurrent(int32_t rate)
{
    for (int j = 0; j < BETZ_HIDDEN; j++) {
        betz_currents[j] = betz_scale((int64_t)betz_signals[j] * 8, rate);
    }
    for (int i = 0; i < BETZ_HIDDEN; i++) {
        int64_t dither = betz_synapses_dither(betz_rounding);
        for (int k = 0, at = i * BETZ_FAN_OUT; k < targets_of(i); k++, at++) {
            int64_t fast = betz_scale(betz_fast_traces[at], betz_rule[ALPHA]);
            int64_t mixed = betz_clamp(fast + betz_scale(betz_slow_traces[at], betz_rule[BETA]), 0, UINT16_MAX);
            betz_synapses_change(&recurrent, at, mixed * betz_currents[betz_first_targets[i] + k] + dither);
        }
    }
}

/* W += rate * signal * slope * trace / (|x|^2 + rows / 2 + 8) */
static void teach_incoming(int32_t rate)
{
    uint64_t least = (uint64_t)(BETZ_CHANNELS + 1 + 16) << 15;
    rate = betz_times(rate, betz_inverse(squared_size(betz_filtered, BETZ_CHANNELS) + least, 16), 0);
    for (int j = 0; j < BETZ_HIDDEN; j++) {
        betz_currents[j] = betz_scale((int64_t)betz_signals[j] * betz_slopes[j], rate);
    }
    teach(&incoming, betz_channel_traces, betz_channel_traces[BETZ_CHANNELS]);
}

/* The channels take turns, which spreads the cost evenly. */
static void decay_one_row(int32_t loss)
{
    int64_t share = (int64_t)256 * betz_scale(1 << 24, loss), dither = betz_synapses_dither(betz_rounding);
    betz_decaying_row[0] = betz_decaying_row[0] + 1 < BETZ_CHANNELS ? betz_decaying_row[0] + 1 : 0;
    for (int j = 0, at = betz_decaying_row[0] * BETZ_HIDDEN; j < BETZ_HIDDEN; j++, at++) {
        betz_synapses_change(&incoming, at, dither - incoming.weights[at] * share);
    }
}

/* V += rate * error * features / |features|^2 */
static void teach_readout(int32_t rate)
{
    rate = betz_times(rate, betz_inverse(squared_size(betz_features, BETZ_HIDDEN), 16), 0);
    for (int o = 0; o < BETZ_OUTPUTS; o++) {
        betz_currents[o] = betz_scale((int64_t)betz_errors[o] * (1 << 15), rate);
    }
    teach(&readout, betz_features, BETZ_ONE);
}

void betz_learn(const int16_t *targets)
{
    if (!betz_input_take_label()) {
        return;
    }
    if (betz_warm_for[0] == 0) {
        trace();
    }

    betz_warm_for[0] = BETZ_WARM_BINS;
    for (int o = 0; o < BETZ_OUTPUTS; o++) {
        betz_errors[o] = (int16_t)betz_clamp(targets[o] - betz_values[o], -ERROR_LIMIT, ERROR_LIMIT);
    }

    /* signal = V error + regularisation * (target rate - mean rate) */
    for (int j = 0; j < BETZ_HIDDEN; j++) {
        betz_mean_rates[j] = betz_saturate32((int64_t)betz_mean_rates[j] + betz_scale(rate_above_mean(j), betz_rule[MEAN_SHARE]));
        int64_t pull = betz_scale((int64_t)betz_rule[TARGET_RATE] - betz_mean_rates[j], betz_rule[PULL]);
        int64_t back = betz_synapses_send_back(&readout, j, betz_errors);
        betz_signals[j] = betz_saturate32(betz_scale(back, betz_rule[BACK_GAIN]) + pull);
    }

    int32_t youth = betz_youth[0], share = betz_factor((uint64_t)youth, 30);
    teach_recurrent(betz_times(betz_rule[RECURRENT_RATE], share, 0));
    teach_incoming(betz_times(betz_rule[INPUT_RATE], share, 0));
    decay_one_row(betz_times(betz_rule[WEIGHT_DECAY], share, 0));
    teach_readout(betz_times(betz_rule[READOUT_RATE], share, 0));

    /* 1 / (1 + age / settling), with no division. */
    betz_youth[0] = betz_max(youth - betz_scale(betz_shift((int64_t)youth * youth, 30), betz_rule[AGEING]), LEAST_YOUTH);
}

#endif

static void send_spikes(void)
{
    for (int i = 0; i < BETZ_HIDDEN; i++) {
        int32_t *currents = &betz_currents[betz_first_targets[i]];
        for (int k = 0; betz_spikes[i] && k < targets_of(i); k++) {
            int64_t current = betz_scale(recurrent.weights[i * BETZ_FAN_OUT + k] * BETZ_ONE, recurrent.gain[0]);
            currents[k] = betz_saturate32(currents[k] + current);
        }
    }
}

static void fire(int j)
{
    betz_membranes[j] = follow(betz_membranes[j], betz_membrane_loss[0], (int64_t)betz_currents[j] - betz_spikes[j] * THRESHOLD);
    int32_t excess = betz_membranes[j] - THRESHOLD;
    int ready = betz_waits[j] == 0, fires = ready && excess > 0;
#if BETZ_LEARN
    betz_earlier_spikes[j] = betz_spikes[j];
    betz_slopes[j] = (int16_t)(ready ? betz_max(THRESHOLD - (int32_t)betz_magnitude(excess), 0) : 0);
#endif
    betz_spikes[j] = (uint8_t)fires;
    betz_waits[j] = fires ? BETZ_REFRACTORY_BINS : betz_max(betz_waits[j] - 1, 0);
    betz_rates[j] = follow(betz_rates[j], betz_rate_losses[j], fires ? betz_spike_heights[j] : 0);
}

void betz_predict(const int16_t *counts, int16_t *outputs)
{
    const int16_t *input = betz_input_scale(counts);
    for (int c = 0; c < BETZ_CHANNELS; c++) {
        int32_t arriving = betz_scale(betz_clamp(input[c], -INPUT_LIMIT, INPUT_LIMIT), betz_filter_gain[0]);
        betz_filtered[c] = follow(betz_filtered[c], betz_filter_loss[0], arriving);
    }

    BETZ_CLEAR(betz_currents);
    betz_synapses_drive(&incoming, betz_filtered, betz_sums, betz_currents);
    send_spikes();
    for (int j = 0; j < BETZ_HIDDEN; j++) {
        fire(j);
        betz_features[j] = betz_saturate16(betz_shift(rate_above_mean(j), 20));
    }

    BETZ_CLEAR(betz_currents);
    betz_synapses_drive(&readout, betz_features, betz_sums, betz_currents);
    for (int o = 0; o < BETZ_OUTPUTS; o++) {
        outputs[o] = betz_saturate16(betz_currents[o]);
#if BETZ_LEARN
        betz_values[o] = outputs[o];
#endif
    }
    betz_guard_hold(outputs);

#if BETZ_LEARN
    /* The traces keep up with the inputs for a while after a lesson, in case another comes. */
    if (betz_warm_for[0] > 0 && --betz_warm_for[0] > 0) {
        trace();
    }
#endif
}
