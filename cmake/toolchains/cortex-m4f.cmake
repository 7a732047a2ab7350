# Bare-metal Cortex-M4F, with the GNU Arm toolchain and newlib.
set(CMAKE_SYSTEM_PROCESSOR cortex-m4)
set(triplet arm-none-eabi)
set(cpu_flags "-mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard")
set(machine qemu-system-arm -M mps2-an386)
include("${CMAKE_CURRENT_LIST_DIR}/bare-metal.cmake")
