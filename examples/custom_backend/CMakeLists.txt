# Builds inside this project, or on its own against an installed libfglqr.
cmake_minimum_required(VERSION 3.21)
if(NOT TARGET fglqr::fglqr)
  project(riccati_backend LANGUAGES C)
  find_package(fglqr REQUIRED)
endif()

# A plug-in takes libfglqr's public headers, and does not link it.
add_library(fglqr-riccati MODULE riccati_backend.c)
target_include_directories(fglqr-riccati PRIVATE
                           $<TARGET_PROPERTY:fglqr::fglqr,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(fglqr-riccati PRIVATE m)
if(COMMAND fglqr_strict)
  fglqr_strict(fglqr-riccati)
endif()
