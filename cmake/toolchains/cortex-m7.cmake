# Bare-metal Cortex-M7 with a double-precision FPU, with the GNU Arm toolchain and newlib.
set(CMAKE_SYSTEM_PROCESSOR cortex-m7)
set(triplet arm-none-eabi)
set(cpu_flags "-mcpu=cortex-m7 -mthumb -mfpu=fpv5-d16 -mfloat-abi=hard")
set(machine qemu-system-arm -M mps2-an500)
include("${CMAKE_CURRENT_LIST_DIR}/bare-metal.cmake")
