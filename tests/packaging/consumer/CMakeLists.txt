# A project from outside. It takes libfglqr from GIT_URL, from the folder SOURCE, or else from an
# installed package, and insists on the plug-ins in BACKENDS.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C)
include(CTest)

function(read_global_settings result)
  get_directory_property(options COMPILE_OPTIONS)
  get_directory_property(definitions COMPILE_DEFINITIONS)
  set(settings "${options}|${definitions}")
  foreach(name CMAKE_BUILD_TYPE CMAKE_C_FLAGS CMAKE_C_FLAGS_RELEASE CMAKE_C_STANDARD
          CMAKE_EXE_LINKER_FLAGS CMAKE_POSITION_INDEPENDENT_CODE CMAKE_MODULE_PATH BUILD_SHARED_LIBS
          BUILD_TESTING CPACK_GENERATOR)
    string(APPEND settings "|${name}=${${name}}")
  endforeach()
  set(${result} "${settings}" PARENT_SCOPE)
endfunction()

read_global_settings(before)
if(GIT_URL)
  include(FetchContent)
  FetchContent_Declare(fglqr GIT_REPOSITORY "${GIT_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(fglqr)
elseif(SOURCE)
  add_subdirectory("${SOURCE}" fglqr)
else()
  find_package(fglqr 1.0 REQUIRED COMPONENTS pthread ${BACKENDS})
endif()
read_global_settings(after)
if(NOT before STREQUAL after)
  message(FATAL_ERROR "libfglqr changed\n${before}\ninto\n${after}")
endif()

add_executable(consumer main.c)
target_compile_definitions(consumer PRIVATE WITH_WORKER)
target_link_libraries(consumer PRIVATE fglqr::fglqr fglqr::pthread)
foreach(backend IN LISTS BACKENDS)
  add_custom_command(TARGET consumer POST_BUILD COMMAND test -f $<TARGET_FILE:fglqr::${backend}>)
endforeach()
