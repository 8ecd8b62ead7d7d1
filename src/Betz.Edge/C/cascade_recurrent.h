/* The cascade's recurrent branch: mix, filter, gated spiking units, readout. The twin of IntegerRecurrentBranch.cs.
 *
 * Weights have 16 bits in both copies. Whatever enters a matrix is in Q8, gates in Q12, memories in Q14 and errors in Q15. */
#ifndef CASCADE_RECURRENT_H
#define CASCADE_RECURRENT_H

#include "cascade_parts.h"

#if BETZ_RECURRENT

enum {
    UNITS = BETZ_RECURRENT,
    DRIVES = 3 * UNITS, /* Candidates, update gates and output gates. */
    UNIT_INPUTS = UNITS + BETZ_RECURRENT_LATENTS + 1,
    GATE_ONE = 1 << 12,
    SPIKES_PER_UNIT = 8,

    /* Where the parts of a bin's record start, after its gates. */
    BIN_MEMORIES = DRIVES,
    BIN_ERRORS = BIN_MEMORIES + UNITS,
    BIN_FEATURES = BIN_ERRORS + UNITS,
    BIN_CHANNELS = BIN_FEATURES + UNIT_INPUTS,
    BIN_LENGTH = BIN_CHANNELS + BETZ_CHANNELS
};

enum { UNIT_MIXING, UNIT_GATES, UNIT_READOUT };

static const matrix unit_matrices[] = {
    {0, BETZ_CHANNELS, BETZ_RECURRENT_LATENTS},
    {BETZ_CHANNELS * BETZ_RECURRENT_LATENTS, UNIT_INPUTS, DRIVES},
    {BETZ_CHANNELS * BETZ_RECURRENT_LATENTS + UNIT_INPUTS * DRIVES, UNITS + 1, GOALS},
};

/* One copy of the branch. Its spikes are signed, and followed by 1. */
typedef struct {
    const int16_t *weights;
    int16_t *latents, *memories, *membranes, *spikes;
} branch;

static const branch recurrent_predictor = {
    betz_recurrent_predictor_weights, betz_recurrent_predictor_latents, betz_recurrent_predictor_memories,
    betz_recurrent_predictor_membranes, betz_recurrent_predictor_spikes
};

/* The writes are volatile, or the compiler would call memcpy. */
static void copy(volatile int16_t *to, const int16_t *from, int32_t count)
{
    for (int32_t i = 0; i < count; i++) {
        to[i] = from[i];
    }
}

/* Leaves the product of an input with matrix m in betz_recurrent_sums. */
static void project_units(const branch *net, int m, const int16_t *input)
{
    sum_rows(net->weights, &unit_matrices[m], input, betz_recurrent_sums);
    for (int32_t j = 0; j < unit_matrices[m].columns; j++) {
        betz_recurrent_sums[j] = betz_scale(betz_recurrent_sums[j], betz_recurrent_gains[m]);
    }
}

static int32_t size_of(int32_t value) { return value < 0 ? -value : value; }

/* pace * (1 + gate) / 2 in Q15. */
static int64_t update_of(int32_t gate) { return betz_shift((GATE_ONE + gate) * BETZ_RECURRENT_PACE, 8); }

/* Moves on by a bin's channels, and fills in the rest of its record. */
static void advance_units(const branch *net, int16_t *bin)
{
    project_units(net, UNIT_MIXING, &bin[BIN_CHANNELS]);
    for (int32_t l = 0; l < BETZ_RECURRENT_LATENTS; l++) {
        betz_recurrent_mixed[l] = betz_saturate16(betz_recurrent_sums[l]);
    }
    filter_stage(0, net->latents, betz_recurrent_mixed, BETZ_RECURRENT_LATENTS);
    copy(&bin[BIN_FEATURES], net->spikes, UNITS);
    copy(&bin[BIN_FEATURES + UNITS], net->latents, BETZ_RECURRENT_LATENTS);
    bin[BIN_FEATURES + UNIT_INPUTS - 1] = net->spikes[UNITS] = 1 << 8;

    project_units(net, UNIT_GATES, &bin[BIN_FEATURES]);
    for (int32_t d = 0; d < DRIVES; d++) {
        int32_t limited = betz_clamp(betz_recurrent_sums[d], -2 * GATE_ONE, 2 * GATE_ONE);
        bin[d] = (int16_t)(limited - betz_shift(limited * size_of(limited), 14));
    }

    copy(&bin[BIN_MEMORIES], net->memories, UNITS);
    for (int32_t n = 0; n < UNITS; n++) {
        int16_t *memory = &net->memories[n];
        *memory = betz_saturate16(*memory + betz_shift(update_of(bin[UNITS + n]) * (4 * bin[n] - *memory), 15));
        int32_t signal = (int32_t)betz_shift(*memory * (GATE_ONE + bin[2 * UNITS + n]), 14);
        int32_t charge = betz_decay(net->membranes[n], betz_membrane_loss[0]) + SPIKES_PER_UNIT * signal;
        net->membranes[n] = (int16_t)(charge % GATE_ONE);
        net->spikes[n] = (int16_t)(charge / GATE_ONE * (256 / SPIKES_PER_UNIT));
    }
}

