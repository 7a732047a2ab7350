/* What differs between processors. The other headers of this folder each define all of it, and
 * start the processor in reset(), with its stack at stack_top and its faults sent to fault(). */
#ifndef FIRMWARE_CPU_CPU_H
#define FIRMWARE_CPU_CPU_H

#include <stdint.h>

/* A call would move the stack pointer that the meter reads. */
#define CPU_INLINE __attribute__((always_inline)) static inline

CPU_INLINE void cpu_semihost(uint32_t operation, const void *argument);
CPU_INLINE void cpu_enable_fpu(void);
CPU_INLINE uint32_t *cpu_stack_pointer(void);

/* A counter that advances with the instructions, and a loop of known length to calibrate it. */
CPU_INLINE void cpu_start_counter(void);
CPU_INLINE uint32_t cpu_counter(void);
CPU_INLINE uint32_t cpu_counts_since(uint32_t start);
CPU_INLINE void cpu_run_two_instruction_loop(uint32_t turns);

/* From the linker script and board.c. */
extern uint32_t stack_top[];
_Noreturn void reset(void);
__attribute__((used)) static _Noreturn void fault(void);

#endif
