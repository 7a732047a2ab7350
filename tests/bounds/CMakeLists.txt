# Bounds and their independent answer. The benchmark uses these too, so no cmocka.
add_library(fglqr_test_boxes STATIC box.c dense_qp.c)
target_include_directories(fglqr_test_boxes PUBLIC .)
target_link_libraries(fglqr_test_boxes PUBLIC fglqr_test_models)
