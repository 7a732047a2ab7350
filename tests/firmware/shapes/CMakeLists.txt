fglqr_add_image(shape_ticks ticks.c)
target_include_directories(shape_ticks PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")

# The yardstick gets the compiler's best, whatever the library is built for.
foreach(shape 4x1 5x2 7x2 8x3 9x1 10x4 12x4 13x4)
  string(REGEX MATCH "(.*)x(.*)" sizes ${shape})
  add_library(riccati_${shape} OBJECT riccati.c)
  target_compile_definitions(riccati_${shape} PRIVATE N=${CMAKE_MATCH_1} M=${CMAKE_MATCH_2}
                             SHAPE=shape_${shape} NAME="${shape}")
  target_compile_options(riccati_${shape} PRIVATE -O3 -ffp-contract=fast)
  target_link_libraries(shape_ticks PRIVATE riccati_${shape})
  string(APPEND shape_list " X(shape_${shape})")
endforeach()
file(CONFIGURE OUTPUT shape_list.h CONTENT "#define FOR_EACH_SHAPE(X)${shape_list}\n")

fglqr_add_report(shapes ticks.sh shape_ticks)
