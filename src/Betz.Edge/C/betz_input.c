/* Scales counts as (count - mean) * gain + offset, and can follow each channel's mean and variance. The twin of
 * IntegerInput.cs. Means, spreads and floors are in Q16, and variances in Q32. */
#include "betz_input.h"
#include "betz_fixed.h"
#include "betz_guard.h"

/* The factor from a distance to the channel's mean to standard deviations in Q8. */
static int32_t level_gain(int c);

/* The mean of a bin's standardised counts, each limited; a missing one counts as zero. */
static int32_t level_of(const int16_t *counts)
{
    int32_t sum = 0;
    for (int c = 0; c < BETZ_CHANNELS; c++) {
        int64_t distance = counts[c] == BETZ_MISSING ? 0 : (int64_t)counts[c] * 65536 - betz_input_mean[c];
        sum += betz_clamp(betz_scale(distance, level_gain(c)), -BETZ_GUARD_LEVEL_LIMIT, BETZ_GUARD_LEVEL_LIMIT);
    }
    return sum / BETZ_CHANNELS;
}

static void watch(const int16_t *counts)
{
    if (guard_is_on()) {
        guard_judge(counts, level_of(counts));
    }
}

static void scale_channel(int c, int16_t count, int live)
{
    int32_t change = live ? betz_scale((int64_t)count * 65536 - betz_input_mean[c], betz_input_gain[c]) : 0;
    betz_input_scaled[c] = betz_saturate16((int64_t)betz_input_offset[c] + change);
}

#if BETZ_LEARN

/* Silence in which so many spikes were due is a fault rather than news. */
enum { DEAD_CHANNEL_SPIKES = 100, DEAD_ARRAY_SPIKES = 30, LONGEST_SILENCE = 1 << 20, FARTHEST = 1 << 30 };

int betz_tracking = BETZ_TRACK;

/* In Q16: mean^2 / variance, which for Poisson counts is the mean. */
static int64_t usual_spikes(int32_t mean, int64_t variance, int32_t least)
{
    int32_t spread = betz_max(betz_sqrt((uint64_t)variance), least);
    int64_t ratio = betz_clamp(betz_scale(mean, betz_inverse((uint64_t)spread, 8)), 0, INT16_MAX);
    return ratio * ratio;
}

static int64_t divisor(int c)
{
    return (int64_t)betz_sqrt((uint64_t)betz_input_variance[c]) + betz_input_floor[c];
}

static int32_t level_gain(int c)
{
    return betz_inverse((uint64_t)divisor(c), 8);
}

static int is_array_dead(int any_spike)
{
    int32_t *silent = &betz_input_silent[BETZ_CHANNELS];
    int64_t usual = 0;
    *silent = any_spike ? 0 : betz_min(*silent + 1, LONGEST_SILENCE);
    for (int c = 0; *silent > BETZ_INPUT_DEAD_ARRAY_BINS && c < BETZ_CHANNELS; c++) {
        usual += usual_spikes(betz_input_mean[c], betz_input_variance[c], betz_input_floor[c]);
    }
    return (int64_t)betz_saturate32(usual) * *silent > DEAD_ARRAY_SPIKES << 16;
}

/* False if the channel is dead, and has been put back to where its silence began. */
static int follow(int c, int16_t count)
{
    int32_t *silent = &betz_input_silent[c], *mean = &betz_input_mean[c];
    int64_t *variance = &betz_input_variance[c];
    if (*silent == 0) {
        betz_input_mean_at_spike[c] = *mean;
        betz_input_variance_at_spike[c] = *variance;
    }

    *silent = count == 0 ? betz_min(*silent + 1, LONGEST_SILENCE) : 0;
    int dead = *silent > BETZ_INPUT_DEAD_CHANNEL_BINS
        && usual_spikes(betz_input_mean_at_spike[c], betz_input_variance_at_spike[c], betz_input_floor[c]) * *silent
            > DEAD_CHANNEL_SPIKES << 16;
    if (dead) {
        *mean = betz_input_mean_at_spike[c];
        *variance = betz_input_variance_at_spike[c];
    } else {
        /* In Q20. The distance is limited, so that one artefact cannot deafen a channel. */
        int32_t share = (1 << 20) / (betz_input_seen[0] + BETZ_INPUT_PRIOR_BINS);
        int32_t reach = betz_clamp(10 * divisor(c), 1, FARTHEST);
        int64_t distance = betz_clamp((int64_t)count * 65536 - *mean, -reach, reach);

        /* In short bins the mean's steps are less than its unit, so they are rounded at random. The variance moves on at
         * every bin, and serves as the seed. */
        uint32_t seed = (uint32_t)*variance;
        *mean = betz_saturate32(*mean + betz_shift_randomly(distance * share, 20, betz_random(&seed)));
        *variance += betz_shift(betz_shift(distance * distance - *variance, 16) * share, 4);
        *variance = *variance < 0 ? 0 : *variance;
    }

    betz_input_gain[c] = betz_times(betz_input_unit[c], level_gain(c), 0);
    return !dead;
}

const int16_t *betz_input_scale(const int16_t *counts)
{
    watch(counts);

    /* A dead channel is left out, and the others still teach. */
    int whole = 1, any_spike = 0;
    for (int c = 0; c < BETZ_CHANNELS; c++) {
        whole &= counts[c] != BETZ_MISSING || betz_guard_is_dead(c);
        any_spike |= counts[c] != 0 && !betz_guard_is_dead(c);
    }

    int may_adapt = whole && !guard_withholds();
    int dead_array = betz_tracking && may_adapt && is_array_dead(any_spike);
    int follows = betz_tracking && may_adapt && !dead_array;
    betz_input_seen[0] = betz_min(betz_input_seen[0] + follows, BETZ_INPUT_SPAN_BINS - BETZ_INPUT_PRIOR_BINS);
    for (int c = 0; c < BETZ_CHANNELS; c++) {
        int is_seen = counts[c] != BETZ_MISSING && !betz_guard_is_dead(c) && !guard_is_blank();
        scale_channel(c, counts[c], is_seen && (follows ? follow(c, counts[c]) : !dead_array));
    }

    betz_input_awaits_label[0] = may_adapt && !dead_array;
    return betz_input_scaled;
}

int betz_input_take_label(void)
{
    int awaited = betz_input_awaits_label[0] != 0;
    betz_input_awaits_label[0] = 0;
    return awaited;
}

#else

static int32_t level_gain(int c)
{
    return betz_guard_level_gains[c];
}

/* A frozen model is only watched, and gets its bins as they are. */
const int16_t *betz_input_scale(const int16_t *counts)
{
    watch(counts);
    for (int c = 0; c < BETZ_CHANNELS; c++) {
        scale_channel(c, counts[c], counts[c] != BETZ_MISSING);
    }
    return betz_input_scaled;
}

#endif

void betz_input_reset(void)
{
    BETZ_CLEAR(betz_input_scaled);
#if BETZ_LEARN
    BETZ_CLEAR(betz_input_silent);
    BETZ_CLEAR(betz_input_awaits_label);
#endif
}
