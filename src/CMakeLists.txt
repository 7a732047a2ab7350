add_library(fglqr api/backend.c api/create.c api/get.c api/left_out.c api/names.c api/set.c
            api/solve.c schedule/schedule.c backend/call.c backend/handle.c problem/fields.c
            base/numbers.c base/text.c)
add_library(fglqr::fglqr ALIAS fglqr)
fglqr_library_settings(fglqr)
fglqr_add_typed_sources(core SOURCES solution/objective.c factors/factors.c factors/square_root.c)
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
  add_subdirectory(bounds)
endif()
