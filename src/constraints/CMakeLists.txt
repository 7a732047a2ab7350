set(simd_definitions $<$<C_COMPILER_ID:GNU>:FGLQR_OPENMP_SIMD>)
set(simd_options $<$<C_COMPILER_ID:GNU>:-fopenmp-simd>)
fglqr_add_typed_sources(constraints
  SOURCES active_set.c inequalities.c infeasibility.c initial_point.c interior_point.c memory.c
          output.c row_setup.c rows.c scaling.c solve.c subproblem.c termination.c warm_start.c
          working_set.c
  DEFINITIONS ${simd_definitions} OPTIONS ${simd_options})
# These loops compute both values of each choice. Unless told that this is harmless, gcc puts the
# branches back, and then uses no vectors. No result changes.
fglqr_add_typed_sources(sides SOURCES sides.c DEFINITIONS ${simd_definitions}
                        OPTIONS ${simd_options} $<$<C_COMPILER_ID:GNU>:-fno-trapping-math>)
