#!/usr/bin/env bash
# The judge must refuse a flight that is not the optimal one, and say why.
set -euo pipefail
source "$(dirname "$0")/../figures.sh"

log=$(run tests/firmware/flight/logged_10.elf | grep '^log:')

# refuses REASON HORIZON TOLERANCE SED_SCRIPT
refuses() {
    local said
    if said=$(sed "$4" <<<"$log" | tests/firmware/host/judge_flight "$2" "$3" 2>&1) ||
        [[ $said != *"$1"* ]]; then
        fail "the judge did not say \"$1\" of: ${*:2}"
    fi
}

refuses "off the optimum" 20 0.01 ''
refuses "off the optimum" 10 1e-9 ''
refuses "off the optimum" 10 0.01 '60s/[0-9a-f]*$/7fc00000/' # NaN
refuses "does not follow" 10 0.01 '1d'
refuses "does not follow" 10 0.01 '30d'
refuses "59 ticks" 10 0.01 '60d'
refuses "malformed" 10 0.01 '5s/ [0-9a-f]*$//'
finish
