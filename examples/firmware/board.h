/* All that the firmware asks of its board. board.c is for two that QEMU emulates: Arm's MPS2 with a
 * Cortex-M4F or M7, and `virt` with a 32-bit RISC-V core. It starts main(), and hands the exit code
 * to the debugger or emulator. */
#ifndef FIRMWARE_BOARD_H
#define FIRMWARE_BOARD_H

#include <stdint.h>

/* These write to the debugger's console. */
void board_print(const char *text);
void board_print_figure(const char *name, uint32_t value); /* "name: value", and a new line */

/* The most that any stretch between a start and a stop has taken. It begins as zeros. */
typedef struct board_meter {
    uint32_t instructions; /* to within 40, under QEMU's -icount. A real Cortex-M counts time */
    uint32_t stack_bytes;  /* below the caller's frame */
} board_meter;

/* Call both from the same function. */
void board_meter_start(void);
void board_meter_stop(board_meter *meter);

/* The RAM of every static variable in the image. */
uint32_t board_static_bytes(void);

#endif
