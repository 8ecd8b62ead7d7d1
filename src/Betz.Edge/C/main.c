/* Runs the model on a host: one bin of comma-separated counts a line in, its outputs in the targets' units out. Leave this
 * file out of a device's build; it is the only one that uses floating point or the C library. */
#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "betz.h"

#define TAKES_TARGETS (BETZ_LEARN && !BETZ_INPUTS_ONLY)

enum { BAD_INPUT = 2, LONGEST_FIELD = 400, LINES_BETWEEN_COUNTS = 100, MOST_VALUES = BETZ_CHANNELS + BETZ_OUTPUTS };

static const float means[BETZ_OUTPUTS] = BETZ_TARGET_MEANS, spreads[BETZ_OUTPUTS] = BETZ_TARGET_SPREADS;

/* The line that was read last. */
static unsigned long line;
static float values[MOST_VALUES];
static unsigned char known[MOST_VALUES];

static int is_blank(int c)
{
    return c == ' ' || c == '\t' || c == '\r';
}

/* Rounds halves away from zero, and saturates. */
static int16_t to_integer(double value)
{
    return (int16_t)(value >= INT16_MAX ? INT16_MAX : value <= -INT16_MAX ? -INT16_MAX : value + (value < 0 ? -0.5 : 0.5));
}

/* An empty field, NaN or an infinity is a missing value. */
static void take_field(char *text, size_t length, unsigned long column)
{
    char *start = text, *end;
    text[length] = '\0';
    if (line == 1 && column == 0 && strncmp(text, "\357\273\277", 3) == 0) {
        start += 3; /* A byte order mark. */
    }

    float value = strtof(start, &end);
    int given = end > start;
    while (is_blank(*end)) {
        end++;
    }

    if (end != text + length || length == LONGEST_FIELD) {
        fprintf(stderr, "Line %lu: value %lu is not a number. Give numbers between commas, with no header.\n", line, column + 1);
        exit(BAD_INPUT);
    }

    if (column < MOST_VALUES) {
        values[column] = value;
        known[column] = given && value >= -FLT_MAX && value <= FLT_MAX;
    }
}

/* Reads the next line that is not blank. Returns how many values it has, or 0 at the end. */
static unsigned long read_line(void)
{
    char text[LONGEST_FIELD + 1];
    size_t length = 0;
    unsigned long columns = 0;
    for (line++;;) {
        int c = getchar();
        if (c != ',' && c != '\n' && c != EOF) {
            if (length < LONGEST_FIELD && (length > 0 || !is_blank(c))) {
                text[length++] = (char)c;
            }
        } else if (c == ',' || length > 0 || columns > 0) {
            take_field(text, length, columns++);
            length = 0;
            if (c != ',') {
                return columns;
            }
        } else if (c == EOF) {
            return 0;
        } else {
            line++;
        }
    }
}

static void require_width(unsigned long columns)
{
    if (columns == BETZ_CHANNELS || (TAKES_TARGETS && columns == MOST_VALUES)) {
        return;
    }

    fprintf(stderr, "Line %lu has %lu values. Give %d counts, with no time", line, columns, BETZ_CHANNELS);
    if (TAKES_TARGETS) {
        fprintf(stderr, ", and after them %d targets or none", BETZ_OUTPUTS);
    } else if (columns == MOST_VALUES) {
        fputs("; to learn from targets, export with --adapt targets", stderr);
    }

    fputs(".\n", stderr);
    exit(BAD_INPUT);
}

static void predict(void)
{
    static int16_t counts[BETZ_CHANNELS], outputs[BETZ_OUTPUTS];
    for (int c = 0; c < BETZ_CHANNELS; c++) {
        counts[c] = known[c] ? to_integer(values[c]) : BETZ_MISSING;
    }

    betz_predict(counts, outputs);
    for (int o = 0; o < BETZ_OUTPUTS; o++) {
        /* Volatile, so that each step is rounded to a float as in betz decode, and none is fused with the next. */
        volatile float deviation = (float)outputs[o] / BETZ_TARGET_ONE * spreads[o];
        volatile float output = deviation + means[o];
        printf("%.9g%c", betz_guard_holds() ? 0.0 : (double)output, o + 1 < BETZ_OUTPUTS ? ',' : '\n');
    }
}

