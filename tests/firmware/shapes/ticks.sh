#!/usr/bin/env bash
# Prints a tick's instructions at each shape. Fails if an answer is wrong or, on the Cortex-M4F and
# built for size, if a model tick is over its budget.
set -euo pipefail
source "$(dirname "$0")/../figures.sh"

# The budgets of a named shape, by QR and by Cholesky.
declare -A named_budgets=([4x1]="20000 14000" [5x2]="36000 26000" [7x2]="70000 52000"
    [8x3]="105000 80000" [12x4]="260000 200000")

cache_entry() {
    sed -n "s/^$1:[A-Z]*=//p" CMakeCache.txt
}

hold_to_budgets() {
    local qr cholesky
    if [[ ";$(cache_entry FGLQR_SHAPES);" == *";$1;"* ]]; then
        read -r qr cholesky <<<"${named_budgets[$1]}"
    elif ((${1%x*} >= 7)); then
        qr=$(($(figure "$1 Riccati model") * 22 / 10)) cholesky=$qr
    else
        return 0
    fi
    at_most "$1 QR model" "$qr"
    at_most "$1 Cholesky model" "$cholesky"
}

figures=$(run tests/firmware/shapes/shape_ticks.elf)
named=$(cache_entry FGLQR_SHAPES)
columns='  %-6s %9s %9s %9s %12s %18s\n'
echo "$title: instructions a tick, N = 20, float32, named shapes: ${named:-none}"
# shellcheck disable=SC2059 # the heading shares the format
printf "$columns" shape Riccati QR Cholesky "QR, tracking" "Cholesky, tracking"
mapfile -t shapes < <(awk '/Riccati/ { print $1 }' <<<"$figures")
((${#shapes[@]} > 0)) || fail "no shape was measured"
for shape in "${shapes[@]}"; do
    row=("$shape")
    for name in {Riccati,QR,Cholesky}" model" {QR,Cholesky}" tracking"; do
        row+=("$(figure "$shape $name")")
    done
    # shellcheck disable=SC2059
    printf "$columns" "${row[@]}"
    if [[ $budgets == m4f && $(cache_entry CMAKE_BUILD_TYPE) == MinSizeRel ]]; then
        hold_to_budgets "$shape"
    fi
done
finish
