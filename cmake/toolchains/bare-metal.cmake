# The GNU toolchain for `triplet` with `cpu_flags`, and the QEMU command in `machine` for its images.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER ${triplet}-gcc)
set(CMAKE_CXX_COMPILER ${triplet}-g++)
set(CMAKE_C_FLAGS_INIT "${cpu_flags} -ffunction-sections -fdata-sections")
set(CMAKE_CXX_FLAGS_INIT "${CMAKE_C_FLAGS_INIT}")
set(CMAKE_EXE_LINKER_FLAGS_INIT "-Wl,--gc-sections")
# No program links without a board's start-up code.
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)

# -icount makes the emulated clock count instructions. The image's path follows -kernel.
set(CMAKE_CROSSCOMPILING_EMULATOR ${machine} -nographic -monitor none -serial none -nic none
    -semihosting -icount shift=0 -kernel)
