#include "board.h"

#if defined(__riscv)
#include "cpu/riscv.h"
#else
#include "cpu/cortex_m.h"
#endif

#include <string.h>

/* The linker script places these. */
extern uint32_t stack_bottom[];
extern char data_in_flash[], data_start[], data_end[], bss_start[], bss_end[];

/* ---- The console, through semihosting ---- */

enum { SYS_WRITE0 = 0x04, SYS_EXIT_EXTENDED = 0x20, APPLICATION_EXIT = 0x20026 };

static _Noreturn void halt(int exit_code) {
    const uint32_t reason[] = {APPLICATION_EXIT, (uint32_t)exit_code};
    for (;;) {
        cpu_semihost(SYS_EXIT_EXTENDED, reason);
    }
}

void board_print(const char *text) {
    cpu_semihost(SYS_WRITE0, text);
}

void board_print_figure(const char *name, uint32_t value) {
    char digits[sizeof "4294967295"] = "";
    char *first = &digits[sizeof digits - 1];
    do {
        *--first = (char)('0' + value % 10);
        value /= 10;
    } while (value > 0);
    board_print(name);
    board_print(": ");
    board_print(first);
    board_print("\n");
}

/* ---- The meter ---- */

enum { STACK_PAINT = 0x5AC3A53C };

static uint32_t instructions_per_count, count_at_start;
static uint32_t *stack_at_start;

static void calibrate_counter(void) {
    enum { TURNS = 100000 };
    cpu_start_counter();
    const uint32_t start = cpu_counter();
    cpu_run_two_instruction_loop(TURNS);
    const uint32_t counts = cpu_counts_since(start);
    instructions_per_count = counts > 0 ? (2 * TURNS + counts / 2) / counts : 0;
}

/* Paints the free stack, so that board_meter_stop() can see how much was overwritten. */
__attribute__((noinline)) void board_meter_start(void) {
    const uint32_t *own_frame = cpu_stack_pointer();
    for (volatile uint32_t *word = stack_bottom; word < own_frame; word++) {
        *word = STACK_PAINT;
    }
    stack_at_start = __builtin_dwarf_cfa(); /* the caller's stack pointer */
    count_at_start = cpu_counter();
}

void board_meter_stop(board_meter *meter) {
    const uint32_t instructions = cpu_counts_since(count_at_start) * instructions_per_count;
    const uint32_t *deepest = stack_bottom;
    while (*deepest == STACK_PAINT) {
        deepest++;
    }
    const uint32_t stack_bytes = (uint32_t)(stack_at_start - deepest) * sizeof *deepest;
    if (instructions > meter->instructions) {
        meter->instructions = instructions;
    }
    if (stack_bytes > meter->stack_bytes) {
        meter->stack_bytes = stack_bytes;
    }
}

uint32_t board_static_bytes(void) {
    return (uintptr_t)bss_end - (uintptr_t)data_start;
}

/* ---- Start-up ---- */

int main(void);

_Noreturn void reset(void) {
    cpu_enable_fpu();
    memcpy(data_start, data_in_flash, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
    calibrate_counter();
    halt(main());
}

static _Noreturn void fault(void) {
    board_print("the processor faulted\n");
    halt(2);
}
