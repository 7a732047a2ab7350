#!/usr/bin/env bash
# Runs the vehicle's images, prints their figures, and fails if one is over its budget or unlike the
# host's. BUDGETS is `m4f-smallest` where every build switch is off, else `m4f` or `other`.
set -euo pipefail
source "$(dirname "$0")/figures.sh"

image=examples/firmware/firmware.elf
figures=$(
    run $image &&
        run tests/firmware/figures.elf &&
        tests/firmware/host/host_drive &&
        echo "whole library, flash bytes: $(flash_of lib/libfglqr.a)" &&
        echo "the same with its share of libc: $(flash_of tests/firmware/whole_library.elf)" &&
        echo "example image, flash bytes: $(flash_of $image)" &&
        echo "example image, RAM bytes: $(ram_of $image)"
) || {
    echo "$figures"
    exit 1
}
print_figures "5 states, 2 inputs, N = 50, float32"

# like_the_host NAME PARTS_PER_MILLION
like_the_host() {
    local board host
    board=$(figure "$1")
    host=$(figure "host $1")
    if (((board > host ? board - host : host - board) * 1000000 > $2 * host)); then
        fail "unlike the host's: $1"
    fi
}

like_the_host "ticks" 0
like_the_host "tracking cost, mm^2" 50
at_most "constant, workspace bytes" $((12 * 1024))
at_most "static workspace, bytes" $((12 * 1024))
at_most "time-varying, workspace bytes" $((56 * 1024))
if [[ $budgets == m4f* ]]; then
    at_most "time-varying, static workspace bytes" $((56 * 1024))
fi
if [[ $budgets == m4f-smallest ]]; then
    at_most "whole library, flash bytes" $((24 * 1024))
    at_most "example image, flash bytes" 31840
    at_most "example image, RAM bytes" 13008
    at_most "tick, stack bytes" 1024
    at_most "any call, stack bytes" 1024
    at_most "tick, instructions" 120000
    at_most "constant, tick with U and X read, instructions" 120000
    at_most "time-varying, tick with U and X read, instructions" 120000
fi
finish
