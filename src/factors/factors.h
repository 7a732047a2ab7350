/* From the user's costs to whitened least-squares factors. */
#ifndef FGLQR_SRC_FACTORS_FACTORS_H
#define FGLQR_SRC_FACTORS_FACTORS_H

#include "problem/data.h"

/* Refuses the Q or R that stands in lqr->scratch if it is asymmetric or indefinite. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_check_cost,
                    (fglqr_problem * lqr, const char *name, int stage, int side,
                     bool from_float32));

/* Brings lqr->factors up to date with the inputs. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_update_factors, (fglqr_problem * lqr));

/* Writes the upper triangle T, (m+n) x (m+n), with T'T = [R S'; S Q] of a stage below N. Refuses
 * an indefinite cost. Uses lqr->scratch. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_whiten_stage,
                    (fglqr_problem * lqr, int stage, void *triangle));

#endif
