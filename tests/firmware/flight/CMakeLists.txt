add_library(flight_log STATIC flight_log.c)
fglqr_strict(flight_log)
target_include_directories(flight_log PUBLIC .)
target_link_libraries(flight_log PUBLIC quadrotor_flight)

# The example's flight with its telemetry on. The controller's sources follow.
function(fglqr_add_logged_flight name horizon)
  fglqr_add_image(${name} "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/logged_flight.c" ${ARGN})
  target_compile_definitions(${name} PRIVATE HORIZON=${horizon})
  target_link_libraries(${name} PRIVATE flight_log)
endfunction()

foreach(horizon 10 20)
  fglqr_add_logged_flight(logged_${horizon} ${horizon} "${quadrotor}/controller.c"
                          "${quadrotor}/costs.c")
endforeach()
fglqr_add_report(quadrotor quadrotor.sh quadrotor_10 quadrotor_20 logged_10 logged_20 host_drive)
add_test(NAME firmware.link_check_quadrotor
         COMMAND ${check_library_links} $<TARGET_FILE:quadrotor_10> $<TARGET_FILE:quadrotor_20>)
add_test(NAME firmware.judge_can_fail
         COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/judge_can_fail.sh" ${script_arguments})

foreach(limit 1 3 10)
  fglqr_add_image(worst_case_${limit} worst_case.c "${quadrotor}/controller.c" "${quadrotor}/costs.c")
  target_compile_definitions(worst_case_${limit} PRIVATE HORIZON=20 ITERATION_LIMIT=${limit})
  target_link_libraries(worst_case_${limit} PRIVATE quadrotor_flight)
endforeach()
fglqr_add_report(worst_case worst_case.sh worst_case_1 worst_case_3 worst_case_10)

if(FGLQR_WITH_FLOAT64 AND FGLQR_WITH_CHOLESKY)
  foreach(method QR CHOLESKY)
    string(TOLOWER float64_${method} name)
    fglqr_add_image(${name} float64_flight.c "${quadrotor}/costs.c")
    target_compile_definitions(${name} PRIVATE ELIMINATION=FGLQR_ELIMINATION_${method})
    target_link_libraries(${name} PRIVATE flight_log)
  endforeach()
  fglqr_add_report(float64 float64.sh float64_qr float64_cholesky host_drive)
  add_test(NAME firmware.link_check_float64
           COMMAND ${check_library_links} float64_qr.elf float64_cholesky.elf)
endif()
