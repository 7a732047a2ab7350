#include "cmocka.h"

#include <fglqr/fglqr.h>

static void the_library_has_vector_kernels(void **state) {
    (void)state;
    fglqr_backend *backend;
    assert_int_equal(fglqr_backend_open("portable", "kernel=vector", &backend, NULL, 0), FGLQR_OK);
    fglqr_backend_close(backend);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_library_has_vector_kernels)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
