/* What board.c needs of a Cortex-M4F or Cortex-M7. It goes with mps2.ld. */
#ifndef FIRMWARE_CPU_CORTEX_M_H
#define FIRMWARE_CPU_CORTEX_M_H

#include "cpu.h"

/* mps2.ld places these. */
extern volatile uint32_t coprocessor_access;
extern volatile struct { uint32_t control, reload, value; } systick;

enum { SYSTICK_MASK = 0xFFFFFF, SYSTICK_ON_CPU_CLOCK = 5 };

CPU_INLINE void cpu_semihost(uint32_t operation, const void *argument) {
    __asm__ volatile("mov r0, %0\n mov r1, %1\n bkpt 0xAB"
                     :
                     : "r"(operation), "r"(argument)
                     : "r0", "r1", "memory");
}

CPU_INLINE void cpu_enable_fpu(void) {
    coprocessor_access |= 0xFU << 20; /* the FPU is coprocessors 10 and 11 */
    __asm__ volatile("dsb\n isb" : : : "memory");
}

CPU_INLINE void cpu_start_counter(void) {
    systick.reload = SYSTICK_MASK;
    systick.value = 0;
    systick.control = SYSTICK_ON_CPU_CLOCK;
}

CPU_INLINE uint32_t cpu_counter(void) {
    return systick.value;
}

CPU_INLINE uint32_t cpu_counts_since(uint32_t start) {
    return (start - cpu_counter()) & SYSTICK_MASK; /* it counts down */
}

CPU_INLINE void cpu_run_two_instruction_loop(uint32_t turns) {
    __asm__ volatile("1: subs %0, #1\n bne 1b" : "+r"(turns) : : "cc");
}

CPU_INLINE uint32_t *cpu_stack_pointer(void) {
    uint32_t *pointer;
    __asm__ volatile("mov %0, sp" : "=r"(pointer));
    return pointer;
}

/* No interrupt is enabled, and every other fault escalates to the hard fault. */
__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*reset)(void), (*nmi)(void), (*hard_fault)(void);
} vectors = {stack_top, reset, fault, fault};

#endif
