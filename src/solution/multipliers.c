#include "solution/multipliers.h"
#include "solution/limits.h"

bool TYPED(fglqr_write_multipliers)(const fglqr_data *data, const fglqr_outputs *outputs,
                                    const fglqr_access *access, void *values,
                                    fglqr_precision precision) {
    const fglqr_entry_layout layout = fglqr_lay_out_entries(&data->config);
    const size_t first = access->field == FGLQR_U_MULTIPLIER   ? 0
                         : access->field == FGLQR_X_MULTIPLIER ? layout.states
                         : access->field == FGLQR_G_MULTIPLIER ? layout.rows
                                                               : layout.rates;
    for (int writing = 0; writing < 2; writing++) {
        char *to = values;
        stage_answer at = {data, outputs, NULL, access->stages.first};
        for (; at.k < access->stages.end; at.k++) {
            for (size_t i = 0; i < access->block; i++, to += fglqr_number_size(precision)) {
                const real multiplier = 2 * limited_value_at(&at, first + i).multiplier;
                const fglqr_numbers number = {&multiplier, data->config.precision};
                if (writing) {
                    fglqr_convert(to, precision, number, 1);
                } else if (!fglqr_all_finite(number, 1, precision)) {
                    return false;
                }
            }
        }
    }
    return true;
}
