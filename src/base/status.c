#include "base/status.h"

#define LABEL(status) case status:

bool fglqr_is_error(fglqr_status status) {
    switch (status) {
        FGLQR_FOR_EACH_STATUS(LABEL)
        return status < 0;
    }
    return false;
}
