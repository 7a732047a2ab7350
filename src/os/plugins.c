/* Finding, listing and loading plug-ins. */
#include "backend/handle.h"
#include "base/text.h"
#include "os/search_path.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define PREFIX "libfglqr-"
#define SUFFIX ".so"
#define BUILT_IN "portable"

static bool is_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* ---- From a name to a file ---- */

typedef struct lookup {
    const char *name;
    char path[PATH_MAX];
    char tried[FGLQR_MESSAGE_SIZE];
} lookup;

static bool holds_plugin(const char *directory, void *context) {
    lookup *wanted = context;
    const size_t used = strlen(wanted->tried);
    fglqr_explain(wanted->tried + used, sizeof wanted->tried - used, FGLQR_OK, " %s", directory);
    const int length = snprintf(wanted->path, sizeof wanted->path, "%s/" PREFIX "%s" SUFFIX,
                                directory, wanted->name);
    return length > 0 && (size_t)length < sizeof wanted->path && is_file(wanted->path);
}

static fglqr_status find_file(lookup *wanted, char *why, size_t why_size) {
    const char *name = wanted->name;
    if (strchr(name, '/') == NULL) {
        return fglqr_search_directories(holds_plugin, wanted)
                   ? FGLQR_OK
                   : fglqr_explain(why, why_size, FGLQR_ERROR_NOT_FOUND,
                                   "no such file: " PREFIX "%s" SUFFIX
                                   " (add its directory to FGLQR_BACKEND_PATH); looked in:%s",
                                   name, wanted->tried);
    }
    /* Made absolute, since dlopen() would match a relative path with one from before a chdir(). */
    const bool exists = realpath(name, wanted->path) != NULL;
    if (exists && is_file(wanted->path)) {
        return FGLQR_OK;
    }
    const char *cause = exists            ? "not a regular file"
                        : errno == EACCES ? "permission denied"
                                          : "no such file";
    return fglqr_explain(why, why_size, FGLQR_ERROR_NOT_FOUND, "%s: %s", cause, name);
}

/* ---- From a file to a handle ---- */

static void unload(void *library) {
    if (library != NULL) {
        dlclose(library);
    }
}

static void dispose(fglqr_backend *backend) {
    unload(backend->library);
    free(backend); /* the handle stands at the start of its storage */
}

/* The handle takes `library`, which may be NULL. On failure it is unloaded. */
static fglqr_status make_handle(const fglqr_backend_ops *ops, void *library, const char *options,
                                fglqr_backend **backend, char *why, size_t why_size) {
    fglqr_backend_storage *storage = malloc(sizeof *storage);
    if (storage == NULL) {
        unload(library);
        return fglqr_explain(why, why_size, FGLQR_ERROR_MEMORY, "no memory for a backend handle");
    }
    const fglqr_status status = fglqr_backend_init(ops, options, storage, backend, why, why_size);
    if (status != FGLQR_OK) {
        free(storage);
        unload(library);
        return status;
    }
    (*backend)->dispose = dispose;
    (*backend)->library = library;
    return FGLQR_OK;
}

/* dlerror() without the path in front, which could push the cause out of a message. */
static const char *load_error(const char *path) {
    const char *error = dlerror();
    const size_t length = strlen(path);
    if (error == NULL) {
        return "unknown error";
    }
    const bool has_path =
        strncmp(error, path, length) == 0 && strncmp(error + length, ": ", 2) == 0;
    return has_path ? error + length + 2 : error;
}

static fglqr_status load(const char *path, const char *options, fglqr_backend **backend, char *why,
                         size_t why_size) {
    /* Bound at once, so that a missing symbol fails here and not in the middle of a solve. */
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (library == NULL) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_ABI, "cannot load the plug-in (%s): %s",
                             load_error(path), path);
    }
    const union {
        void *symbol;
        const fglqr_backend_ops *(*call)(void);
    } entry = {dlsym(library, "fglqr_backend_entry")};
    const fglqr_backend_ops *ops = entry.call != NULL ? entry.call() : NULL;
    if (ops == NULL) {
        unload(library);
        return fglqr_explain(why, why_size, FGLQR_ERROR_ABI,
                             "not a backend, as the entry point fglqr_backend_entry %s: %s",
                             entry.symbol == NULL ? "is missing" : "returned NULL", path);
    }
    return make_handle(ops, library, options, backend, why, why_size);
}

fglqr_status fglqr_backend_open(const char *name, const char *options, fglqr_backend **backend,
                                char *why, size_t why_size) {
    if (backend == NULL) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_ARGUMENT, "`backend` is NULL");
    }
    *backend = NULL;
    if (name == NULL || name[0] == '\0') {
        return fglqr_explain(why, why_size, FGLQR_ERROR_ARGUMENT, "the backend has no name");
    }
    if (strcmp(name, BUILT_IN) == 0) {
        return make_handle(fglqr_portable_backend(), NULL, options, backend, why, why_size);
    }
    lookup wanted = {.name = name};
    const fglqr_status status = find_file(&wanted, why, why_size);
    return status == FGLQR_OK ? load(wanted.path, options, backend, why, why_size) : status;
}

/* ---- Listing ---- */

/* One pass finds the first name after `previous`. So names come sorted and once each, with no list
 * to allocate, and no directory is open while the caller's function runs. */
typedef struct listing {
    char previous[NAME_MAX + 1], next[NAME_MAX + 1];
} listing;

static bool parse_file_name(const char *file, char name[NAME_MAX + 1]) {
    const size_t length = strlen(file);
    if (length <= strlen(PREFIX SUFFIX) || length > NAME_MAX ||
        strncmp(file, PREFIX, strlen(PREFIX)) != 0 ||
        strcmp(file + length - strlen(SUFFIX), SUFFIX) != 0) {
        return false;
    }
    const size_t name_length = length - strlen(PREFIX SUFFIX);
    memcpy(name, file + strlen(PREFIX), name_length);
    name[name_length] = '\0';
    return true;
}

static bool comes_next(const listing *names, const char *name) {
    return strcmp(name, BUILT_IN) != 0 && strcmp(name, names->previous) > 0 &&
           (names->next[0] == '\0' || strcmp(name, names->next) < 0);
}

static bool find_next_name(const char *directory, void *context) {
    listing *names = context;
    DIR *stream = opendir(directory);
    if (stream == NULL) {
        return false;
    }
    for (const struct dirent *file = readdir(stream); file != NULL; file = readdir(stream)) {
        char name[NAME_MAX + 1];
        struct stat status;
        if (parse_file_name(file->d_name, name) && comes_next(names, name) &&
            fstatat(dirfd(stream), file->d_name, &status, 0) == 0 && S_ISREG(status.st_mode)) {
            memcpy(names->next, name, strlen(name) + 1);
        }
    }
    closedir(stream);
    return false;
}

void fglqr_backend_list(void (*found)(const char *name, void *context), void *context) {
    if (found == NULL) {
        return;
    }
    found(BUILT_IN, context);
    listing names = {"", ""};
    fglqr_search_directories(find_next_name, &names);
    while (names.next[0] != '\0') {
        found(names.next, context);
        memcpy(names.previous, names.next, sizeof names.next);
        names.next[0] = '\0';
        fglqr_search_directories(find_next_name, &names);
    }
}