/* Returns the outputs in Q11. */
static const int64_t *predict_recurrent(void)
{
    copy(&betz_recurrent_latest[BIN_CHANNELS], betz_limited_input, BETZ_CHANNELS);
    advance_units(&recurrent_predictor, betz_recurrent_latest);
    project_units(&recurrent_predictor, UNIT_READOUT, recurrent_predictor.spikes);
    return betz_recurrent_sums;
}

static void reset_units(const branch *net)
{
    betz_clear(net->latents, BETZ_RECURRENT_LATENTS * sizeof(int16_t));
    betz_clear(net->memories, UNITS * sizeof(int16_t));
    betz_clear(net->membranes, UNITS * sizeof(int16_t));
    betz_clear(net->spikes, (UNITS + 1) * sizeof(int16_t));
}

#if BETZ_LEARN

enum { STARTS = 1, TAUGHT = 2 }; /* A bin's marks: it follows a reset; it had a label. */

static const branch recurrent_learner = {
    betz_recurrent_learner_weights, betz_recurrent_learner_latents, betz_recurrent_learner_memories,
    betz_recurrent_learner_membranes, betz_recurrent_learner_spikes
};

static const noise recurrent_noise = {
    betz_recurrent_noise_clock, betz_recurrent_noise_gains, betz_recurrent_noise_channels, betz_recurrent_noise_neurons, UNITS
};

/* Slots are filled upward and then downward, so the one that is due holds the latest bin that errors have not gone through. */
static int32_t slot(void)
{
    int32_t clock = betz_window_clock[0];
    return clock < BETZ_WINDOW_BINS ? clock : 2 * BETZ_WINDOW_BINS - 1 - clock;
}

static void clear_errors(void)
{
    BETZ_CLEAR(betz_recurrent_spike_errors);
    BETZ_CLEAR(betz_recurrent_memory_errors);
    BETZ_CLEAR(betz_recurrent_latent_errors);
}

static int are_errors_under_way(void)
{
    int any = 0;
    for (int32_t n = 0; n < UNITS; n++) {
        any |= betz_recurrent_memory_errors[n] != 0;
    }
    return any;
}

static int16_t through_squash(int64_t error, int32_t gate)
{
    return betz_saturate16(betz_shift(error * betz_sqrt((uint64_t)betz_max(0, GATE_ONE - size_of(gate)) << 12), 12));
}

static void go_back_through_unit(const int16_t *bin, int32_t c)
{
    const int32_t u = UNITS + c, o = 2 * UNITS + c, limit = (1 << (15 + 10)) / BETZ_RECURRENT_PACE;
    int64_t update = update_of(bin[u]), before = bin[BIN_MEMORIES + c], change = 4 * bin[c] - before;
    int64_t of_signal = bin[BIN_ERRORS + c] + betz_recurrent_spike_errors[c];
    int64_t carried = betz_recurrent_memory_errors[c];
    int64_t of_memory = betz_clamp(carried + betz_shift(of_signal * (GATE_ONE + bin[o]), 12), -limit, limit);
    int16_t *errors = betz_recurrent_drive_errors;
    errors[c] = through_squash(betz_shift(of_memory * update, 15), bin[c]);
    errors[u] = through_squash(betz_shift(of_memory * change * BETZ_RECURRENT_PACE, 14 + 10 + 1), bin[u]);
    errors[o] = through_squash(betz_shift(of_signal * (before + betz_shift(update * change, 15)), 14), bin[o]);
    betz_recurrent_memory_errors[c] = (int32_t)betz_shift(of_memory * ((1 << 15) - update), 15);
}

static int64_t back_through_gates(int32_t row)
{
    int64_t sum = back(betz_recurrent_learner_weights, &unit_matrices[UNIT_GATES], row, betz_recurrent_drive_errors);
    return betz_shift(betz_scale(sum, betz_recurrent_gains[UNIT_GATES]), 12 - 8);
}

static void go_back_through(const int16_t *bin)
{
    for (int32_t n = 0; n < UNITS; n++) {
        go_back_through_unit(bin, n);
    }
    for (int32_t n = 0; n < UNITS; n++) {
        betz_recurrent_spike_errors[n] = betz_saturate16(back_through_gates(n));
    }
    for (int32_t l = 0; l < BETZ_RECURRENT_LATENTS; l++) {
        int16_t *error = &betz_recurrent_latent_errors[l];
        *error = betz_saturate16(betz_decay(*error, betz_filter_losses[0]) + back_through_gates(UNITS + l));
    }
}