static void announce_fault(void)
{
    static const char *const news[] = {
        [BETZ_FAULT_NONE] = "The signal is sound again.",
        [BETZ_FAULT_SILENT] = "The array has fallen silent, so nothing adapts. Check the headstage and its cable.",
        [BETZ_FAULT_STUCK] = "The same frame keeps coming, so nothing adapts. Check the amplifier and what sends the bins.",
        [BETZ_FAULT_BURST] = "The channels are far outside their range together, so nothing adapts. "
                             "Look for noise or a loose ground.",
    };
    static enum betz_fault announced = BETZ_FAULT_NONE;
    if (betz_guard_fault() != announced) {
        announced = betz_guard_fault();
        fprintf(stderr, "Line %lu: %s\n", line, news[announced]);
    }
}

/* Channels die one after another, each by its own rate, and are announced in batches. */
static void announce_dead_channels(void)
{
    static int announced;
    static unsigned long next_line;
    int dead = betz_guard_dead_count();
    if (dead == announced || betz_guard_fault() != BETZ_FAULT_NONE || (dead > 0 && line < next_line)) {
        return;
    }

    if (dead == 0) {
        fprintf(stderr, "Line %lu: No channel is dead any more.\n", line);
    } else {
        fprintf(stderr, "Line %lu: Silent, stuck or missing channels: %d%s. Check their wiring.\n", line, dead,
                BETZ_LEARN ? ", which are left out" : "");
    }

    announced = dead;
    next_line = line + LINES_BETWEEN_COUNTS;
}

#if TAKES_TARGETS
static void learn(void)
{
    static int16_t targets[BETZ_OUTPUTS];
    for (int o = 0; o < BETZ_OUTPUTS; o++) {
        if (!known[BETZ_CHANNELS + o]) {
            return;
        }

        volatile float deviation = values[BETZ_CHANNELS + o] - means[o];
        volatile float standardised = deviation / spreads[o];
        targets[o] = to_integer((double)standardised * BETZ_TARGET_ONE);
    }

    betz_learn(targets);
}
#endif

/* False unless the arguments are --guard and a mode. */
static int take_guard_option(int argc, char **argv)
{
    static const char *const words[] = {[BETZ_GUARD_LEARNING] = "learning", [BETZ_GUARD_HOLD] = "hold", [BETZ_GUARD_OFF] = "off"};
    for (int mode = BETZ_GUARD_LEARNING; mode <= BETZ_GUARD_OFF; mode++) {
        if (argc == 3 && strcmp(argv[1], "--guard") == 0 && strcmp(argv[2], words[mode]) == 0) {
            betz_guard_set_mode((enum betz_guard_mode)mode);
            return 1;
        }
    }
    return 0;
}

int main(int argc, char **argv)
{
    if (argc > 1 && !take_guard_option(argc, argv)) {
        fprintf(stderr, "Usage: %s [--guard learning|hold|off] < counts.csv\n", argv[0]);
        fprintf(stderr, "Each line is one bin of %d counts.\n", BETZ_CHANNELS);
        return BAD_INPUT;
    }

    betz_reset();
    for (unsigned long columns; (columns = read_line()) > 0;) {
        require_width(columns);
        predict();
        announce_fault();
        announce_dead_channels();

        /* At once, for a program that waits for each answer. */
        if (fflush(stdout) != 0) {
            perror("Cannot write the outputs");
            return EXIT_FAILURE;
        }

#if TAKES_TARGETS
        if (columns == MOST_VALUES) {
            learn();
        }
#endif
    }

    if (ferror(stdin)) {
        perror("Cannot read the counts");
        return EXIT_FAILURE;
    }

    return EXIT_SUCCESS;
}
