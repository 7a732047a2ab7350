# Each test builds what it needs, with check.sh.
function(fglqr_test_flags check)
  string(MAKE_C_IDENTIFIER "${ARGV}" name)
  string(REGEX REPLACE "_+" "_" name "${name}")
  add_test(NAME float_flags.${name} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check.sh" ${check} ${ARGN})
  set_tests_properties(float_flags.${name} PROPERTIES
                       ENVIRONMENT "CMAKE_GENERATOR=${CMAKE_GENERATOR}")
endfunction()

# ---- The whole library, with many flags at once ----

set(unsafe -funsafe-math-optimizations -ffp-contract=fast -march=native)
fglqr_test_flags(single_file gcc -Os -ffast-math -fmath-errno -fsingle-precision-constant ${unsafe})
fglqr_test_flags(single_file clang -Os ${unsafe})
fglqr_test_flags(single_file clang -O0 -fno-honor-nans ${unsafe})
fglqr_test_flags(subproject -DCMAKE_C_COMPILER=gcc -DEARLY=-fsingle-precision-constant
                 -DLATE=-ffast-math)
fglqr_test_flags(subproject -DCMAKE_C_COMPILER=clang -DEARLY=-ffast-math
                 -DLATE=-funsafe-math-optimizations)
fglqr_test_flags(probed_at_run_time)
fglqr_test_flags(fused_at_every_use)

# ---- A few operations, with each flag by itself ----

set(associative -fassociative-math -fno-signed-zeros -fno-trapping-math)
foreach(flag -Ofast -ffast-math -ffinite-math-only -funsafe-math-optimizations -freciprocal-math
             -fno-signed-zeros -fsingle-precision-constant)
  fglqr_test_flags(harmful gcc ${flag})
endforeach()
fglqr_test_flags(harmful gcc -ffast-math -fmath-errno)
fglqr_test_flags(harmful gcc ${associative})
fglqr_test_flags(overridden gcc -std=c11 -ffp-contract=fast -march=native)

foreach(flag -Ofast -ffast-math -ffp-model=fast -ffinite-math-only -fno-honor-nans
             -fno-honor-infinities)
  fglqr_test_flags(refused clang ${flag})
endforeach()
fglqr_test_flags(refused clang -ffast-math -fmath-errno)
fglqr_test_flags(overridden clang -fapprox-func)
fglqr_test_flags(overridden clang -ffp-contract=fast -march=native)

# Only on x86 can every clang undo all of these; elsewhere it is enough that nothing is reassociated.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  foreach(flag -funsafe-math-optimizations -freciprocal-math -fno-signed-zeros)
    fglqr_test_flags(harmful clang ${flag})
  endforeach()
  fglqr_test_flags(harmful clang ${associative})

  fglqr_test_flags(harmful gcc -mfpmath=387)
  fglqr_test_flags(single_file gcc -Os -mfpmath=387)
  fglqr_test_flags(refused clang -mfpmath=387 -m32 -mno-sse -ffreestanding)
endif()
