/* The backward gains of any solve. They come from the built-in backend, whose workspace is a part
 * of every problem. After its own backward solve they are at hand; otherwise it factors for them.
 */
#ifndef FGLQR_SRC_BACKEND_POLICY_H
#define FGLQR_SRC_BACKEND_POLICY_H

#include "backend/attachment.h"
#include "portable/penalties.h"
#include "portable/policy.h"

/* `factors` are those of the latest solve, and `hessians` says whether their costs are Hessians.
 * `penalties` may be NULL; else the gains are those of the penalised costs. */
fglqr_status fglqr_find_policy(const fglqr_data *data, fglqr_backend_state *backend,
                               const fglqr_factors *factors, bool hessians,
                               fglqr_penalised_costs *penalties, fglqr_policy *policy);

/* Has the built-in backend fill this array: see fglqr_portable_keep_pivot_factors(). */
void fglqr_keep_pivot_factors(fglqr_backend_state *backend, void *pivot_factors);

#endif
