#!/usr/bin/env bash
# Runs the quadrotor's images and prints their figures. Fails if an applied input is off the optimum
# by over 1% of the bound, or if a figure of the Cortex-M4F is over its budget.
set -euo pipefail
source "$(dirname "$0")/../figures.sh"

# check HORIZON INSTRUCTIONS BYTES
check() {
    local image=examples/firmware/quadrotor/quadrotor_$1.elf log
    log=$(run "tests/firmware/flight/logged_$1.elf")
    figures=$(run "$image")$'\n'"example image, flash bytes: $(flash_of "$image")"
    figures+=$'\n'$(tests/firmware/host/judge_flight "$1" 0.01 <<<"$log") ||
        fail "the inputs at N = $1 are not the optimal ones"
    print_figures "the quadrotor, 12 states, 4 bounded inputs, N = $1, float32"
    if [[ $budgets == m4f ]]; then
        at_most "worst later tick, instructions" "$2"
        at_most "static workspace, bytes" "$3"
    fi
}

check 10 600000 24000
check 20 1300000 40000
finish
