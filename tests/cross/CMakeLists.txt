# Debian's cross compilers come without cmocka, so a cross build gets the little that the suites use.
if(NOT CMAKE_CROSSCOMPILING OR NOT FGLQR_WITH_OS)
  return()
endif()

add_library(fglqr_cmocka_subset STATIC cmocka.c)
fglqr_strict(fglqr_cmocka_subset)
target_include_directories(fglqr_cmocka_subset PUBLIC .)
add_library(cmocka::cmocka ALIAS fglqr_cmocka_subset)

add_executable(cross_harness test_harness.c)
target_link_libraries(cross_harness PRIVATE cmocka::cmocka)
add_test(NAME cross.harness COMMAND cross_harness)

# Without this, the suites would pass just as well on the plain kernels.
add_executable(cross_vector_kernels test_vector_kernels.c)
target_link_libraries(cross_vector_kernels PRIVATE cmocka::cmocka fglqr)
add_test(NAME cross.vector_kernels COMMAND cross_vector_kernels)
