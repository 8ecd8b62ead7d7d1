/* The network of Nallani and Shah (2026): a recurrent and a plain layer of spiking neurons and a leaky readout, which learn
 * by a three-factor rule. The twin of IntegerHebbian.cs. Membranes are in Q8 of the threshold, and outputs in Q11. */
#include "betz_input.h"
#include "betz_synapses.h"

static const betz_synapses input = BETZ_SYNAPSES(input_synapse, BETZ_CHANNELS, BETZ_FIRST, betz_input_synapse_biases);
#if BETZ_RECURRENT
static const betz_synapses recurrent = BETZ_SYNAPSES(recurrent_synapse, BETZ_FIRST, BETZ_FIRST, 0);
#endif
static const betz_synapses middle = BETZ_SYNAPSES(middle_synapse, BETZ_FIRST, BETZ_SECOND, betz_middle_synapse_biases);
static const betz_synapses readout = BETZ_SYNAPSES(readout_synapse, BETZ_SECOND, BETZ_OUTPUTS, betz_readout_synapse_biases);

void betz_reset(void)
{
    betz_input_reset();
    BETZ_CLEAR(betz_first_membranes);
    BETZ_CLEAR(betz_first_spikes);
    BETZ_CLEAR(betz_earlier_spikes);
    BETZ_CLEAR(betz_second_membranes);
    BETZ_CLEAR(betz_second_spikes);
    BETZ_CLEAR(betz_output_membranes);
}

/* u = beta u - s + current, then s = [u > 1]; or u starts from the reset value after a spike. */
static void fire(int16_t *membranes, int16_t *spikes, int neurons)
{
    for (int j = 0; j < neurons; j++) {
#ifdef BETZ_RESET_VALUE
        int32_t left = betz_decay(spikes[j] ? BETZ_RESET_VALUE : membranes[j], betz_hidden_loss[0]);
#else
        int32_t left = betz_decay(membranes[j], betz_hidden_loss[0]) - spikes[j];
#endif
        membranes[j] = betz_saturate16((int64_t)left + betz_currents[j]);
        spikes[j] = membranes[j] > BETZ_ONE ? BETZ_ONE : 0;
    }
}

void betz_predict(const int16_t *counts, int16_t *outputs)
{
    /* The writes are volatile, or the compiler would call memcpy. */
    for (int j = 0; j < BETZ_FIRST; j++) {
        ((volatile int16_t *)betz_earlier_spikes)[j] = betz_first_spikes[j];
    }

    BETZ_CLEAR(betz_currents);
    betz_synapses_drive(&input, betz_input_scale(counts), betz_sums, betz_currents);
#if BETZ_RECURRENT
    betz_synapses_drive(&recurrent, betz_earlier_spikes, betz_sums, betz_currents);
#endif
    fire(betz_first_membranes, betz_first_spikes, BETZ_FIRST);

    BETZ_CLEAR(betz_currents);
    betz_synapses_drive(&middle, betz_first_spikes, betz_sums, betz_currents);
    fire(betz_second_membranes, betz_second_spikes, BETZ_SECOND);

    BETZ_CLEAR(betz_currents);
    betz_synapses_drive(&readout, betz_second_spikes, betz_sums, betz_currents);
    for (int o = 0; o < BETZ_OUTPUTS; o++) {
        int16_t *output = &betz_output_membranes[o];
        outputs[o] = *output = betz_saturate16((int64_t)betz_decay(*output, betz_output_loss[0]) + betz_currents[o]);
    }
    betz_guard_hold(outputs);
}

#if BETZ_LEARN

/* 0.01 as a factor, and 16 times that: the mean squares keep four more bits than the squares have. */
enum { RMS_LOSS = 64 * 20972 + 21, RMS_ADDED = RMS_LOSS - 4 };

/* Takes in one unit's value, and gives it in Q8 of that unit's running root mean square. */
static int16_t normalise(int32_t *mean_square, int16_t value)
{
    *mean_square = betz_saturate32((int64_t)betz_decay(*mean_square, RMS_LOSS) + betz_scale(value * value, RMS_ADDED));
    return value == 0 ? 0 : betz_saturate16(betz_scale(value, betz_inverse_sqrt((uint32_t)*mean_square, 10)));
}

static void send_back(const betz_synapses *through, int32_t gain, const int16_t *from, int16_t *to, int32_t *mean_squares)
{
    for (int i = 0; i < through->rows; i++) {
        to[i] = normalise(&mean_squares[i], betz_saturate16(betz_scale(betz_synapses_send_back(through, i, from), gain)));
    }
}

/* W += rate * delta * normalised activity, with delta = error / (1 + slope |u - 1|)^2 */
static void teach(const betz_synapses *matrix, int32_t rate, const int16_t *activity, int32_t *mean_squares,
                  const int16_t *errors, const int16_t *membranes, int32_t slope)
{
    int32_t *steps = betz_currents;
    for (int j = 0; j < matrix->columns; j++) {
        int64_t distance = (int64_t)BETZ_ONE + betz_scale((int64_t)betz_magnitude(membranes[j] - BETZ_ONE), slope);
        int32_t gated = betz_times(rate, betz_inverse((uint64_t)(distance * distance), 16), 0);
        steps[j] = betz_scale((int64_t)errors[j] * (1 << 18), gated);
    }
    for (int i = 0; i < matrix->rows; i++) {
        betz_synapses_learn(matrix, i, normalise(&mean_squares[i], activity[i]), steps, betz_rounding);
    }
    betz_synapses_learn_biases(matrix, BETZ_ONE, steps, betz_rounding);
}

void betz_learn(const int16_t *targets)
{
    if (!betz_input_take_label()) {
        return;
    }

    for (int o = 0; o < BETZ_OUTPUTS; o++) {
        betz_output_errors[o] = normalise(&betz_output_error_squares[o], betz_saturate16(targets[o] - betz_output_membranes[o]));
    }
    send_back(&readout, betz_back_gains[1], betz_output_errors, betz_second_errors, betz_second_error_squares);
    send_back(&middle, betz_back_gains[0], betz_second_errors, betz_first_errors, betz_first_error_squares);

    teach(&input, betz_input_rate[0], betz_input_scaled, betz_input_activity_squares,
          betz_first_errors, betz_first_membranes, betz_slope[0]);
#if BETZ_RECURRENT
    teach(&recurrent, betz_recurrent_rate[0], betz_earlier_spikes, betz_recurrent_activity_squares,
          betz_first_errors, betz_first_membranes, betz_slope[0]);
#endif
    teach(&middle, betz_middle_rate[0], betz_first_spikes, betz_middle_activity_squares,
          betz_second_errors, betz_second_membranes, betz_slope[0]);
    teach(&readout, betz_readout_rate[0], betz_second_spikes, betz_readout_activity_squares,
          betz_output_errors, betz_output_membranes, 0);
}

#endif
