/* Tells which channels are dead: silent, stuck or missing for far longer than their own rate of change makes plausible. The
 * twin of ChannelLife.cs. Rates are in Q30 of a change per bin. Only betz_guard.h includes it. */
#ifndef BETZ_CHANNEL_LIFE_H
#define BETZ_CHANNEL_LIFE_H

#include "betz_fixed.h"
#include "betz_model.h"

/* What the last bin showed. */
static struct {
    int64_t live_rate;
    int32_t changed, dead_count;
    uint8_t are_many_quiet, are_nearly_all_dead, are_mostly_zero;
} life;

static int32_t life_experience = BETZ_GUARD_FIRST_EXPERIENCE;

/* Long division, four bits at a time, since a device may have no routine for 64. The divisor is below 2^28, and the quotient
 * below 2^31. */
static int32_t life_divide(uint64_t dividend, uint32_t divisor)
{
    uint32_t rest = (uint32_t)(dividend >> 32), quotient = 0;
    for (int shift = 28; shift >= 0; shift -= 4) {
        rest = (rest << 4) | (((uint32_t)dividend >> shift) & 15);
        quotient = (quotient << 4) | (rest / divisor);
        rest %= divisor;
    }
    return (int32_t)quotient;
}

/* One change in the bins since the last, weighed against all that came before. An outage at most halves the rate. */
static void life_learn_rate(int c)
{
    int32_t gap = betz_guard_dead[c] ? betz_min(betz_guard_flat_for[c], life_experience) : betz_guard_flat_for[c];
    int64_t changes = (int64_t)betz_guard_rates[c] * life_experience + BETZ_GUARD_RATE_ONE;
    betz_guard_rates[c] = life_divide((uint64_t)changes, (uint32_t)(life_experience + gap + 1));
}

/* An artefact teaches no rate, except that of a channel which nothing else has moved for long. */
static void life_observe(const int16_t *counts, int learns_rates)
{
    int32_t changed = 0, quiet = 0, dead_count = 0, alive = 0, filled = 0;
    int64_t live_rate = 0, dead_rate = 0;
    for (int c = 0; c < BETZ_CHANNELS; c++) {
        int32_t *flat_for = &betz_guard_flat_for[c];
        int is_missing = counts[c] == BETZ_MISSING;
        int changes = !is_missing && counts[c] != betz_guard_last[c];
        if (changes && (learns_rates || *flat_for >= BETZ_GUARD_TOGETHER_BINS)) {
            life_learn_rate(c);
        }

        betz_guard_last[c] = counts[c];
        *flat_for = changes ? 0 : betz_min(*flat_for + 1, BETZ_GUARD_LONGEST_FLAT);
        int64_t missed = (int64_t)betz_guard_rates[c] * *flat_for;
        int is_quiet = *flat_for >= BETZ_GUARD_TOGETHER_BINS && (missed > BETZ_GUARD_MISSED_WITH_OTHERS || is_missing);
        int is_long_quiet = *flat_for >= BETZ_GUARD_ALONE_BINS && missed > BETZ_GUARD_MISSED_ALONE;
        int is_dead = !changes && (betz_guard_dead[c] || is_long_quiet || (is_quiet && (life.are_many_quiet || is_missing)));
        betz_guard_dead[c] = (uint8_t)is_dead;

        changed += changes;
        quiet += is_quiet && (missed > BETZ_GUARD_MISSED_TOGETHER || is_missing);
        filled += !is_missing && counts[c] != 0;
        dead_count += is_dead;
        alive += *flat_for < BETZ_GUARD_ALONE_BINS && !is_dead;
        dead_rate += is_dead ? betz_guard_rates[c] : 0;
        live_rate += is_dead ? 0 : betz_guard_rates[c];
    }

    life_experience = betz_min(life_experience + 1, BETZ_GUARD_MEMORY_BINS);
    life.are_many_quiet = quiet >= BETZ_GUARD_MANY;
    life.changed = changed;
    life.dead_count = dead_count;
    life.live_rate = live_rate;
    life.are_nearly_all_dead = dead_count > 0 && (live_rate < (dead_rate >> 4) || alive <= betz_min(1, dead_count / 2));
    life.are_mostly_zero = (int64_t)filled * BETZ_GUARD_RATE_ONE < ((live_rate + dead_rate) >> 2);
}

#endif
