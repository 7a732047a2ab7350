add_library(quadrotor_flight STATIC crazyflie.c flight.c)
fglqr_strict(quadrotor_flight)
target_include_directories(quadrotor_flight PUBLIC . ..)

# The horizon sizes the static memory, so each has its own image.
foreach(horizon 10 20)
  fglqr_add_image(quadrotor_${horizon} main.c controller.c costs.c)
  target_compile_definitions(quadrotor_${horizon} PRIVATE HORIZON=${horizon})
  target_link_libraries(quadrotor_${horizon} PRIVATE quadrotor_flight)
endforeach()
