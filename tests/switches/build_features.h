/* A check of any build, with no heap, stdio or double, so that it runs on bare metal too. */
#ifndef FGLQR_TESTS_BUILD_FEATURES_H
#define FGLQR_TESTS_BUILD_FEATURES_H

/* Each feature that is compiled in must give a known answer, and each that is not must return
 * FGLQR_ERROR_UNSUPPORTED. Returns the name of the first that does otherwise, or NULL. */
const char *first_broken_feature(void);

#endif
