/* A matrix of 8-bit weights, one row per input, that learns. The twin of IntegerSynapses.cs.
 *
 * Each weight has a second byte, which only learning reads, for the changes that are less than one unit; what is less than
 * that is rounded at random. Biases have 32 bits, in Q8 of the unit. Activity is in Q8. */
#ifndef BETZ_SYNAPSES_H
#define BETZ_SYNAPSES_H

#include "betz_fixed.h"
#include "betz_model.h"

/* A spike, or the input of a bias. */
#define BETZ_ONE 256

typedef struct {
    int rows, columns;
    const int32_t *gain;
#if BETZ_LEARN
    int32_t *biases; /* or 0 */
    int8_t *weights;
    uint8_t *remainders;
#else
    const int32_t *biases;
    const int8_t *weights;
#endif
} betz_synapses;

#if BETZ_LEARN
#define BETZ_SYNAPSES(name, rows, columns, biases) \
    { rows, columns, betz_##name##_gain, biases, betz_##name##_weights, betz_##name##_remainders }
#else
#define BETZ_SYNAPSES(name, rows, columns, biases) { rows, columns, betz_##name##_gain, biases, betz_##name##_weights }
#endif

/* currents += W activity + biases */
static inline void betz_synapses_drive(const betz_synapses *matrix, const int16_t *activity, int64_t *sums, int32_t *currents)
{
    /* The writes are volatile, or the compiler would call memset. */
    for (int j = 0; j < matrix->columns; j++) {
        ((volatile int64_t *)sums)[j] = matrix->biases ? matrix->biases[j] : 0;
    }
    for (int i = 0; i < matrix->rows; i++) {
        const int8_t *row = &matrix->weights[i * matrix->columns];
        int32_t input = activity[i];
        for (int j = 0; input != 0 && j < matrix->columns; j++) {
            sums[j] += row[j] * input;
        }
    }
    for (int j = 0; j < matrix->columns; j++) {
        currents[j] = betz_saturate32((int64_t)currents[j] + betz_scale(sums[j], matrix->gain[0]));
    }
}

#if BETZ_LEARN

/* One input's share of the errors, in units of weight times error. */
static inline int64_t betz_synapses_send_back(const betz_synapses *matrix, int input, const int16_t *errors)
{
    const int8_t *row = &matrix->weights[input * matrix->columns];
    int64_t sum = 0;
    for (int j = 0; j < matrix->columns; j++) {
        sum += row[j] * errors[j];
    }
    return sum;
}

/* The random bits that a change needs added to round without bias. */
static inline int64_t betz_synapses_dither(uint32_t *random) { return betz_random(random) >> 8; }

/* Adds to one weight a change in Q32 of the unit, which includes a dither. With 128 added to the weight, the two bytes make
 * one unsigned number. A remainder of 128 is none. */
static inline void betz_synapses_change(const betz_synapses *matrix, int at, int64_t change)
{
    const int64_t lowest = (int64_t)1 << 32, highest = ((int64_t)256 << 32) - 1;
    int64_t total = ((int64_t)((matrix->weights[at] + 128) * 256 + matrix->remainders[at]) << 24) + change;
    total = total < lowest ? lowest : total > highest ? highest : total;
    matrix->weights[at] = (int8_t)((total >> 32) - 128);
    matrix->remainders[at] = (uint8_t)(total >> 24);
}

/* Adds activity * step to each weight of one input. One draw serves the row, since each weight is still right on average. */
static inline void betz_synapses_learn(const betz_synapses *matrix, int input, int32_t activity, const int32_t *steps,
                                       uint32_t *random)
{
    if (activity != 0) {
        int64_t dither = betz_synapses_dither(random);
        for (int j = 0; j < matrix->columns; j++) {
            betz_synapses_change(matrix, input * matrix->columns + j, (int64_t)activity * steps[j] + dither);
        }
    }
}

static inline void betz_synapses_learn_biases(const betz_synapses *matrix, int32_t activity, const int32_t *steps,
                                              uint32_t *random)
{
    uint32_t bits = betz_random(random);
    for (int j = 0; matrix->biases && j < matrix->columns; j++) {
        matrix->biases[j] = betz_saturate32(matrix->biases[j] + betz_shift_randomly((int64_t)activity * steps[j], 24, bits));
    }
}

#endif
#endif
