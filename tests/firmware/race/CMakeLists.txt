# The target `race`: a benchmark against TinyMPC, which no test depends on.
find_package(TinyMPC QUIET)
if(NOT TinyMPC_FOUND)
  set(omitted "fglqr: TinyMPC was not found (TinyMPC_ROOT), so the race is omitted")
  message(STATUS "${omitted}")
  add_custom_target(race COMMAND "${CMAKE_COMMAND}" -E echo "${omitted}" VERBATIM)
  return()
endif()

enable_language(CXX)
set_directory_properties(PROPERTIES EXCLUDE_FROM_ALL ON)
# Spelt out on the command line, since clang-tidy does not find a bare-metal libstdc++.
set(CMAKE_CXX_STANDARD_INCLUDE_DIRECTORIES ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES})
list(FILTER CMAKE_CXX_STANDARD_INCLUDE_DIRECTORIES INCLUDE REGEX "/c\\+\\+/")

add_custom_target(race COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/race.sh" ${script_arguments}
                  USES_TERMINAL VERBATIM)

function(fglqr_add_tinympc_flight name horizon tolerance iteration_limit)
  set(image tinympc_${horizon}_${name})
  fglqr_add_logged_flight(${image} ${horizon} tinympc_settings.c cxx_runtime.c "${quadrotor}/costs.c")
  target_compile_definitions(${image} PRIVATE TOLERANCE=${tolerance}
                             ITERATION_LIMIT=${iteration_limit})
  target_link_libraries(${image} PRIVATE tinympc_controller_${horizon})
  # Eigen keeps the blocks of a matrix product on the stack.
  target_link_options(${image} PRIVATE --specs=nosys.specs LINKER:--defsym=stack_size=16K)
  add_dependencies(race ${image})
endfunction()

set_source_files_properties("${race_costs}" PROPERTIES GENERATED ON)
foreach(horizon 10 20)
  fglqr_add_logged_flight(fglqr_${horizon} ${horizon} "${quadrotor}/controller.c" "${race_costs}")
  add_dependencies(fglqr_${horizon} host_drive)
  add_dependencies(race fglqr_${horizon})

  set(controller tinympc_controller_${horizon})
  add_library(${controller} OBJECT tinympc_controller.cpp)
  fglqr_strict(${controller})
  set_target_properties(${controller} PROPERTIES CXX_STANDARD 17)
  target_compile_options(${controller} PRIVATE -fno-exceptions -fno-rtti)
  target_compile_definitions(${controller} PRIVATE HORIZON=${horizon} NDEBUG)
  target_link_libraries(${controller} PUBLIC TinyMPC::TinyMPC quadrotor_flight)

  fglqr_add_tinympc_flight(default ${horizon} 0 0)
  fglqr_add_tinympc_flight(examples ${horizon} 0 100)
  # race.sh takes the loosest that is accurate enough.
  foreach(tolerance 1e-1 5e-2 2e-2 1e-2 5e-3 2e-3 1e-3 5e-4 2e-4 1e-4)
    fglqr_add_tinympc_flight(at_${tolerance} ${horizon} ${tolerance} 0)
  endforeach()
endforeach()
