/* The input scaling that every family starts with. */
#ifndef BETZ_INPUT_H
#define BETZ_INPUT_H

#include "betz_model.h"

/* The count that stands for a missing value. It counts as its channel's mean, and its bin is not learned from. */
#define BETZ_MISSING INT16_MIN

void betz_input_reset(void);

/* Has the guard judge one bin, scales it into betz_input_scaled, in Q8, and returns that. */
const int16_t *betz_input_scale(const int16_t *counts);

/* Ends every prediction: puts a standstill in place of the outputs, if the guard holds them. */
void betz_guard_hold(int16_t *outputs);

#if BETZ_LEARN
/* While this is not 0, the scaling follows each channel's mean and variance. It starts as BETZ_TRACK. */
extern int betz_tracking;

/* True once after each bin that is fit to learn from. */
int betz_input_take_label(void);
#endif

#endif
