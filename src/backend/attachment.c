#include "backend/attachment.h"
#include "backend/handle.h"
#include "base/arena.h"
#include "base/status.h"
#include "portable/policy.h"
#include "portable/scratch.h"

#include <string.h>
#if FGLQR_WITH_HEAP
#include <stdlib.h>
#endif

#if FGLQR_WITH_GENERAL_CONSTRAINTS
#define WITH_RATE_STATES "; config.input_rates adds a state for each input"
#else
#define WITH_RATE_STATES ""
#endif

static void *device_of(const fglqr_backend *handle) {
    return handle != NULL ? handle->device : NULL;
}

fglqr_status fglqr_report_backend(const fglqr_data *data, const fglqr_attachment *candidate,
                                  fglqr_status status, char *why) {
    const char *name = candidate->ops->name;
    const bool known = fglqr_is_error(status);
    why[FGLQR_MESSAGE_SIZE - 1] = '\0';
    if (why[0] == '\0' || !known) {
        return fglqr_report(data->message, known ? status : FGLQR_ERROR_BACKEND,
                            "backend \"%s\" failed with status %d%s%s", name, (int)status,
                            why[0] != '\0' ? ": " : "", why);
    }
    return fglqr_report(data->message, status, "backend \"%s\": %s", name, why);
}

fglqr_status fglqr_require_ability(const fglqr_data *data, const fglqr_attachment *candidate,
                                   fglqr_ability ability, const char *what) {
    return candidate->abilities & ability
               ? FGLQR_OK
               : fglqr_report(data->message, FGLQR_ERROR_UNSUPPORTED,
                              "backend \"%s\" does not offer %s", candidate->ops->name, what);
}

fglqr_status fglqr_check_weights(const fglqr_data *data, const fglqr_attachment *candidate,
                                 const void *weight) {
    fglqr_status status = fglqr_require_ability(data, candidate, FGLQR_CAN_WEIGHTS,
                                                "finite weights (DYNAMICS_WEIGHT)");
    if (status != FGLQR_OK || FGLQR_OPTIONAL_OP(candidate->ops, check_weights) == NULL) {
        return status;
    }
    char why[FGLQR_MESSAGE_SIZE];
    why[0] = '\0';
    if (fglqr_count_rates(&data->config) > 0) {
        fglqr_write_graph_weights(&data->config, data->scratch, weight);
        weight = data->scratch;
    }
    status = candidate->ops->check_weights(device_of(candidate->handle), &candidate->config, weight,
                                           why);
    return status == FGLQR_OK ? status : fglqr_report_backend(data, candidate, status, why);
}

fglqr_status fglqr_describe_backend(const fglqr_data *data, const fglqr_backend *handle,
                                    fglqr_attachment *candidate) {
    fglqr_config room;
    const fglqr_config *config = fglqr_graph_config(&data->config, &room);
    const fglqr_backend_ops *ops = handle != NULL ? handle->ops : fglqr_portable_backend();
    const void *device = device_of(handle);
    fglqr_capabilities can = {sizeof can, 0, FGLQR_MAX_STATES, FGLQR_MAX_INPUTS, FGLQR_MAX_HORIZON};
    ops->describe(device, &can);
    *candidate = (fglqr_attachment){.ops = ops, .abilities = can.abilities, .config = *config};
    if (FGLQR_WITH_CHOLESKY &&
        !(can.abilities &
          (FGLQR_CAN_CHOLESKY | (config->indefinite_costs ? FGLQR_CAN_INDEFINITE : 0)))) {
        candidate->config.elimination = FGLQR_ELIMINATION_QR;
    }
    if (config->states > can.max_states || config->inputs > can.max_inputs ||
        config->horizon > can.max_horizon) {
        return fglqr_report(data->message, FGLQR_ERROR_UNSUPPORTED,
                            "backend \"%s\" takes at most %d states, %d inputs and a horizon of "
                            "%d, not %d, %d and %d" WITH_RATE_STATES,
                            ops->name, can.max_states, can.max_inputs, can.max_horizon,
                            config->states, config->inputs, config->horizon);
    }
    fglqr_status status =
        !FGLQR_WITH_FLOAT64 || config->precision == FGLQR_FLOAT32
            ? fglqr_require_ability(data, candidate, FGLQR_CAN_FLOAT32, "float32")
            : fglqr_require_ability(data, candidate, FGLQR_CAN_FLOAT64, "float64");
    if (status == FGLQR_OK && fglqr_has_indefinite_costs(data)) {
        status =
            fglqr_require_ability(data, candidate, FGLQR_CAN_INDEFINITE, "config.indefinite_costs");
    }
    if (status != FGLQR_OK) {
        return status;
    }
    candidate->workspace_bytes = ops->workspace_size(device, &candidate->config);
    return candidate->workspace_bytes <= SIZE_MAX / 2
               ? FGLQR_OK
               : fglqr_report(data->message, FGLQR_ERROR_MEMORY,
                              "backend \"%s\" needs more memory than can be counted", ops->name);
}

void fglqr_detach(fglqr_backend_state *backend) {
    fglqr_attachment *attached = &backend->attached;
    if (attached->handle == NULL) {
        return;
    }
    if (FGLQR_OPTIONAL_OP(attached->ops, detach) != NULL) {
        attached->ops->detach(attached->workspace);
    }
#if FGLQR_WITH_HEAP
    free(attached->allocation);
#endif
    fglqr_backend_close(attached->handle);
    attached->handle = NULL;
}

fglqr_status fglqr_attach(const fglqr_data *data, fglqr_backend_state *backend,
                          fglqr_attachment *candidate, void *memory) {
    candidate->workspace = fglqr_align(memory, FGLQR_WORKSPACE_ALIGNMENT);
    memset(candidate->workspace, 0, candidate->workspace_bytes);
    if (FGLQR_OPTIONAL_OP(candidate->ops, attach) != NULL) {
        char why[FGLQR_MESSAGE_SIZE];
        why[0] = '\0';
        const fglqr_status status = candidate->ops->attach(
            device_of(candidate->handle), &candidate->config, candidate->workspace, why);
        if (status != FGLQR_OK) {
            return fglqr_report_backend(data, candidate, status, why);
        }
    }
    if (candidate->ops == fglqr_portable_backend()) {
        fglqr_portable_set_scratch(candidate->workspace, data->scratch);
    }
    if (candidate->handle != NULL) {
        candidate->handle->references++;
    }
    fglqr_detach(backend);
    backend->attached = *candidate;
    backend->changed = FGLQR_CHANGED_ALL;
#if FGLQR_WITH_OPTIMALITY
    fglqr_portable_keep_pivot_factors(backend->built_in_workspace, backend->pivot_factors);
#endif
    return FGLQR_OK;
}
