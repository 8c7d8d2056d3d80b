#!/bin/bash
# Records a program's memory references and the waits of its threads, for `pdes multiprocessor`.
set -euo pipefail

readonly usage='usage: pdes-trace FILE PROGRAM [ARGUMENT...]

Runs PROGRAM under valgrind, and writes its memory references, threads and locks to FILE, for
"pdes multiprocessor --input FILE". A FILE that ends in .gz is compressed. In any other, %p stands
for the process number, so that a program that forks leaves a file for each process.'

fail() {
    echo "pdes-trace: $1" >&2
    exit 2
}

case ${1-} in
-h | --help) echo "$usage" && exit 0 ;;
-*) fail "unknown option $1; see --help" ;;
esac
(($# >= 2)) || fail 'give a FILE to write and a PROGRAM to run; see --help'
readonly file=$1
shift

# Beside this script in a build folder, or else where it is installed from there.
here=$(dirname "$(readlink -f "$0")")
library=$here/libpdes-trace.so
[[ -f $library ]] || library=$here/@TRACER_FROM_BINDIR@/libpdes-trace.so
[[ -f $library ]] || fail "$library is missing"
[[ $library != *[\ :]* ]] || fail "cannot preload $library: its path has a space or a colon"
command -v valgrind >/dev/null || fail 'valgrind is not installed'
type -P -- "$1" >/dev/null || fail "$1 is no program that can be run; FILE comes first, then PROGRAM"
if [[ -f $file && -s $file ]]; then
    grep -aq '^==[0-9]*== ' < <(gzip -dcf -- "$file" 2>/dev/null | head -c 64) ||
        fail "$file is there and is no trace, so it is not replaced"
fi

# OpenMP's threads would otherwise spin while they wait, which a trace shows as work.
trace() {
    LD_PRELOAD=$library${LD_PRELOAD:+:$LD_PRELOAD} OMP_WAIT_POLICY=passive \
        valgrind --tool=lackey --trace-mem=yes --trace-sched=yes --fair-sched=yes "$@"
}

if [[ $file == *.gz ]]; then
    { trace --log-fd=9 -- "$@" 9>&1 >&8 8>&- | gzip -1 >"$file"; } 8>&1
else
    trace --log-file="$file" -- "$@"
fi
