#!/bin/bash
# Real programs under pdes-trace. traced.c says why each has the power that is expected of it.
# shellcheck source=test/multiprocessor/helpers.sh
source "${PDES_SOURCE:-.}/test/multiprocessor/helpers.sh"

traced=$tap_scratch/traced

trace() {
    timeout --kill-after=5 120 "$PDES_BUILD/pdes-trace" "$@"
}

# Leaves out the dynamic loader, and all else before the first thread is created.
simulate_threads() {
    simulate --input "$1" --skip "$(awk '/^I/ { count++ } /vg_yield/ { print count - 1; exit }' "$1")"
}

the_programs_build() {
    local compiler
    read -ra compiler <<<"$PDES_CC"
    compiler+=(-O1 -pthread -o "$traced" "$PDES_SOURCE/test/multiprocessor/traced.c")
    if "${compiler[@]}" -fopenmp && ldd "$traced" | grep libgomp; then
        touch "$traced.gomp"
    else
        "${compiler[@]}"
    fi
}

# has_the_power NAME WORK LEAST MOST
has_the_power() {
    [[ $1 != openmp || -f $traced.gomp ]] || skip 'needs GCC with OpenMP'
    trace t "$traced" "$1" "$2"
    simulate_threads t
    holds -n "$(values system power) | . > $3 and . < $4"
}

# 16 threads, two at a time, on stacks that the C library uses again. This needs no library of ours.
threads_in_rounds_never_meet() {
    valgrind --tool=lackey --trace-mem=yes --trace-sched=yes --fair-sched=yes --log-file=t \
        "$traced" pairs 300
    simulate --input t
    same '3 17' "$(jq .parameters.processors out.json) $(jq .parameters.threads out.json)"
    local timed
    timed=$(values system read_misses write_misses | tr ' ' +)
    simulate --input t --order file --processors 3
    near "$(values system read_misses write_misses | tr ' ' +)" "$timed" 0.1
}

a_compressed_trace_leaves_the_programs_output_and_status_alone() {
    local status=0
    trace t.gz sh -c 'echo hello; exit 3' >out || status=$?
    same '3 hello' "$status $(<out)"
    gzip --test t.gz
    simulate --input t.gz
    holds '.notes == []' out.json
}

a_forked_child_has_a_trace_of_its_own() {
    trace t.%p "$traced" forked 1000
    simulate --input "$(grep -l 'pdes lock' t.*)"
    same '5 32' "$(jq .parameters.threads out.json) $(values system holds)"
    holds -n "$(values system power) < 1.3"
}

without_valgrind_the_library_only_passes_calls_on() {
    local name
    for name in tries recursion c11 readers two_tokens barriers own_barriers turns openmp; do
        timeout 60 env LD_PRELOAD="$PDES_BUILD/libpdes-trace.so" "$traced" $name 100
    done
}

a_mistaken_command_line_destroys_nothing() {
    echo precious >file
    fails 2 'file is there and is no trace' trace file true
    same precious "$(<file)"
    fails 2 'absent is no program' trace t absent
    fails 2 'give a FILE' trace true
}

if [[ -x $PDES_BUILD/pdes-trace ]] && command -v valgrind >/dev/null; then
    check the_programs_build
    check has_the_power serial 1000 1 1.3
    check_unless_sanitized has_the_power independent 5000 3.5 4.1
    check_unless_sanitized has_the_power latch 1000 1.5 1.7
    check has_the_power openmp 1000 2.1 2.4
    check_unless_sanitized threads_in_rounds_never_meet
    check without_valgrind_the_library_only_passes_calls_on
    check a_mistaken_command_line_destroys_nothing
    if [[ ${PDES_THOROUGH-} ]]; then
        for name in tries recursion c11 turns backing_off; do
            check has_the_power $name 3000 1 1.1
        done
        for name in two_tokens barriers own_barriers; do
            check has_the_power $name 3000 1.8 2.1
        done
        check has_the_power readers 5000 3.5 4.1
        check has_the_power brief_sections 5000 3.5 4.1
        check has_the_power pool 3000 1.9 3.1
        check a_forked_child_has_a_trace_of_its_own
        check a_compressed_trace_leaves_the_programs_output_and_status_alone
    fi
else
    check skip 'needs valgrind'
fi
finish
