/* The arithmetic of integer models, the same in every bit as Fixed.cs.
 *
 * "Qn" is a whole number of 2^-n. A factor is a multiplier of 15 bits and a right shift of 0 to 63, packed as
 * 64 * multiplier + shift. Negative numbers are never shifted, and 64-bit numbers are never divided or shifted by a variable,
 * so nothing is left to the compiler or to its support library. An int has at least 32 bits. */
#ifndef BETZ_FIXED_H
#define BETZ_FIXED_H

#include <stdint.h>

static inline int32_t betz_clamp(int64_t value, int32_t low, int32_t high)
{
    return value < low ? low : value > high ? high : (int32_t)value;
}

static inline int32_t betz_min(int32_t a, int32_t b) { return a < b ? a : b; }
static inline int32_t betz_max(int32_t a, int32_t b) { return a > b ? a : b; }

/* The ranges are symmetric, so that a saturated value can be negated. */
static inline int8_t betz_saturate8(int64_t value) { return (int8_t)betz_clamp(value, -INT8_MAX, INT8_MAX); }
static inline int16_t betz_saturate16(int64_t value) { return (int16_t)betz_clamp(value, -INT16_MAX, INT16_MAX); }
static inline int32_t betz_saturate32(int64_t value) { return betz_clamp(value, -INT32_MAX, INT32_MAX); }

static inline uint64_t betz_magnitude(int64_t value) { return value < 0 ? 0 - (uint64_t)value : (uint64_t)value; }

/* value >> bits for 0 to 63 bits, from 32-bit shifts. */
static inline uint64_t betz_shift_down(uint64_t value, int bits)
{
    uint32_t high = (uint32_t)(value >> 32), low = (uint32_t)value;
    if (bits >= 32) {
        return high >> (bits - 32);
    }
    return bits == 0 ? value : ((uint64_t)(high >> bits) << 32) | (low >> bits) | (uint32_t)(high << (32 - bits));
}

/* value / 2^bits for 0 to 63 bits, to the nearest, with halves away from zero. |value| is below 2^63. */
static inline int64_t betz_shift(int64_t value, int bits)
{
    int64_t size;
    if (bits == 0) {
        return value;
    }
    size = (int64_t)((betz_shift_down(betz_magnitude(value), bits - 1) + 1) >> 1);
    return value < 0 ? -size : size;
}

/* value / 2^bits for 0 to 31 bits, rounded up or down by random bits so that it is right on average. */
static inline int64_t betz_shift_randomly(int64_t value, int bits, uint32_t random)
{
    int64_t size = (int64_t)betz_shift_down(betz_magnitude(value) + (random & (((uint32_t)1 << bits) - 1)), bits);
    return value < 0 ? -size : size;
}

static inline int betz_bit_length(uint64_t value)
{
    uint32_t high = (uint32_t)(value >> 32), word = high ? high : (uint32_t)value;
    int length = high ? 32 : 0, step;
    for (step = 16; step > 0; step /= 2) {
        if (word >> step) {
            word >>= step;
            length += step;
        }
    }
    return length + (int)word;
}

static inline int32_t betz_multiplier_of(int32_t factor) { return (int32_t)(((uint32_t)factor >> 6) & 32767); }
static inline int betz_shift_of(int32_t factor) { return (int)((uint32_t)factor & 63); }

/* value * factor, rounded and saturated. |value| is below 2^48. */
static inline int32_t betz_scale(int64_t value, int32_t factor)
{
    return betz_saturate32(betz_shift(value * betz_multiplier_of(factor), betz_shift_of(factor)));
}

/* The factor nearest below value / 2^bits, where bits may be negative. It saturates at 32767. */
static inline int32_t betz_factor(uint64_t value, int bits)
{
    int excess = betz_bit_length(value) - 15, shift = bits - excess;
    int32_t multiplier = (int32_t)(excess > 0 ? betz_shift_down(value, excess) : (uint32_t)value << -excess);
    return value == 0 || shift > 63 ? 0 : shift < 0 ? 64 * 32767 : 64 * multiplier + shift;
}

