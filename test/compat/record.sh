#!/bin/bash
# Stores what an installed release answers, for compare.sh. Run it from a configured build folder.
# FOLDER holds the programs, inputs and lists: see doc/testing.md.
set -euo pipefail
if (($# != 2)); then
    echo "usage: $0 PREFIX-OF-THE-RELEASE FOLDER" >&2
    exit 2
fi
prefix=$(realpath "$1")
release=$(realpath "$2")
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"
PDES=$prefix/bin/pdes
library=$prefix/lib/libpdes.so

# The old results stay until all the new ones are there.
cd "$tap_scratch"
mkdir expected
libm_hash >expected/libm
soname "$library" >expected/soname
symbols "$library" --defined-only >expected/symbols
while read -r program ranks _; do
    compile "$release" "$program" "$prefix/include/pdes.h" "$library"
    program_output "$release" "$program" "$ranks" >"expected/$program.out"
done < <(entries "$release/launches")
if [[ -f $prefix/include/pdes_app.h ]]; then
    cp "$prefix"/include/pdes{,_app}.h "$release"
    symbols "${library%.so}-app.so" --defined-only >expected/app-symbols
    compile_commands "$release" "$library"
fi
reports "$release" |
    jq -c -L "$compat" 'include "reports"; {command: ., report: (input | stored)}' \
        >expected/reports.jsonl
texts "$release" >expected/texts.out

rm -rf "$release/expected"
cp -r expected "$prefix/include/pdes.h" "$release"
