/* Betz: brain-machine-interface decoders that learn while they run. Research software, not a medical device.
 *
 * Every function that returns int gives a negative status on failure, and betz_last_error() then says why.
 * Text is UTF-8. Arrays hold one bin after another, and each comes with its length in floats. The library keeps no pointer.
 * Any thread may call; calls on one model take turns. The library cannot be unloaded. */
#ifndef BETZ_H
#define BETZ_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Never 0 and never reused, so a freed handle is refused. */
typedef uint64_t betz_model;

enum { BETZ_OK = 0, BETZ_INVALID = -1 /* a bad argument or file */, BETZ_FAILED = -2 /* anything else */ };
enum { BETZ_ADAPT_NONE = 0, BETZ_ADAPT_INPUTS = 1, BETZ_ADAPT_TARGETS = 2, BETZ_ADAPT_REWARD = 3, BETZ_ADAPT_CURSOR = 4 };

typedef struct {
    double bin_seconds;
    int32_t channels, outputs;
    int32_t learns_from_targets, learns_from_reward;
    char decoder[64];
    int32_t latency_bins; /* A prediction is for the bin this many before the one given; 0 unless the decoder looks ahead. */
} betz_info;

/* The message of this thread's latest failure, or "". It is valid until the thread's next failure. */
const char *betz_last_error(void);

/* An untrained model. settings is NULL, or "key=value" texts as --set takes them, ending with NULL. */
int betz_create(const char *decoder, int32_t channels, int32_t outputs, double bin_seconds, const char *const *settings,
                int64_t seed, betz_model *model);

/* Opens a checkpoint exactly where betz_save left off, with BETZ_ADAPT_NONE. */
int betz_load(const char *path, betz_model *model);

/* An existing file is replaced only once the new one is whole. */
int betz_save(betz_model model, const char *path);

/* An independent model that continues as this one would, but for a part-filled window and labels that still wait. */
int betz_clone(betz_model model, betz_model *copy);

/* Freeing 0 does nothing. */
int betz_free(betz_model model);

int betz_describe(betz_model model, betz_info *info);

/* Sets input tracking and exploration as 'betz decode --adapt' does. */
int betz_adapt(betz_model model, int32_t adaptation);

/* Sets how the model is run. settings is "key=value" texts, ending with NULL; what is not named stays as it is.
 *   raw=true            samples have all the channels of the training file; the model takes its own, and sums its window
 *   bin=16ms            samples are this wide, and are summed to the model's bins
 *   label_delay=2s      a label may follow its bin by this long
 *   workspace=0,0,1920,1080     the screen's corners, which must be set before BETZ_ADAPT_CURSOR
 *   guard=hold          on a fault: learning (stop that; the default), hold (and give zero output), or off
 *   gain, smoothing, dead_zone, max_speed, click_threshold, click_hold_off, and click (an output, from 1, set before training)
 *                       the output stage, which alone of these is saved with the model
 * A change of the first five, like betz_adapt, betz_train and betz_clone, begins the window and the samples' numbers anew. */
int betz_configure(betz_model model, const char *const *settings);

/* The values in a sample, and how many samples have been given, which is the number of the next. */
int betz_samples(betz_model model, int32_t *channels, int64_t *count);

/* Leaves out a sample's channel, counted from 0, or takes it in again. Unlike a NaN, it does not stop learning. */
int betz_mask(betz_model model, int32_t channel, int32_t masked);

/* Stops or restarts all adaptation. Late labels that are already in are learned first. */
int betz_freeze(betz_model model, int32_t frozen);

/* Writes what the guard finds amiss now, or waits for: one a line with its cause and remedy, cut to fit; "" if all is well. */
int betz_alarms(betz_model model, char *text, size_t size);

/* Takes on a change that the guard doubts. Returns 1, or 0 if it doubts nothing. */
int betz_accept(betz_model model);

/* Collects so many seconds of the labelled bins that follow, trains a copy on another thread, and takes it on if it is better. */
int betz_recalibrate(betz_model model, double seconds);

/* Writes the oldest message for the operator that has not been read, cut to fit; "" if there is none. */
int betz_notice(betz_model model, char *text, size_t size);

/* Forgets recent inputs, as at the start of a recording, and keeps what was learned. */
int betz_reset(betz_model model);

/* Decodes one sample or several; between whole bins it gives the latest output.
 * A NaN or infinite input counts as its channel's mean. */
int betz_predict(betz_model model, const float *inputs, size_t input_length, float *outputs, size_t output_length);

/* Learns from the target of the bin that was predicted last.
 * Returns 1, or 0 if nothing was learned: a value was not finite, no prediction awaits a target, or the guard withheld it. */
int betz_learn(betz_model model, const float *target, size_t length);

/* The same from a reward for each output: 1 for right, 0 for wrong, NaN for unknown. */
int betz_reward(betz_model model, const float *rewards, size_t length);

/* The same two for an earlier sample, by its number. They return 1 if the label will be learned once its delay is up. */
int betz_learn_at(betz_model model, int64_t sample, const float *target, size_t length);
int betz_reward_at(betz_model model, int64_t sample, const float *rewards, size_t length);

/* Under BETZ_ADAPT_CURSOR, tells where the cursor was at a sample (-1 for the last), and its goal or NULL.
 * Returns 1 if it can teach. */
int betz_point(betz_model model, int64_t sample, const float *cursor, const float *goal, size_t length);

/* Gives the next output that a decoder that looks ahead still owes and returns 1, or returns 0. The next sample resets it. */
int betz_flush(betz_model model, float *output, size_t length);

/* For each bin, predicts and then learns from its target; under BETZ_ADAPT_REWARD, only from whether it was right.
 * targets has output_length floats too. */
int betz_run(betz_model model, const float *inputs, size_t input_length, const float *targets, float *outputs,
             size_t output_length);

/* Trains as 'betz train' does, on a 70/15/15 split, and gives the test R². With 0 epochs the decoder chooses. */
int betz_train(betz_model model, const float *inputs, size_t input_length, const float *targets, size_t target_length,
               int32_t epochs, double *test_r2);

/* Trains with no test part, and gives the R² on the last 15 %, which choose the best pass. trial_starts are rising bins, from 0,
 * at which recent inputs are forgotten; no trial is cut. It may be NULL if trial_count is 0. */
int betz_fit(betz_model model, const float *inputs, size_t input_length, const float *targets, size_t target_length,
             const int32_t *trial_starts, size_t trial_count, int32_t epochs, double *validation_r2);

enum { BETZ_CHANNEL_OK, BETZ_CHANNEL_SILENT, BETZ_CHANNEL_RATE_UP, BETZ_CHANNEL_RATE_DOWN, BETZ_CHANNEL_TUNING_CHANGED };

typedef struct {
    double rate_ratio;    /* its mean over that in training */
    double tuning_change; /* 0 the same, 2 reversed, NaN not judged */
    double reliance;      /* its share of the model's sensitivity */
    int32_t state;        /* a BETZ_CHANNEL constant */
} betz_channel;

/* Holds bins against the model's training as 'betz channels' does, and fills in one entry for each of its count channels.
 * With a target_length of 0, tuning is not judged. The model is left as it is. */
int betz_survey(betz_model model, const float *inputs, size_t input_length, const float *targets, size_t target_length,
                betz_channel *channels, size_t count);

#ifdef __cplusplus
}
#endif
#endif
