/* A program that exports another BLAS, as one that links libopenblas64 does. */
#include "fixture.h"

#include <dirent.h>
#include <dlfcn.h>
#include <stdlib.h>

static int foreign_calls;

#define FOREIGN(name)                                                                              \
    void name(void) {                                                                              \
        foreign_calls++;                                                                           \
    }

/* Those that the backend calls. */
FOREIGN(dnrm2_)
FOREIGN(dgemm_)
FOREIGN(dtrsm_)
FOREIGN(dgeqrf_)
FOREIGN(dorgqr_)

/* Those that OpenBLAS calls in itself. */
FOREIGN(dgemv_)
FOREIGN(dlarfg_)
FOREIGN(blas_memory_alloc)

static int count_threads(void) {
    DIR *tasks = opendir("/proc/self/task");
    assert_non_null(tasks);
    int count = 0;
    for (const struct dirent *task = readdir(tasks); task != NULL; task = readdir(tasks)) {
        count += task->d_name[0] != '.';
    }
    closedir(tasks);
    return count;
}

static void loading_starts_no_thread_and_leaves_the_environment_alone(void **state) {
    (void)state;
    const int threads = count_threads();
    fglqr_backend_close(open_backend("reference", NULL));
    assert_int_equal(count_threads(), threads);
    assert_non_null(getenv("OPENBLAS_NUM_THREADS"));
    assert_string_equal(getenv("OPENBLAS_NUM_THREADS"), "2");
}

static void the_programs_blas_is_never_called(void **state) {
    (void)state;
    assert_true(dlsym(RTLD_DEFAULT, "dgemm_") == (void *)dgemm_);
    fixture f = small_fixture(1);
    swap_to(&f, "reference", NULL);
    assert_solves_on(&f, "reference");
    assert_ok(f.lqr, fglqr_set_schedule(f.lqr, FGLQR_SCHEDULE_BIDIRECTIONAL));
    assert_solves_on(&f, "reference");
    assert_int_equal(foreign_calls, 0);
    fixture_free(&f);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loading_starts_no_thread_and_leaves_the_environment_alone),
        cmocka_unit_test(the_programs_blas_is_never_called),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
