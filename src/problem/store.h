/* Writing the user's data. */
#ifndef FGLQR_SRC_PROBLEM_STORE_H
#define FGLQR_SRC_PROBLEM_STORE_H

#include "problem/access.h"

/* Gives zeroed inputs their defaults. */
void fglqr_store_defaults(fglqr_data *data);

/* Whether any of these dynamics weights would be stored as a finite number. */
bool fglqr_any_finite_weight(const fglqr_data *data, fglqr_numbers weights);

/* Stores numbers that have passed every check, and notes the edit. */
void fglqr_store(fglqr_data *data, const fglqr_access *access, fglqr_numbers values);

#endif
