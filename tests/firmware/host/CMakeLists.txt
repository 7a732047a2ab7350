# Built with the host's compiler, from inside the cross build.
cmake_minimum_required(VERSION 3.21)
project(host_drive LANGUAGES C)

set(root "${PROJECT_SOURCE_DIR}/../../..")
add_subdirectory("${root}" fglqr EXCLUDE_FROM_ALL)
add_subdirectory("${root}/examples/common" common)

add_executable(host_drive host_drive.c)
foreach(part controller course drive riccati vehicle)
  target_sources(host_drive PRIVATE "${root}/examples/path_tracking/${part}.c")
endforeach()
target_include_directories(host_drive PRIVATE "${root}/examples/path_tracking")
target_link_libraries(host_drive PRIVATE fglqr::fglqr fglqr-example-common)

# The quadrotor's true optimum, from the suites' independent solvers.
add_subdirectory("${root}/tests/support" support EXCLUDE_FROM_ALL)
add_subdirectory("${root}/tests/constraints" constraints EXCLUDE_FROM_ALL)
set(quadrotor "${root}/examples/firmware/quadrotor")
add_library(crazyflie_model STATIC crazyflie_model.c "${quadrotor}/crazyflie.c")
fglqr_strict(crazyflie_model)
target_include_directories(crazyflie_model PUBLIC "${quadrotor}" ../flight ../race)
target_link_libraries(crazyflie_model PUBLIC fglqr_test_boxes)

add_executable(judge_flight judge_flight.c "${quadrotor}/costs.c")
add_executable(judge_race judge_flight.c race_costs.c)
add_executable(write_race_costs write_race_costs.c "${quadrotor}/costs.c")
add_custom_command(OUTPUT race_costs.c COMMAND write_race_costs race_costs.c DEPENDS write_race_costs)
foreach(program judge_flight judge_race write_race_costs)
  fglqr_strict(${program})
  target_link_libraries(${program} PRIVATE crazyflie_model)
endforeach()
