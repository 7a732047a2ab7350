#include "os/search_path.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/auxv.h>
#endif

/* The build defines these two for a static library only. */
#ifdef FGLQR_INSTALLED_LIBRARIES
static const bool is_static = true;
#else
static const bool is_static = false;
#define FGLQR_INSTALLED_LIBRARIES ""
#define FGLQR_LIBRARIES_FROM_BIN ""
#endif

typedef struct search {
    fglqr_directory_visitor *visit;
    void *context;
} search;

/* An address inside whichever file this code was linked into. */
static const char landmark = 1;

/* Whether the process has rights that whoever started it lacks, as under setuid. */
static bool is_privileged(void) {
#ifdef __linux__
    return getauxval(AT_SECURE) != 0;
#else
    return issetugid() != 0;
#endif
}

/* Visits the first `length` bytes of `start` followed by `suffix`, if that is absolute. */
static bool offer(const search *s, const char *start, size_t length, const char *suffix) {
    char directory[PATH_MAX];
    if (length == 0 || start[0] != '/' || length + strlen(suffix) >= sizeof directory) {
        return false;
    }
    memcpy(directory, start, length);
    memcpy(directory + length, suffix, strlen(suffix) + 1);
    return s->visit(directory, s->context);
}

static bool search_environment(const search *s) {
#ifdef __linux__
    const char *entry = secure_getenv("FGLQR_BACKEND_PATH");
#else
    const char *entry = is_privileged() ? NULL : getenv("FGLQR_BACKEND_PATH");
#endif
    while (entry != NULL) {
        const size_t length = strcspn(entry, ":");
        if (offer(s, entry, length, "")) {
            return true;
        }
        entry = entry[length] == ':' ? entry + length + 1 : NULL;
    }
    return false;
}

/* The kernel's name for the file that holds the landmark, or NULL. The caller frees it. Unlike
 * dladdr()'s, it is absolute however the file was reached, and it is not taken from argv[0]. */
static char *mapped_file(void) {
    FILE *maps = fopen("/proc/self/maps", "re");
    if (maps == NULL) {
        return NULL;
    }
    char *line = NULL;
    char *file = NULL;
    size_t capacity = 0;
    while (file == NULL && getline(&line, &capacity, maps) > 0) {
        char *rest; /* a line reads "first-last permissions offset device inode path" */
        const uintmax_t first = strtoumax(line, &rest, 16);
        const uintmax_t last = strtoumax(rest + 1, &rest, 16);
        const char *path = strchr(rest, '/');
        if (path != NULL && first <= (uintptr_t)&landmark && (uintptr_t)&landmark < last) {
            file = strdup(path);
        }
    }
    free(line);
    fclose(maps);
    return file;
}

static char *own_file(void) {
    char *file = mapped_file();
    Dl_info info;
    if (file == NULL && dladdr(&landmark, &info) != 0 && info.dli_fname[0] == '/') {
        file = realpath(info.dli_fname, NULL);
    }
    return file;
}

/* A static library lies inside the program, whose libraries are often in ../lib. */
static bool search_beside_own_file(const search *s) {
    char *file = own_file();
    if (file == NULL) {
        return false;
    }
    const size_t length = (size_t)(strrchr(file, '/') - file);
    const bool ended = offer(s, file, length > 0 ? length : 1, "") ||
                       (is_static && offer(s, file, length + 1, FGLQR_LIBRARIES_FROM_BIN));
    free(file);
    return ended;
}

/* Where the dynamic linker would look for a shared libfglqr. That includes the program's run path,
 * in which CMake records where the static library was. */
static bool search_linker_path(const search *s) {
    bool ended = false;
#ifdef __GLIBC__
    Dl_info info;
    void *self = NULL;
    Dl_serinfo sizes;
    if (dladdr1(&landmark, &info, &self, RTLD_DL_LINKMAP) == 0 ||
        dlinfo(self, RTLD_DI_SERINFOSIZE, &sizes) != 0) {
        return false;
    }
    Dl_serinfo *list = malloc(sizeof *list + sizes.dls_size);
    if (list == NULL) {
        return false;
    }
    *list = sizes;
    if (dlinfo(self, RTLD_DI_SERINFO, list) == 0) {
        const Dl_serpath *entries = list->dls_serpath;
        for (unsigned i = 0; i < list->dls_cnt && !ended; i++) {
            ended = offer(s, entries[i].dls_name, strlen(entries[i].dls_name), "");
        }
    }
    free(list);
#else
    (void)s;
#endif
    return ended;
}

bool fglqr_search_directories(fglqr_directory_visitor *visit, void *context) {
    const search s = {visit, context};
    if (search_environment(&s)) {
        return true;
    }
    if (!is_static) {
        return search_beside_own_file(&s);
    }
    /* Anyone can hard-link a setuid program into a directory of their own. */
    return (!is_privileged() && search_beside_own_file(&s)) || search_linker_path(&s) ||
           offer(&s, FGLQR_INSTALLED_LIBRARIES, strlen(FGLQR_INSTALLED_LIBRARIES), "");
}
