#include "board.h"

#include <string.h>

/* mps2.ld places these. */
extern uint32_t stack_bottom[], stack_top[];
extern char data_in_flash[], data_start[], data_end[], bss_start[], bss_end[];
extern volatile uint32_t coprocessor_access;
extern volatile struct { uint32_t control, reload, value; } systick;

/* ---- The console, through semihosting ---- */

enum { SYS_WRITE0 = 0x04, SYS_EXIT_EXTENDED = 0x20, APPLICATION_EXIT = 0x20026 };

static void semihost(uint32_t operation, const void *argument) {
    __asm__ volatile("mov r0, %0\n mov r1, %1\n bkpt 0xAB"
                     :
                     : "r"(operation), "r"(argument)
                     : "r0", "r1", "memory");
}

static _Noreturn void halt(int exit_code) {
    const uint32_t reason[] = {APPLICATION_EXIT, (uint32_t)exit_code};
    for (;;) {
        semihost(SYS_EXIT_EXTENDED, reason);
    }
}

void board_print(const char *text) {
    semihost(SYS_WRITE0, text);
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

enum { SYSTICK_MASK = 0xFFFFFF, SYSTICK_ON_CPU_CLOCK = 5, STACK_PAINT = 0x5AC3A53C };

static uint32_t instructions_per_count, count_at_start;
static uint32_t *stack_at_start;

static uint32_t counts_since(uint32_t start) {
    return (start - systick.value) & SYSTICK_MASK; /* it counts down */
}

/* Times a loop of two instructions. */
static void calibrate_systick(void) {
    enum { TURNS = 100000 };
    systick.reload = SYSTICK_MASK;
    systick.value = 0;
    systick.control = SYSTICK_ON_CPU_CLOCK;
    uint32_t turns = TURNS;
    const uint32_t start = systick.value;
    __asm__ volatile("1: subs %0, #1\n bne 1b" : "+r"(turns) : : "cc");
    const uint32_t counts = counts_since(start);
    instructions_per_count = counts > 0 ? (2 * TURNS + counts / 2) / counts : 0;
}

/* Paints the free stack, so that board_meter_stop() can see how much was overwritten. */
__attribute__((noinline)) void board_meter_start(void) {
    uint32_t *own_frame;
    __asm__ volatile("mov %0, sp" : "=r"(own_frame));
    for (volatile uint32_t *word = stack_bottom; word < own_frame; word++) {
        *word = STACK_PAINT;
    }
    stack_at_start = __builtin_dwarf_cfa(); /* the caller's stack pointer */
    count_at_start = systick.value;
}

void board_meter_stop(board_meter *meter) {
    const uint32_t instructions = counts_since(count_at_start) * instructions_per_count;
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

/* ---- Start-up ---- */

int main(void);

_Noreturn void reset(void) {
    coprocessor_access |= 0xFU << 20; /* the FPU is coprocessors 10 and 11 */
    __asm__ volatile("dsb\n isb" : : : "memory");
    memcpy(data_start, data_in_flash, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
    calibrate_systick();
    halt(main());
}

static _Noreturn void fault(void) {
    board_print("the processor faulted\n");
    halt(2);
}

/* No interrupt is enabled, and every other fault escalates to the hard fault. */
__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*reset)(void), (*nmi)(void), (*hard_fault)(void);
} vectors = {stack_top, reset, fault, fault};
