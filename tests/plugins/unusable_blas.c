/* Stands in for an OpenBLAS that has no routines, and is described by CONFIGURATION. */
const char *openblas_get_config(void) {
    return CONFIGURATION;
}