/* The factor first * second / 2^bits, where bits may be negative. */
static inline int32_t betz_times(int32_t first, int32_t second, int bits)
{
    return betz_factor((uint64_t)(betz_multiplier_of(first) * betz_multiplier_of(second)),
                       betz_shift_of(first) + betz_shift_of(second) + bits);
}

/* Takes the share `loss`, a factor up to 1, off a value: a shift, corrected by the factor's multiplier since time constants
 * are seldom powers of two. Unless the loss is 0 it takes at least 1, so that traces reach zero. */
static inline int32_t betz_decay(int32_t value, int32_t loss)
{
    int32_t lost = betz_scale(value, loss);
    return betz_saturate32((int64_t)value - (lost != 0 || loss == 0 ? lost : (value > 0) - (value < 0)));
}

/* Returns the mantissa, from 2^14 up to 2^16, for which value = mantissa * 4^half. A value of 0 counts as 1. */
static inline int32_t betz_normalise(uint64_t value, int *half)
{
    value = value ? value : 1;
    *half = (betz_bit_length(value) + 1) / 2 - 8;
    return (int32_t)(*half > 0 ? betz_shift_down(value, 2 * *half) : (uint32_t)value << (-2 * *half));
}

/* 2^22 / sqrt(mantissa), on the line between two entries. */
static inline int32_t betz_inverse_root(int32_t mantissa)
{
    /* 2^17 / sqrt(i) for i from 16 to 64. */
    static const uint16_t roots[49] = {
        32768, 31790, 30894, 30070, 29309, 28602, 27945, 27330, 26755, 26214, 25705, 25225, 24770,
        24339, 23930, 23541, 23170, 22817, 22479, 22155, 21845, 21548, 21263, 20988, 20724, 20470,
        20225, 19988, 19760, 19539, 19326, 19119, 18919, 18725, 18536, 18354, 18176, 18004, 17837,
        17674, 17515, 17361, 17211, 17064, 16921, 16782, 16646, 16514, 16384,
    };
    int32_t entry = (mantissa >> 10) - 16, along = mantissa & 1023;
    return roots[entry] - (((roots[entry] - roots[entry + 1]) * along + 512) >> 10);
}

/* The factor 2^bits / sqrt(value) within 0.05 %. */
static inline int32_t betz_inverse_sqrt(uint64_t value, int bits)
{
    int half;
    int32_t root = betz_inverse_root(betz_normalise(value, &half));
    return betz_factor((uint64_t)root, 22 + half - bits);
}

/* The factor 2^bits / value within 0.1 %, with no division. */
static inline int32_t betz_inverse(uint64_t value, int bits)
{
    int half;
    int32_t root = betz_inverse_root(betz_normalise(value, &half));
    return betz_factor((uint64_t)(root * root), 44 + 2 * half - bits);
}

/* sqrt(value) within 0.05 % and rounding. It saturates. */
static inline int32_t betz_sqrt(uint64_t value)
{
    int half;
    int32_t mantissa = betz_normalise(value, &half);
    return value == 0 ? 0 : betz_saturate32(betz_shift((int64_t)mantissa * betz_inverse_root(mantissa) * 256, 30 - half));
}

/* The next 32 random bits: a counter through the finaliser of MurmurHash3. Any state is a valid seed. */
static inline uint32_t betz_random(uint32_t *state)
{
    uint32_t bits = *state += 0x9E3779B9u;
    bits = (bits ^ (bits >> 16)) * 0x85EBCA6Bu;
    bits = (bits ^ (bits >> 13)) * 0xC2B2AE35u;
    return bits ^ (bits >> 16);
}

/* Zeroes an array. The writes are volatile, or the compiler would call memset. */
#define BETZ_CLEAR(array) betz_clear(array, sizeof(array))
static inline void betz_clear(void *start, uint32_t bytes)
{
    volatile unsigned char *at = (volatile unsigned char *)start;
    while (bytes-- > 0) {
        *at++ = 0;
    }
}

#endif
