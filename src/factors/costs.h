/* One stage's cost: its check, its Hessian [R S'; S Q], and its whitening. All use data->scratch.
 */
#ifndef FGLQR_SRC_FACTORS_COSTS_H
#define FGLQR_SRC_FACTORS_COSTS_H

#include "problem/data.h"

/* Refuses the Q or R that stands in the scratch if it is asymmetric or, unless it may be,
 * indefinite. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_check_cost,
                    (const fglqr_data *data, const char *name, int stage, int side,
                     bool from_float32, bool may_be_indefinite));

/* The same check of a stage's stored Q and R, for what cannot take indefinite costs. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_require_semidefinite, (const fglqr_data *data, int stage));

/* Of R plus the weight of the rates. */
FGLQR_DECLARE_TYPED(bool, fglqr_has_definite_r, (const fglqr_data *data, int stage));

/* Writes the Hessian of any stage; that of stage N is Q alone. Refuses an indefinite one, unless
 * the config allows it. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_stage_hessian,
                    (const fglqr_data *data, int stage, void *hessian));

/* The same for the upper triangular T with T'T = the Hessian. Where some R is singular, uniqueness
 * depends on the rank of T, and so `rank_tolerance` drops what a product's round-off adds to it. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_whiten_stage,
                    (const fglqr_data *data, int stage, bool rank_tolerance, void *factor));

/* The same for the weight of the rates. */
FGLQR_DECLARE_TYPED(void, fglqr_whiten_rates,
                    (const fglqr_data *data, bool rank_tolerance, void *factor));

#endif
