# Double-word arithmetic recovers each rounding error, so the compiler must fuse no operations.
fglqr_add_typed_sources(design
  SOURCES balancing.c closed_loop.c dare.c discretise.c doubling.c matrix.c newton.c regulator.c
          steady_state.c
  OPTIONS $<$<C_COMPILER_ID:GNU,Clang,AppleClang>:-ffp-contract=off>)
