/* Tells a faulty signal from a sound one, before anything has adapted to it. The twin of SignalGuard.cs. Levels are in Q8 of
 * a standard deviation. Only betz_input.c includes it: it is a header so that a build which names its sources needs no more. */
#ifndef BETZ_GUARD_H
#define BETZ_GUARD_H

#include "betz_channel_life.h"

static enum betz_guard_mode guard_mode = BETZ_GUARD;

static struct {
    int64_t deficit;
    int32_t usual_level; /* In Q24. */
    int32_t age, excess, bins_flat, bins_sound, bins_in_burst;
    enum betz_fault fault;
    uint8_t withholds, is_blank, takes_any_level;
} guard;

/* It does not apply to an untrained model, nor to wide bins, which may well repeat. */
static int guard_is_on(void) { return BETZ_GUARD_APPLIES && guard_mode != BETZ_GUARD_OFF; }

/* Whether nothing may adapt to the last bin: it is part of a fault, or may be the start of one. */
static int guard_withholds(void) { return guard_is_on() && guard.withholds; }

/* Whether the last bin says nothing of movement, so that the channels' means serve a decoder better. */
static inline int guard_is_blank(void) { return guard_is_on() && guard.is_blank; }

static void guard_begin(int takes_any)
{
    guard.takes_any_level = (uint8_t)takes_any;
    guard.age = 0;
    guard.excess = 0;
    guard.bins_in_burst = 0;
}

/* The usual level falls faster than it rises, since on a new day it starts high and the input scaling then takes it down. */
static void guard_follow_level(int32_t level, int is_artefact)
{
    /* A level that is there from the start, or is low, is far more often another gain than noise. */
    int is_gain = guard.age < BETZ_GUARD_WARM_UP_BINS || level < 0;
    guard.bins_in_burst = guard.fault == BETZ_FAULT_BURST ? guard.bins_in_burst + 1 : 0;
    if (guard.bins_in_burst >= (is_gain ? BETZ_GUARD_FIRST_LEVEL_BINS : BETZ_GUARD_NEW_LEVEL_BINS)) {
        betz_guard_accept();
    }

    if (is_artefact || (guard.withholds && (guard.age >= BETZ_GUARD_WARM_UP_BINS || guard.bins_flat > 0))) {
        return;
    }

    guard.age = betz_min(guard.age + 1, BETZ_GUARD_RISING_BINS);
    int32_t step = level * 65536 - guard.usual_level;
    guard.usual_level += step / betz_min(guard.age, step > 0 ? BETZ_GUARD_RISING_BINS : BETZ_GUARD_FALLING_BINS);
}

static int32_t guard_distance_of(int32_t level)
{
    if (guard.age < BETZ_GUARD_WARM_UP_BINS) {
        int32_t size = betz_max(level, -level);
        return guard.takes_any_level || size <= BETZ_GUARD_FIRST_LEVEL ? 0 : size;
    }

    /* Rounded down, as a shift of a negative number need not be. */
    int32_t usual = (guard.usual_level - (guard.usual_level < 0 ? 65535 : 0)) / 65536;

    /* Nothing between the usual level and the training's own is a burst. */
    return betz_max(0, betz_max(level - betz_max(usual, 0), betz_min(usual, 0) - level));
}

/* The level is the mean of the bin's standardised counts, each limited. */
static void guard_judge(const int16_t *counts, int32_t level)
{
    int32_t distance = guard_distance_of(level);
    int is_artefact = distance > BETZ_GUARD_ARTEFACT_LEVEL;
    guard.excess = betz_clamp(guard.excess + distance - BETZ_GUARD_SLACK_LEVEL, 0, BETZ_GUARD_BURST_EXCESS);
    int is_burst = guard.excess == BETZ_GUARD_BURST_EXCESS;

    life_observe(counts, !is_artefact && guard.fault != BETZ_FAULT_BURST);
    int64_t deficit = guard.deficit + (life.live_rate >> 2) - (int64_t)life.changed * BETZ_GUARD_RATE_ONE;
    guard.deficit = deficit < 0 ? 0 : deficit > 2 * BETZ_GUARD_FLAT_DEFICIT ? 2 * BETZ_GUARD_FLAT_DEFICIT : deficit;
    int is_flat = guard.deficit >= BETZ_GUARD_FLAT_DEFICIT || life.are_nearly_all_dead;
    guard.bins_flat = is_flat ? betz_min(guard.bins_flat + 1, BETZ_GUARD_FLAT_BINS) : 0;

    guard.is_blank = guard.bins_flat == BETZ_GUARD_FLAT_BINS || is_artefact;
    guard.bins_sound = is_flat || is_burst ? 0 : betz_min(guard.bins_sound + 1, BETZ_GUARD_CLEAR_BINS);
    if (guard.bins_flat == BETZ_GUARD_FLAT_BINS) {
        guard.fault = life.are_mostly_zero ? BETZ_FAULT_SILENT : BETZ_FAULT_STUCK;
    } else if (is_burst && !is_flat) {
        guard.fault = BETZ_FAULT_BURST;
    } else if (guard.bins_sound == BETZ_GUARD_CLEAR_BINS) {
        guard.fault = BETZ_FAULT_NONE;
    }

    guard.withholds = guard.fault != BETZ_FAULT_NONE || is_flat || is_artefact;
    guard_follow_level(level, is_artefact);
}

void betz_guard_set_mode(enum betz_guard_mode mode)
{
    if ((mode != BETZ_GUARD_OFF) != guard_is_on() && guard.fault != BETZ_FAULT_BURST) {
        guard_begin(0);
    }
    guard_mode = mode;
}

void betz_guard_accept(void) { guard_begin(1); }

enum betz_fault betz_guard_fault(void) { return guard_is_on() ? guard.fault : BETZ_FAULT_NONE; }
int betz_guard_holds(void) { return guard_mode == BETZ_GUARD_HOLD && guard_withholds(); }
int betz_guard_dead_count(void) { return guard_is_on() ? life.dead_count : 0; }

int betz_guard_is_dead(int channel)
{
    return guard_is_on() && channel >= 0 && channel < BETZ_CHANNELS && betz_guard_dead[channel];
}

void betz_guard_hold(int16_t *outputs)
{
    /* The writes are volatile, or the compiler would call memcpy. */
    for (int o = 0; betz_guard_holds() && o < BETZ_OUTPUTS; o++) {
        ((volatile int16_t *)outputs)[o] = betz_guard_standstill[o];
    }
}

#endif
