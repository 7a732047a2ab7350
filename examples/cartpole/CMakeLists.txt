if(FGLQR_WITH_DESIGN_TOOLS)
  fglqr_add_example(cartpole cartpole.c controller.c main.c)
endif()
