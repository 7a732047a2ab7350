# The folders stand in the order of docs/architecture.md: an include points only down this list.
add_library(fglqr
  api/backend.c api/config.c api/constraints.c api/create.c api/design.c api/disabled.c api/get.c
  api/names.c api/refinement.c api/schedule.c api/set.c api/solve.c
  schedule/schedule.c
  backend/answer.c backend/attachment.c backend/call.c backend/handle.c backend/penalties.c
  backend/policy.c
  problem/access.c problem/data.c problem/fields.c problem/store.c
  base/numbers.c base/status.c base/text.c)
add_library(fglqr::fglqr ALIAS fglqr)
fglqr_library_settings(fglqr)
fglqr_add_typed_sources(core SOURCES solution/dynamics.c solution/objective.c
                        factors/cholesky.c factors/costs.c factors/factors.c)
target_include_directories(fglqr INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
                           "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(fglqr PRIVATE m)
set_target_properties(fglqr PROPERTIES ARCHIVE_OUTPUT_DIRECTORY "${FGLQR_LIBRARY_DIR}"
                      LIBRARY_OUTPUT_DIRECTORY "${FGLQR_LIBRARY_DIR}")

if(FGLQR_WITH_OS)
  add_subdirectory(os)
endif()
if(FGLQR_WITH_DESIGN_TOOLS)
  add_subdirectory(design)
endif()
if(FGLQR_WITH_BOUNDS)
  fglqr_add_typed_sources(limits SOURCES solution/limits.c solution/multipliers.c)
  add_subdirectory(constraints)
endif()
if(FGLQR_WITH_GENERAL_CONSTRAINTS)
  fglqr_add_typed_sources(rates SOURCES factors/rates.c)
endif()
if(FGLQR_WITH_OPTIMALITY)
  target_sources(fglqr PRIVATE solution/refinement_memory.c)
  # Double-word sums recover what each rounding lost, so no two operations may be fused.
  fglqr_add_typed_sources(optimality
    SOURCES solution/costates.c solution/iterate.c solution/optimality.c solution/refinement.c
            solution/stage.c solution/sums.c
    OPTIONS $<$<C_COMPILER_ID:GNU,Clang,AppleClang>:-ffp-contract=off>)
endif()
