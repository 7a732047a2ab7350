/* Opening a backend: the ABI checks, options, and the search path. */
#include "fake_backend.h"
#include "fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SEARCH_PATH "FGLQR_BACKEND_PATH"

static void assert_refused(const char *name, const char *options, fglqr_status expected,
                           const char *words) {
    char why[FGLQR_MESSAGE_SIZE] = "";
    fglqr_backend *backend = (fglqr_backend *)why;
    set_context("opening %s", name != NULL ? name : "NULL");
    assert_status(NULL, fglqr_backend_open(name, options, &backend, why, sizeof why), expected);
    assert_null(backend);
    assert_mentions(why, words);
    assert_status(NULL, fglqr_backend_open(name, options, &backend, NULL, 0), expected);
}

static void assert_opens_as(const char *name, const char *options, const char *own_name) {
    fixture f = small_fixture(1);
    swap_to(&f, name, options);
    assert_solves_on(&f, own_name);
    fixture_free(&f);
}

static void portable_is_built_in(void **state) {
    (void)state;
    assert_opens_as("portable", NULL, "portable");
    assert_opens_as("portable", "", "portable");
    assert_opens_as("portable", "kernel=plain", "portable");
}

static void an_older_shorter_table_loads(void **state) {
    (void)state;
    assert_opens_as(FAKE("older"), NULL, "fake");
    assert_refused(FAKE("older"), "fault=nan", FGLQR_ERROR_OPTION, "option*");
}

static void what_is_no_backend_of_ours_is_refused_and_unloaded(void **state) {
    (void)state;
    assert_refused(FAKE("newer"), NULL, FGLQR_ERROR_ABI, "version");
    assert_refused(FAKE("stump"), NULL, FGLQR_ERROR_ABI, "table|vtable|size|solve");
    assert_refused(FAKE("closed"), NULL, FGLQR_ERROR_ABI, "entry point");
    assert_false(is_loaded(FAKE("newer")) || is_loaded(FAKE("stump")) || is_loaded(FAKE("closed")));

    FILE *text = fopen(FAKES "/notes.txt", "w");
    assert_non_null(text);
    fputs("not a library\n", text);
    fclose(text);
    assert_refused(FAKES "/notes.txt", NULL, FGLQR_ERROR_ABI, "cannot load");
}

static void a_linked_table_is_checked_too(void **state) {
    (void)state;
    fglqr_backend_ops tables[5];
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        tables[i] = *fglqr_backend_entry();
    }
    tables[0].abi_version = 0;
    tables[1].name = NULL;
    tables[2].describe = NULL;
    tables[3].workspace_size = NULL;
    tables[4].solve = NULL;
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        fglqr_backend_storage storage;
        fglqr_backend *backend;
        set_context("table %zu", i);
        assert_status(NULL, fglqr_backend_init(&tables[i], NULL, &storage, &backend, NULL, 0),
                      FGLQR_ERROR_ABI);
        assert_null(backend);
    }
    assert_int_equal(fake_backend_counts()->devices, 0);
}

static void a_failed_open_says_why(void **state) {
    (void)state;
    assert_refused("absent", NULL, FGLQR_ERROR_NOT_FOUND, "no such file: libfglqr-absent.so");
    assert_refused(FAKE("absent"), NULL, FGLQR_ERROR_NOT_FOUND, "no such file");
    assert_refused(FAKES, NULL, FGLQR_ERROR_NOT_FOUND, "not a regular file");
    assert_refused("portable", "colour=red", FGLQR_ERROR_OPTION, "colour");
    assert_refused("portable", "kernel=turbo", FGLQR_ERROR_OPTION, "turbo");
    assert_refused(FAKE("fake"), "colour=red", FGLQR_ERROR_OPTION, "the only option is fault");
    assert_refused(FAKE("fake"), "fault=device", FGLQR_ERROR_DEVICE, "no device");
    assert_false(is_loaded(FAKE("fake")));
    assert_refused(NULL, NULL, FGLQR_ERROR_ARGUMENT, "name");
    assert_refused("", NULL, FGLQR_ERROR_ARGUMENT, "name");
    assert_status(NULL, fglqr_backend_open("portable", NULL, NULL, NULL, 0), FGLQR_ERROR_ARGUMENT);
    fglqr_backend_close(NULL);
}

