if(FGLQR_WITH_GENERAL_CONSTRAINTS)
  fglqr_add_example(quadruped controller.c gait.c main.c quadruped.c scenario.c)
endif()
