fglqr_add_typed_sources(constraints
  SOURCES active_set.c inequalities.c infeasibility.c initial_point.c interior_point.c memory.c
          output.c row_setup.c rows.c scaling.c sides.c solve.c subproblem.c termination.c
          warm_start.c working_set.c
  DEFINITIONS $<$<C_COMPILER_ID:GNU>:FGLQR_OPENMP_SIMD>
  OPTIONS $<$<C_COMPILER_ID:GNU>:-fopenmp-simd>)
