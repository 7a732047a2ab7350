# Bare-metal 32-bit RISC-V with a single-precision FPU, with the GNU toolchain and picolibc.
set(CMAKE_SYSTEM_PROCESSOR rv32imafc)
set(triplet riscv64-unknown-elf)
set(cpu_flags "-march=rv32imafc -mabi=ilp32f --specs=picolibc.specs")
set(machine qemu-system-riscv32 -M virt -cpu rv32,d=false -bios none)
include("${CMAKE_CURRENT_LIST_DIR}/bare-metal.cmake")