static void step_gates(const int16_t *features, int32_t share)
{
    const int32_t largest_error = 4 << 10;
    int16_t *errors = betz_recurrent_drive_errors, *direction = betz_recurrent_direction;
    whiten(betz_recurrent_whitener, features, UNIT_INPUTS, 12, direction);
    normalise(errors, DRIVES, betz_recurrent_mean_squares, share);
    for (int32_t d = 0; d < DRIVES; d++) {
        errors[d] = (int16_t)betz_clamp(errors[d], -largest_error, largest_error);
    }
    int32_t step = step_of(betz_recurrent_rates[UNIT_GATES], dot(direction, features, UNIT_INPUTS));
    add_outer(betz_recurrent_learner_weights, &unit_matrices[UNIT_GATES], direction, step, errors);
}

static void step_unit_mixing(const int16_t *channels, int32_t share)
{
    int16_t *errors = betz_recurrent_mixing_errors;
    normalise_together(betz_recurrent_latent_errors, errors, BETZ_RECURRENT_LATENTS, &betz_recurrent_mean_squares[DRIVES], share);
    int32_t step = mixing_step_of(betz_recurrent_rates[UNIT_MIXING], channels, BETZ_CHANNELS);
    add_outer(betz_recurrent_learner_weights, &unit_matrices[UNIT_MIXING], channels, step, errors);
}

static void step_back(const int16_t *bin, int marks)
{
    if (betz_window_clock[0] % BETZ_WINDOW_BINS == 0) {
        clear_errors();
    }
    if ((marks & TAUGHT) || are_errors_under_way()) {
        int32_t share = next_share(betz_recurrent_errors_seen);
        go_back_through(bin);
        step_gates(&bin[BIN_FEATURES], share);
        step_unit_mixing(&bin[BIN_CHANNELS], share);
    }
    if (marks & STARTS) {
        clear_errors();
    }
}

/* If the learner is owed the latest bin: learns from the bin whose slot is due, and feeds it the latest in that one's place. */
static void catch_up_recurrent(int32_t strength)
{
    if (!betz_recurrent_owes_bin[0]) {
        return;
    }
    betz_recurrent_owes_bin[0] = 0;
    advance_noise(&recurrent_noise, strength);
    betz_window_clock[0] = (betz_window_clock[0] + 1) % (2 * BETZ_WINDOW_BINS);
    int16_t *bin = &betz_window_bins[slot() * BIN_LENGTH];
    step_back(bin, betz_window_marks[slot()]);
    apply_noise(&recurrent_noise, &bin[BIN_CHANNELS]);
    advance_units(&recurrent_learner, bin);
    betz_clear(&bin[BIN_ERRORS], UNITS * sizeof(int16_t));
    betz_window_marks[slot()] = betz_recurrent_has_run[0] ? 0 : STARTS;
    betz_recurrent_has_run[0] = 1;
}

/* Steps the readout toward betz_goal, and leaves the latest bin its errors. */
static void learn_recurrent(int32_t readout_rate, int32_t average_share)
{
    const matrix *readout = &unit_matrices[UNIT_READOUT];
    const int16_t *mask = recurrent_noise.neurons;
    int16_t *weights = betz_recurrent_learner_weights;
    int16_t *input = betz_recurrent_readout_input, *errors = betz_recurrent_readout_errors;
    for (int32_t n = 0; n < UNITS; n++) {
        input[n] = betz_saturate16(betz_shift(recurrent_learner.spikes[n] * mask[n], 8));
    }
    input[UNITS] = 1 << 8;
    project_units(&recurrent_learner, UNIT_READOUT, input);
    for (int o = 0; o < GOALS; o++) {
        errors[o] = betz_saturate16(betz_goal[o] - betz_recurrent_sums[o]);
    }

    /* The readout's gain makes Q14 of errors in Q11. */
    for (int32_t n = 0; n < UNITS; n++) {
        int64_t error = betz_scale(back(weights, readout, n, errors), betz_recurrent_gains[UNIT_READOUT]);
        betz_window_bins[slot() * BIN_LENGTH + BIN_ERRORS + n] = betz_saturate16(betz_shift(error * mask[n], 8 - 1));
    }
    betz_window_marks[slot()] |= TAUGHT;
    int32_t step = readout_step_of(betz_recurrent_rates[UNIT_READOUT], input, UNITS + 1, readout_rate);
    add_outer(weights, readout, input, step, errors);
    take_into_average(weights, betz_recurrent_predictor_weights, readout, average_share);
}

#endif

static void reset_recurrent(void)
{
    reset_units(&recurrent_predictor);
#if BETZ_LEARN
    reset_units(&recurrent_learner);
    BETZ_CLEAR(betz_recurrent_has_run);
    BETZ_CLEAR(betz_recurrent_owes_bin);
#endif
}

#endif

#endif
