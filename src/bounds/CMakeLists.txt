fglqr_add_typed_sources(bounds SOURCES active_set.c box.c certificate.c lagrangian.c line_search.c
                        memory.c scales.c solve.c springs.c stiffness.c warm_start.c)
