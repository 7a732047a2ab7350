#include "estimate.h"

#include <dlfcn.h>
#include <string.h>

estimate estimate_of(const char *path) {
    estimate found = {0};
    void *plugin = dlopen(path, RTLD_NOW);
    if (plugin == NULL) {
        return found;
    }
    void *symbol = dlsym(plugin, "fglqr_fpga_estimate");
    if (symbol != NULL) {
        estimate (*ask)(void) = NULL;
        memcpy(&ask, &symbol, sizeof ask);
        found = ask();
    }
    dlclose(plugin);
    return found;
}
