if(FGLQR_WITH_GENERAL_CONSTRAINTS)
  fglqr_add_example(corridor controller.c corridor.c main.c ../path_tracking/course.c
                    ../path_tracking/vehicle.c)
  target_include_directories(corridor PRIVATE ..)
endif()
