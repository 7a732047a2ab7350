# The drive is a library so that the tests can run it too.
add_library(path_tracking_drive STATIC controller.c course.c drive.c riccati.c vehicle.c)
fglqr_strict(path_tracking_drive)
target_include_directories(path_tracking_drive PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(path_tracking_drive PUBLIC fglqr fglqr-example-common)

fglqr_add_example(path_tracking main.c report.c)
target_link_libraries(path_tracking PRIVATE path_tracking_drive)

# Building the example alone also builds the backends that it can list.
get_property(plugins GLOBAL PROPERTY FGLQR_PLUGINS)
foreach(plugin IN LISTS plugins)
  add_dependencies(path_tracking fglqr-${plugin})
endforeach()
