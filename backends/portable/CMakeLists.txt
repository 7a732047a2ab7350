add_library(fglqr_portable OBJECT portable.c)
fglqr_library_settings(fglqr_portable)
target_sources(fglqr PRIVATE $<TARGET_OBJECTS:fglqr_portable>)

# A semicolon would split the definition, and the kernel takes commas too.
if(FGLQR_SHAPES)
  list(JOIN FGLQR_SHAPES "," shapes)
  add_compile_definitions("FGLQR_SHAPES=${shapes}")
endif()

# An instance is empty on a target that lacks its vectors.
fglqr_add_typed_sources(plain SOURCES kernel.c DEFINITIONS FGLQR_VECTOR=0)
# The kernel brings its own vectors. The compiler's would only lengthen its short scalar loops.
set(own_vectors "$<$<C_COMPILER_ID:GNU,Clang>:-fno-tree-vectorize>")
fglqr_add_typed_sources(vector SOURCES kernel.c DEFINITIONS FGLQR_VECTOR=1 OPTIONS ${own_vectors})
fglqr_add_typed_sources(avx512 SOURCES kernel.c DEFINITIONS FGLQR_VECTOR=2 OPTIONS ${own_vectors})
