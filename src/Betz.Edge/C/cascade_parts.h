/* What the two branches of the cascade decoder share. A matrix has one row per input, and any bias last. */
#ifndef CASCADE_PARTS_H
#define CASCADE_PARTS_H

#include "betz_fixed.h"
#include "betz_model.h"

enum { GOALS = BETZ_OUTPUTS + 1 }; /* The last is speed, which only shapes the hidden layers. */

typedef struct { int32_t start, rows, columns; } matrix;

/* sums = input * matrix, for weights of 16 bits. The row of a silent input is never read. */
static inline void sum_rows(const int16_t *weights, const matrix *m, const int16_t *input, int64_t *sums)
{
    betz_clear(sums, (uint32_t)m->columns * sizeof sums[0]);
    for (int32_t i = 0; i < m->rows; i++) {
        const int16_t *row = &weights[m->start + i * m->columns];
        for (int32_t j = 0; input[i] != 0 && j < m->columns; j++) {
            sums[j] += row[j] * input[i];
        }
    }
}

/* Moves on stage f of the filters. Eight more bits are kept until the sum is made. */
static inline void filter_stage(int f, int16_t *stage, const int16_t *input, int32_t width)
{
    for (int32_t i = 0; i < width; i++) {
        int64_t kept = betz_decay(stage[i] * 256, betz_filter_losses[f]);
        stage[i] = betz_saturate16(betz_shift(kept + betz_scale(input[i] * 256, betz_filter_gains[f]), 8));
    }
}

#if BETZ_LEARN

/* ---- A learner's noise: lost channels and neurons, and wandering gains, all in Q8. ---- */

typedef struct {
    int32_t *clock;
    int16_t *gains, *channels, *neurons;
    int32_t neuron_count;
} noise;

static inline int32_t random_byte(void) { return (int32_t)(betz_random(betz_generator) >> 24); }

static inline void draw_mask(int16_t *mask, int32_t length, int32_t dropped)
{
    for (int32_t i = 0; i < length; i++) {
        mask[i] = (int16_t)(random_byte() < dropped ? 0 : 65536 / (256 - dropped));
    }
}

static inline void advance_noise(const noise *n, int32_t strength)
{
    for (int32_t c = 0; n->clock[0] == 0 && c < BETZ_CHANNELS; c++) {
        n->gains[c] = (int16_t)(256 + betz_shift(strength * BETZ_GAIN_JITTER * (2 * random_byte() - 255), 16));
    }
    if (n->clock[0] % BETZ_MASK_BINS == 0) {
        draw_mask(n->channels, BETZ_CHANNELS, strength * BETZ_INPUT_DROPOUT / 256);
        draw_mask(n->neurons, n->neuron_count, strength * BETZ_DROPOUT / 256);
        for (int32_t c = 0; c < BETZ_CHANNELS; c++) {
            n->channels[c] = betz_saturate16(betz_shift(n->channels[c] * n->gains[c], 8));
        }
    }
    n->clock[0] = (n->clock[0] + 1) % (32 * BETZ_MASK_BINS);
}

static inline void apply_noise(const noise *n, int16_t *noisy)
{
    for (int32_t c = 0; c < BETZ_CHANNELS; c++) {
        noisy[c] = betz_saturate16(betz_shift(betz_limited_input[c] * n->channels[c], 8));
    }
}

/* ---- Steps. Hidden errors are divided by their root mean square, which brings them to 1 in Q10. ---- */

static inline int64_t dot(const int16_t *first, const int16_t *second, int32_t length)
{
    int64_t sum = 0;
    for (int32_t i = 0; i < length; i++) {
        sum += first[i] * second[i];
    }
    return sum;
}

/* The error that comes back to one input of a matrix. */
static inline int64_t back(const int16_t *weights, const matrix *m, int32_t row, const int16_t *errors)
{
    return dot(&weights[m->start + row * m->columns], errors, m->columns);
}

/* Counts a learning step, and returns its share in the mean squares. */
static inline int32_t next_share(int32_t *seen)
{
    *seen = betz_min(*seen + 1, BETZ_SCALE_BINS);
    return betz_inverse((uint64_t)*seen, 0);
}

