/* The directories in which plug-ins are sought. docs/backends.md lists them. */
#ifndef FGLQR_SRC_OS_SEARCH_PATH_H
#define FGLQR_SRC_OS_SEARCH_PATH_H

#include <stdbool.h>

/* Returns true to end the search. */
typedef bool fglqr_directory_visitor(const char *directory, void *context);

/* Visits the directories in order, and says whether a visit ended the search. Each is absolute,
 * so none depends on the working directory. They may repeat, and need not exist. */
bool fglqr_search_directories(fglqr_directory_visitor *visit, void *context);

#endif
