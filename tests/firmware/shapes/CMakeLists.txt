fglqr_add_image(shape_ticks ticks.c riccati.c)
# The yardstick gets the compiler's best, whatever the library is built for.
set_source_files_properties(riccati.c PROPERTIES COMPILE_OPTIONS "-O3;-ffp-contract=fast")

fglqr_add_report(shapes ticks.sh shape_ticks)