/* Takes a square into a running mean, and returns the factor that normalises errors of that size. */
static inline int32_t inverse_rms(int64_t *mean_square, int64_t square, int32_t share)
{
    int64_t mean = *mean_square + betz_scale(square * 256 - *mean_square, share);
    *mean_square = mean < 0 ? 0 : mean;
    return betz_inverse_sqrt((uint64_t)*mean_square, 10 + 4);
}

static inline void normalise(int16_t *errors, int32_t count, int64_t *mean_squares, int32_t share)
{
    for (int32_t n = 0; n < count; n++) {
        errors[n] = betz_saturate16(betz_scale(errors[n], inverse_rms(&mean_squares[n], errors[n] * errors[n], share)));
    }
}

/* The latents share one mean square. */
static inline void normalise_together(const int16_t *errors, int16_t *scaled, int32_t count, int64_t *mean_square, int32_t share)
{
    int32_t square = betz_scale(dot(errors, errors, count), betz_inverse((uint64_t)count, 0));
    int32_t scale = inverse_rms(mean_square, square, share);
    for (int32_t i = 0; i < count; i++) {
        scaled[i] = betz_saturate16(betz_scale(errors[i], scale));
    }
}

/* A matrix's rate, which is stored over 2^40, divided by the size of its input. */
static inline int32_t step_of(int32_t rate, int64_t input_size)
{
    return betz_times(rate, betz_inverse(input_size < 1 ? 1 : (uint64_t)input_size, 0), -40);
}

static inline int32_t mixing_step_of(int32_t rate, const int16_t *channels, int32_t count)
{
    const int64_t input_floor = 3277; /* 0.05 in Q16. */
    return step_of(rate, dot(channels, channels, count) + input_floor * count);
}

/* The readout's own rate is in Q16. */
static inline int32_t readout_step_of(int32_t rate, const int16_t *input, int32_t count, int32_t readout_rate)
{
    return betz_times(step_of(rate, dot(input, input, count)), betz_factor((uint64_t)readout_rate, 16), 0);
}

static inline void whiten(const int16_t *whitener, const int16_t *features, int32_t count, int bits, int16_t *direction)
{
    for (int32_t i = 0; i < count; i++) {
        direction[i] = betz_saturate16(betz_shift(dot(&whitener[i * count], features, count), bits));
    }
}

/* weights += input * step * errors / 2^15, rounded at random so that no update is too small to count. One draw serves a row:
 * it is moved on by the golden ratio from column to column. */
static inline void add_outer(int16_t *weights, const matrix *m, const int16_t *input, int32_t step, const int16_t *errors)
{
    for (int32_t i = 0; i < m->rows; i++) {
        if (input[i] == 0) {
            continue;
        }
        int16_t *row = &weights[m->start + i * m->columns];
        uint32_t dither = betz_random(betz_generator);
        int32_t size = betz_saturate16(betz_shift_randomly(betz_scale(input[i] * 256, step), 8, dither));
        for (int32_t j = 0; j < m->columns; j++, dither += 0x9E3779B9u) {
            /* Lifted by 2^30, so that what is shifted is not negative. */
            uint32_t lifted = (uint32_t)(errors[j] * size) + (dither >> 17) + (1u << 30);
            row[j] = betz_saturate16(row[j] + (int32_t)(lifted >> 15) - (1 << 15));
        }
    }
}

/* ---- The average. A sixteenth of the weights has its turn at each bin. Shares are in Q24. ---- */

static inline int32_t start_of_turn(int32_t turn, int32_t synapses) { return betz_min(turn * (synapses / 16 + 1), synapses); }

/* The readout is a branch's last matrix, and does not decay. */
static inline void take_into_average(int16_t *learned, int16_t *average, const matrix *readout, int32_t share)
{
    const int32_t synapses = readout->start + readout->rows * readout->columns;
    for (int32_t i = start_of_turn(betz_turn[0], synapses); i < start_of_turn(betz_turn[0] + 1, synapses); i++) {
        int64_t weight = learned[i], mean = average[i];
        weight -= betz_shift_randomly(i < readout->start ? weight * BETZ_LOST_PER_TURN : 0, 24, betz_random(betz_generator));
        learned[i] = (int16_t)weight;
        average[i] = betz_saturate16(mean + betz_shift_randomly((weight - mean) * share, 24, betz_random(betz_generator)));
    }
}

#endif

#endif
