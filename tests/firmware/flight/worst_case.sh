#!/usr/bin/env bash
# Fails unless a tick takes at most the iteration limit times what a tick of one iteration can take.
set -euo pipefail
source "$(dirname "$0")/../figures.sh"

for limit in 1 3 10; do
    line=$(run "tests/firmware/flight/worst_case_$limit.elf")
    figures+="iteration limit $limit, $line"$'\n'
done
figures=${figures%$'\n'}
print_figures "the quadrotor from far off, N = 20, instructions"
one=$(figure "iteration limit 1, worst tick")
at_most "iteration limit 3, worst tick" $((3 * one))
at_most "iteration limit 10, worst tick" $((10 * one))
finish
