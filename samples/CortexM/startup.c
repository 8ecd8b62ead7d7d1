/* Starts a Cortex-M and runs main, with input and output on the host through semihosting. See docs/devices.md. */
#include <stdint.h>
#include <stdlib.h>

/* From mps2.ld. */
extern uint32_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_top[];

/* From newlib's librdimon. */
void initialise_monitor_handles(void);

int main(int argc, char **argv);
void reset(void);

void reset(void)
{
    const uint32_t *from = data_image;
    for (uint32_t *to = data_start; to < data_end; to++) {
        *to = *from++;
    }

    for (uint32_t *to = bss_start; to < bss_end; to++) {
        *to = 0;
    }

    char *no_arguments[] = {NULL};
    initialise_monitor_handles();
    exit(main(0, no_arguments));
}

/* Ends the emulator, which would otherwise spin. */
static void fault(void)
{
    _Exit(70);
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*reset)(void);
    void (*non_maskable)(void);
    void (*hard_fault)(void);
} vectors = {stack_top, reset, fault, fault};
