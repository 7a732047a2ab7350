/* What the cycle model assumes of the hardware. These are estimates: no synthesis stands behind
 * them. */
#ifndef FGLQR_FPGA_HARDWARE_H
#define FGLQR_FPGA_HARDWARE_H

enum {
    CLOCK_MHZ = 167,

    ADD_CYCLES = 8,
    MULTIPLY_CYCLES = 5,
    DIVIDE_CYCLES = 28,
    ROOT_CYCLES = 28,
    MEMORY_CYCLES = 2, /* to read or write a block RAM */
    BUS_CYCLES = 64,   /* until a burst's first word */
    FIFO_CYCLES = 1,
    LOOP_ENTRY_CYCLES = 2,
    REGION_ENTRY_CYCLES = 8, /* its handshake, and working out its arguments */

    ADDER_DSPS = 2,
    MULTIPLIER_DSPS = 3, /* dividers and square roots take none */
    ADDRESSING_DSPS = 16 /* an allowance for an engine's integer products */
};

/* The cycles that one trip of a loop takes; 0 if there is no such loop. */
int loop_depth(const char *name);

int engine_dsps(void);

/* In blocks of 36 Kbit. */
double engine_brams(void);

#endif
