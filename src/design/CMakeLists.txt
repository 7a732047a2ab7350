target_sources(fglqr PRIVATE design.c)

# Wide arithmetic recovers what each rounding lost, so no two operations may be fused behind its back.
fglqr_add_typed_sources(design
  SOURCES closed_loop.c discretise.c doubling.c matrix.c newton.c regulator.c riccati.c
          steady_state.c units.c
  OPTIONS $<$<C_COMPILER_ID:GNU,Clang,AppleClang>:-ffp-contract=off>)
