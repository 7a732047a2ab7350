# fake_backend.c adds faults to the example backend, which is compiled here under another name.
add_library(fglqr_fake_solver OBJECT "${PROJECT_SOURCE_DIR}/examples/custom_backend/riccati_backend.c")
target_compile_definitions(fglqr_fake_solver PRIVATE fglqr_backend_entry=riccati_entry)
target_include_directories(fglqr_fake_solver PUBLIC "${PROJECT_SOURCE_DIR}/include")
target_link_libraries(fglqr_fake_solver PUBLIC m)
set_target_properties(fglqr_fake_solver PROPERTIES POSITION_INDEPENDENT_CODE ON)

add_library(fglqr_plugin_fixture STATIC child.c fake_backend.c fixture.c)
target_link_libraries(fglqr_plugin_fixture PUBLIC fglqr_test_support ${CMAKE_DL_LIBS}
                      PRIVATE fglqr_fake_solver)
target_compile_definitions(fglqr_plugin_fixture PUBLIC _GNU_SOURCE
                           FAKES="${CMAKE_CURRENT_BINARY_DIR}/fakes")

# These lie in a folder of their own, off the search path.
function(fglqr_add_fake name)
  add_library(fglqr_fake_${name} MODULE fake_backend.c)
  target_link_libraries(fglqr_fake_${name} PRIVATE fglqr_fake_solver)
  target_compile_definitions(fglqr_fake_${name} PRIVATE ${ARGN})
  set_target_properties(fglqr_fake_${name} PROPERTIES OUTPUT_NAME fglqr-${name}
                        LIBRARY_OUTPUT_DIRECTORY "$<1:${CMAKE_CURRENT_BINARY_DIR}/fakes>")
  add_dependencies(fglqr_plugin_fixture fglqr_fake_${name})
endfunction()
fglqr_add_fake(fake)
fglqr_add_fake(older FAKE_ENDS_BEFORE=open)
fglqr_add_fake(stump FAKE_ENDS_BEFORE=solve)
fglqr_add_fake(newer FAKE_VERSIONS_AHEAD=1)
fglqr_add_fake(closed fglqr_backend_entry=another_name)

fglqr_add_test(plugins.loading SOURCES test_loading.c LIBRARIES fglqr_plugin_fixture LABELS plugins)
fglqr_add_test(plugins.swapping SOURCES test_swapping.c LIBRARIES fglqr_plugin_fixture LABELS plugins)

find_package(Threads)
if(TARGET fglqr::pthread)
  fglqr_add_test(plugins.threads SOURCES test_threads.c LABELS plugins threads
                 LIBRARIES fglqr_plugin_fixture fglqr::pthread Threads::Threads)
  fglqr_add_test(plugins.worker_fork SOURCES test_worker_fork.c LABELS plugins threads
                 LIBRARIES fglqr_plugin_fixture fglqr::pthread)
  fglqr_add_test(plugins.worker_cores SOURCES test_worker_cores.c LABELS plugins threads
                 LIBRARIES fglqr_plugin_fixture fglqr::pthread Threads::Threads)
endif()

if(TARGET fglqr-reference)
  fglqr_add_test(plugins.reference SOURCES test_reference.c LIBRARIES fglqr_plugin_fixture
                 LABELS plugins)
  add_dependencies(fglqr_plugin_fixture fglqr-reference)
  target_compile_definitions(fglqr_plugin_fixture PUBLIC HAVE_REFERENCE)
  get_target_property(private_openblas fglqr-reference FGLQR_PRIVATE_OPENBLAS)
endif()

# A libopenblas.so.0 in the folder `name`. A sanitizer's runtime cannot follow it into the plug-in's
# namespace.
function(fglqr_add_fake_openblas name source definition)
  add_library(fglqr_${name} SHARED ${source})
  target_compile_definitions(fglqr_${name} PRIVATE ${definition})
  target_compile_options(fglqr_${name} PRIVATE -fno-sanitize=all)
  target_link_options(fglqr_${name} PRIVATE -fno-sanitize=all)
  set_target_properties(fglqr_${name} PROPERTIES OUTPUT_NAME openblas SOVERSION 0
                        LIBRARY_OUTPUT_DIRECTORY "$<1:${CMAKE_CURRENT_BINARY_DIR}/${name}>")
endfunction()

