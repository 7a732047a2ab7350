# The library and its plug-ins share one folder in the build tree, as they do once installed.
set(FGLQR_LIBRARY_DIR "${PROJECT_BINARY_DIR}/lib")

# The language level and the warnings of everything but the tests.
function(fglqr_strict target)
  set_target_properties(${target} PROPERTIES C_STANDARD 11 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF)
  if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wshadow
                           $<$<BOOL:${FGLQR_WERROR}>:-Werror>)
  endif()
endfunction()

# Adds a folder whose every target does IEEE arithmetic, whatever flags a parent project passes down.
# Those of an interface library come after ours on the command line, so the header is needed too.
macro(fglqr_add_numerical_folder folder)
  get_directory_property(fglqr_inherited_options COMPILE_OPTIONS)
  if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    add_compile_options(-fno-fast-math "-include${PROJECT_SOURCE_DIR}/src/base/ieee_arithmetic.h")
  endif()
  add_subdirectory(${folder})
  set_directory_properties(PROPERTIES COMPILE_OPTIONS "${fglqr_inherited_options}")
endmacro()

# Compiles `target` as a part of libfglqr.
function(fglqr_library_settings target)
  fglqr_strict(${target})
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/include"
                             "${PROJECT_SOURCE_DIR}/src" "${PROJECT_SOURCE_DIR}/backends")
  foreach(switch IN LISTS FGLQR_SWITCHES)
    target_compile_definitions(${target} PRIVATE FGLQR_WITH_${switch}=$<BOOL:${FGLQR_WITH_${switch}}>)
  endforeach()
  set_target_properties(${target} PROPERTIES C_VISIBILITY_PRESET hidden
                        POSITION_INDEPENDENT_CODE ${FGLQR_WITH_OS})
  if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    # Without -fno-math-errno a square root is a library call that writes errno.
    target_compile_options(${target} PRIVATE -fno-math-errno -Wdouble-promotion)
  endif()
endfunction()

# Adds SOURCES to libfglqr once for each precision, compiled with FGLQR_BITS=32 or 64.
function(fglqr_add_typed_sources name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;DEFINITIONS;OPTIONS")
  foreach(bits IN LISTS FGLQR_PRECISIONS)
    set(part fglqr_${name}_f${bits})
    add_library(${part} OBJECT ${arg_SOURCES})
    fglqr_library_settings(${part})
    target_compile_definitions(${part} PRIVATE FGLQR_BITS=${bits} ${arg_DEFINITIONS})
    target_compile_options(${part} PRIVATE ${arg_OPTIONS})
    target_sources(fglqr PRIVATE $<TARGET_OBJECTS:${part}>)
  endforeach()
endfunction()

# Makes the plug-in libfglqr-NAME.so as the target fglqr-NAME, from the public headers alone.
function(fglqr_add_plugin name)
  add_library(fglqr-${name} SHARED ${ARGN})
  add_library(fglqr::${name} ALIAS fglqr-${name})
  fglqr_strict(fglqr-${name})
  target_include_directories(fglqr-${name} PRIVATE "${PROJECT_SOURCE_DIR}/include")
  target_link_libraries(fglqr-${name} PRIVATE m)
  set_target_properties(fglqr-${name} PROPERTIES C_VISIBILITY_PRESET hidden
                        LIBRARY_OUTPUT_DIRECTORY "${FGLQR_LIBRARY_DIR}")
  set_property(GLOBAL APPEND PROPERTY FGLQR_PLUGINS ${name})
endfunction()
