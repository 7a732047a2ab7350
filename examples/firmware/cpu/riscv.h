/* What board.c needs of a 32-bit RISC-V core in machine mode. It goes with virt.ld. */
#ifndef FIRMWARE_CPU_RISCV_H
#define FIRMWARE_CPU_RISCV_H

#include "cpu.h"

/* The debugger recognises these three instructions only uncompressed, and within one page. */
CPU_INLINE void cpu_semihost(uint32_t operation, const void *argument) {
    __asm__ volatile("mv a0, %0\n mv a1, %1\n"
                     ".balign 16\n .option push\n .option norvc\n"
                     "slli zero, zero, 0x1F\n ebreak\n srai zero, zero, 7\n"
                     ".option pop"
                     :
                     : "r"(operation), "r"(argument)
                     : "a0", "a1", "memory");
}

CPU_INLINE void cpu_enable_fpu(void) {
    enum { MSTATUS_FS_INITIAL = 1 << 13 };
    __asm__ volatile("csrs mstatus, %0\n csrw fcsr, zero" : : "r"(MSTATUS_FS_INITIAL) : "memory");
}

CPU_INLINE void cpu_start_counter(void) {
    __asm__ volatile("csrw mcountinhibit, zero");
}

CPU_INLINE uint32_t cpu_counter(void) {
    uint32_t retired;
    __asm__ volatile("csrr %0, minstret" : "=r"(retired));
    return retired;
}

CPU_INLINE uint32_t cpu_counts_since(uint32_t start) {
    return cpu_counter() - start;
}

CPU_INLINE void cpu_run_two_instruction_loop(uint32_t turns) {
    __asm__ volatile("1: addi %0, %0, -1\n bnez %0, 1b" : "+r"(turns));
}

CPU_INLINE uint32_t *cpu_stack_pointer(void) {
    uint32_t *pointer;
    __asm__ volatile("mv %0, sp" : "=r"(pointer));
    return pointer;
}

/* The core starts here. No interrupt is enabled, so every trap is a fault. */
__attribute__((section(".entry"), naked, used)) void entry(void) {
    __asm__ volatile("la sp, stack_top\n la t0, 1f\n csrw mtvec, t0\n tail reset\n"
                     ".balign 4\n"
                     "1: la sp, stack_top\n tail fault");
}

#endif