function(fglqr_test_unusable_blas name configuration expected_words)
  fglqr_add_fake_openblas(${name} unusable_blas.c CONFIGURATION="${configuration}")
  add_dependencies(plugins.unusable_blas fglqr_${name})
  fglqr_register_test(plugins.${name} plugins.unusable_blas LABELS plugins ARGS ${expected_words}
                      ENVIRONMENT LD_LIBRARY_PATH=$<TARGET_FILE_DIR:fglqr_${name}>)
endfunction()

if(private_openblas)
  fglqr_add_test(plugins.foreign_blas SOURCES test_foreign_blas.c LIBRARIES fglqr_plugin_fixture
                 LABELS plugins ENVIRONMENT OPENBLAS_NUM_THREADS=2)
  set_target_properties(plugins.foreign_blas PROPERTIES ENABLE_EXPORTS ON)

  fglqr_add_fake_openblas(serial_blas serial_blas.c REAL_OPENBLAS="${private_openblas}")
  target_include_directories(fglqr_serial_blas PUBLIC "${PROJECT_SOURCE_DIR}/backends/reference")
  target_link_libraries(fglqr_serial_blas PRIVATE ${CMAKE_DL_LIBS})
  fglqr_add_test(plugins.serial_blas SOURCES test_serial_blas.c LABELS plugins threads
                 LIBRARIES fglqr_plugin_fixture fglqr_serial_blas Threads::Threads
                 ENVIRONMENT LD_LIBRARY_PATH=$<TARGET_FILE_DIR:fglqr_serial_blas>)

  add_executable(plugins.unusable_blas test_unusable_blas.c)
  target_link_libraries(plugins.unusable_blas PRIVATE fglqr_plugin_fixture)
  fglqr_test_unusable_blas(blas_with_64_bit_integers USE64BITINT 64-bit)
  fglqr_test_unusable_blas(blas_without_lapack NO_LAPACK dgeqrf)
endif()

if(NOT CMAKE_CROSSCOMPILING)
  add_test(NAME plugins.without_openblas
           COMMAND "${CMAKE_COMMAND}" -S "${PROJECT_SOURCE_DIR}" -B without_openblas
                   -G "${CMAKE_GENERATOR}" "-DCMAKE_C_COMPILER=${CMAKE_C_COMPILER}"
                   -DCMAKE_DISABLE_FIND_PACKAGE_LAPACK=ON -DBUILD_TESTING=OFF)
  set_tests_properties(plugins.without_openblas PROPERTIES LABELS plugins PASS_REGULAR_EXPRESSION
                       "leaving out the reference backend.*Build files have been written")
endif()

if(TARGET fglqr-riccati AND TARGET fglqr-conformance)
  fglqr_register_test(conformance.custom_backend fglqr-conformance LABELS plugins conformance
                      ARGS $<TARGET_FILE:fglqr-riccati>)
endif()

if(NOT TARGET path_tracking)
  return()
endif()
fglqr_add_test(plugins.path_tracking SOURCES test_path_tracking.c LABELS plugins examples
               LIBRARIES fglqr_plugin_fixture path_tracking_drive)
add_dependencies(plugins.path_tracking fglqr-riccati)
target_compile_definitions(plugins.path_tracking PRIVATE
                           CUSTOM_BACKEND="$<TARGET_FILE:fglqr-riccati>")

# Runs path_tracking with the example backend on its search path, and matches what it prints.
function(fglqr_test_command_line name expected)
  fglqr_register_test(example.path_tracking.${name} path_tracking LABELS plugins examples
                      ARGS --output ${name}.svg ${ARGN}
                      ENVIRONMENT FGLQR_BACKEND_PATH=$<TARGET_FILE_DIR:fglqr-riccati>)
  set_tests_properties(example.path_tracking.${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
endfunction()
fglqr_test_command_line(help "--backend NAME.*Backends found: portable[^\n]* riccati" --help)
fglqr_test_command_line(backend "\nexact +exact +170 +1\\.5[67].*\nbackward[^\n]*refused" --backend riccati)
fglqr_test_command_line(swap "swapped at tick.*\nexact +[1-9][0-9] " --swap riccati)
fglqr_test_command_line(unknown_backend "no such file: libfglqr-absent\\.so" --backend absent)
fglqr_test_command_line(unknown_flag "--fast is not an option" --fast)
set_tests_properties(example.path_tracking.swap PROPERTIES FAIL_REGULAR_EXPRESSION "never arrived")
