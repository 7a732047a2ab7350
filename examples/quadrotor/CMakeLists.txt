if(FGLQR_WITH_BOUNDS AND FGLQR_WITH_DESIGN_TOOLS)
  fglqr_add_example(quadrotor controller.c main.c quadrotor.c)
endif()
