#!/usr/bin/env bash
# Flies the quadrotor in float64, and fails if an applied input is off the optimum by more than a
# float64 solve should be. That is far below what rounding it to float32 would do.
set -euo pipefail
source "$(dirname "$0")/../figures.sh"

for method in QR Cholesky; do
    log=$(run "tests/firmware/flight/float64_${method,,}.elf")
    figures=$(tests/firmware/host/judge_flight 20 1e-9 <<<"$log") ||
        fail "the inputs by $method are not the optimal ones"
    figures=$(grep -v '^log:' <<<"$log")$'\n'$figures
    print_figures "the quadrotor, N = 20, float64 $method"
done
finish
