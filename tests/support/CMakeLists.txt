# Problems and independent answers to them. The benchmark uses these too, so no cmocka.
add_library(fglqr_test_models STATIC
            case_file.c dense_solve.c measure.c model.c plants.c random_model.c riccati.c shared_case.c)
target_include_directories(fglqr_test_models PUBLIC . "${PROJECT_SOURCE_DIR}/include")
target_compile_definitions(fglqr_test_models PRIVATE _POSIX_C_SOURCE=200809L _FILE_OFFSET_BITS=64
                           DEFAULT_CASES_FOLDER="${PROJECT_SOURCE_DIR}/../shared/cases")
target_link_libraries(fglqr_test_models PUBLIC fglqr m)

if(TARGET cmocka::cmocka)
  add_library(fglqr_test_support STATIC solving.c testing.c)
  target_link_libraries(fglqr_test_support PUBLIC fglqr_test_models cmocka::cmocka)
endif()
