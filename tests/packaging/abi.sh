#!/usr/bin/env bash
# usage: abi.sh check|update LIBRARY
# Compares a shared library, built with -g, with its committed description, or rewrites that.
set -euo pipefail

library=$2
here=$(cd "$(dirname "$0")" && pwd)
committed=$here/$(basename "${library%%.so*}").abi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

describe() {
    abidw --headers-dir "$here/../../include/fglqr" --drop-private-types --drop-undefined-syms \
        --exported-interfaces-only --no-architecture --no-corpus-path --no-comp-dir-path \
        --no-show-locs --short-locs --no-elf-needed --type-id-style hash "$library"
}

# New functions and new enumerators pass. Every other change fails.
is_compatible_with() {
    abidiff --no-added-syms "$1" "$scratch/built.abi"
}

# Edits the description with a sed script, and insists that the comparison then fails.
notices() {
    sed -E "$1" "$committed" >"$scratch/edited.abi"
    local status=0
    is_compatible_with "$scratch/edited.abi" >/dev/null || status=$?
    if ((status < 4)); then # abidiff's lower bits are its own errors
        echo "abidiff did not notice this edit: $1"
        exit 1
    fi
}

describe >"$scratch/built.abi"
if [[ $1 == update ]]; then
    cp "$scratch/built.abi" "$committed"
    exit
fi
if ! is_compatible_with "$committed"; then
    echo "The ABI changed. If a struct only grew at its end, record that with ./dev update-abi."
    exit 1
fi

notices "s/(fglqr_[a-z_]*destroy)/\1_once_exported/g"
notices "s/(name='FGLQR_ERROR_MEMORY' value=)'-5'/\1'-6'/"
notices "s/layout-offset-in-bits='128'/layout-offset-in-bits='136'/"
