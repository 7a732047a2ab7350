add_library(fglqr backend_choice.c backend_handle.c dispatch.c fields.c get.c left_out.c names.c
            numbers.c problem.c schedule.c set.c solve.c text.c)
add_library(fglqr::fglqr ALIAS fglqr)
fglqr_library_settings(fglqr)
fglqr_add_typed_sources(core SOURCES factors.c objective.c square_root.c)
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
