/* What a C++ solver needs and the board does not give it: static constructors, and a heap. */
#ifndef FGLQR_TESTS_CXX_RUNTIME_H
#define FGLQR_TESTS_CXX_RUNTIME_H

#include <stdint.h>

void run_static_constructors(void);

/* The most that malloc() has taken, with its headers and gaps. */
uint32_t heap_high_water_bytes(void);

#endif