static void long_names_and_short_buffers_are_cut(void **state) {
    (void)state;
    static char name[10000];
    memset(name, 'x', sizeof name - 1);
    assert_refused(name, NULL, FGLQR_ERROR_NOT_FOUND, "no such file");

    char why[] = "........";
    fglqr_backend *backend;
    assert_status(NULL, fglqr_backend_open(FAKE("fake"), "fault=device", &backend, why, 6),
                  FGLQR_ERROR_DEVICE);
    assert_int_equal(strlen(why), 5);
    assert_string_equal(why + 6, "..");
}

static void names_are_sought_along_the_search_path(void **state) {
    (void)state;
    assert_refused("fake", NULL, FGLQR_ERROR_NOT_FOUND, SEARCH_PATH);
    setenv(SEARCH_PATH, FAKES "/absent::" FAKES, 1);
    assert_opens_as("fake", NULL, "fake");

    /* The first directory wins, even with a file that is then refused. */
    char first[] = FAKES "/first.XXXXXX";
    char text[2 * sizeof first + 32];
    assert_non_null(mkdtemp(first));
    snprintf(text, sizeof text, "%s:" FAKES, first);
    setenv(SEARCH_PATH, text, 1);
    snprintf(text, sizeof text, "%s/libfglqr-fake.so", first);
    assert_int_equal(symlink(FAKE("newer"), text), 0);
    assert_refused("fake", NULL, FGLQR_ERROR_ABI, "version");
    assert_int_equal(unlink(text) + rmdir(first) + unsetenv(SEARCH_PATH), 0);
}

static void append_name(const char *name, void *context) {
    char *names = context;
    snprintf(names + strlen(names), 1024 - strlen(names), "%s ", name);
}

static int times_listed(const char *name_and_space) {
    char names[1024] = "";
    fglqr_backend_list(append_name, names);
    int count = 0;
    for (const char *at = names; *at != '\0'; at = strchr(at, ' ') + 1) {
        count += strncmp(at, name_and_space, strlen(name_and_space)) == 0;
    }
    return count;
}

static void each_name_is_listed_once(void **state) {
    (void)state;
    assert_int_equal(times_listed("fake "), 0);
    setenv(SEARCH_PATH, FAKES ":" FAKES, 1);
    assert_int_equal(times_listed("portable "), 1);
    assert_int_equal(times_listed("fake "), 1);
    assert_int_equal(times_listed("older "), 1);
    assert_false(is_loaded(FAKE("fake")));
    unsetenv(SEARCH_PATH);
}

static void the_working_directory_is_never_searched(void **state) {
    (void)state;
    static const char *const paths[] = {"", ".", ":", "./:../fakes"};
    assert_int_equal(chdir(FAKES), 0);
    assert_refused("fake", NULL, FGLQR_ERROR_NOT_FOUND, "no such file");
    assert_refused("libfglqr-fake.so", NULL, FGLQR_ERROR_NOT_FOUND, "no such file");
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        setenv(SEARCH_PATH, paths[i], 1);
        assert_refused("fake", NULL, FGLQR_ERROR_NOT_FOUND, "no such file");
        assert_int_equal(times_listed("fake "), 0);
    }
    unsetenv(SEARCH_PATH);
    assert_opens_as("./libfglqr-fake.so", NULL, "fake"); /* a path is the caller's own choice */
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(portable_is_built_in),
        cmocka_unit_test(an_older_shorter_table_loads),
        cmocka_unit_test(what_is_no_backend_of_ours_is_refused_and_unloaded),
        cmocka_unit_test(a_linked_table_is_checked_too),
        cmocka_unit_test(a_failed_open_says_why),
        cmocka_unit_test(long_names_and_short_buffers_are_cut),
        cmocka_unit_test(names_are_sought_along_the_search_path),
        cmocka_unit_test(each_name_is_listed_once),
        cmocka_unit_test(the_working_directory_is_never_searched),
    };
    unsetenv(SEARCH_PATH);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
