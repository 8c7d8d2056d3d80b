#!/bin/bash
# `pdes wcid --program`, on the programs in programs/, built and traced here.
# shellcheck disable=SC2016 # The variables in single quotes are jq's.
# shellcheck source=test/wcid/common.sh
. "${PDES_SOURCE:-.}/test/wcid/common.sh"

if [[ $(uname -m) != x86_64 ]] || ! command -v valgrind >/dev/null; then
    echo '1..0 # SKIP needs valgrind on x86-64'
    exit 0
fi

sources=$PDES_SOURCE/test/wcid/programs
built=$tap_scratch/built
read -ra compiler <<<"$PDES_CC"

# make_traced NAME SOURCE [FLAG...]. Not every valgrind reads every compiler's DWARF 5.
make_traced() {
    "${compiler[@]}" -O2 -gdwarf-4 -o "$built/$1" "$sources/$2" "${@:3}"
    env -i "$(command -v valgrind)" --tool=lackey --trace-mem=yes --log-file="$built/$1.trace" \
        "$built/$1"
}

the_programs_are_built_and_traced() {
    mkdir "$built"
    make_traced pie kernels.c -pie -fPIE
    make_traced static kernels.c -static -no-pie
    make_traced fixed kernels.c -no-pie -O1
    make_traced calls calls.s -nostdlib -static-pie
    make_traced names names.cc -static-pie -fPIE -fno-exceptions
}

# analyse PROGRAM [OPTION...]
analyse() {
    wcid --input "$built/$1.trace" --program "$built/$1" "${@:2}"
}

# measure NAME PROGRAM FUNCTION [OPTION...]
measure() {
    analyse "$2" --function "$3" "${@:4}" | system "$1" -
}

# line_of FILE COMMENT
line_of() {
    echo "$1:$(grep -n "$2" "$sources/$1" | cut -d: -f1)"
}

a_run_lasts_from_the_call_to_its_return() {
    same 15 "$(measure instructions calls recurse)"
    same 5 "$(measure instructions calls hand_over)"
    same 3 "$(measure instructions calls take_over)"
    same 3 "$(measure instructions calls throw)"
    same 2 "$(measure instructions calls request)"
    same 3 "$(measure instructions calls handler)"
    same 27 "$(measure instructions calls signal_self)"
    analyse calls --function quit >report
    same 3 "$(system instructions report)"
    holds '.notes[0] | test("quit does not return")' report
}

all_calls_count_unless_one_is_chosen() {
    analyse calls --function count_down >report
    same 18 "$(system instructions report)"
    holds '.notes[0] | test("The 2 calls of count_down")' report
    same 7 "$(measure instructions calls count_down --call 1)"
    analyse calls --function count_down --call 2 >report
    same 11 "$(system instructions report)"
    holds '.notes[0] | test("Call 2 starts with empty caches")' report
    same 4 "$(measure instructions calls count_down --call 2 --skip 7)"
    same 9 "$(measure instructions calls count_down --instructions 9)"
    fails 2 '--call 3 is past the last call of count_down, which is 2' \
        analyse calls --function count_down --call 3
    fails 2 'past the last call of recurse, which is 1' analyse calls --function recurse --call 2
}

# Another thread runs two instructions in the middle of a call.
other_threads_are_left_out() {
    local entry
    entry=$(analyse calls --function recurse --to 1 | jq -r '.results[-1].class | split(" ")[0][2:]')
    awk -v entry="$entry," 'function turn(n) { print "--1--   SCHED[" n "]:  acquired lock (x)" }
        { print }
        /^I/ && !done && index($2, entry) { done = 1; turn(2); print "I  5000000,1\nI  5000001,1"; turn(1) }
        ' "$built/calls.trace" >trace
    same 15 "$(wcid --input trace --program "$built/calls" --function recurse | system instructions -)"
    grep -v SCHED trace >plain
    same 17 "$(wcid --input plain --program "$built/calls" --function recurse | system instructions -)"
}

# The block is fetched in cycle 140, so the chain starts in 142. It has a move, a multiplication, a
# division, a conversion, an addition and a root. The return, which is left out, would load.
a_chain_takes_the_sum_of_its_latencies() {
    same $((142 + 1 + 3 + 20 + 2 * 4 + 12 + 1)) "$(measure cycles calls arithmetic --instructions 7)"
    same $((142 + 1 + 10 + 100 + 2 * 1000 + 10000 + 1)) "$(measure cycles calls arithmetic \
        --instructions 7 --multiply-latency 10 --divide-latency 100 --float-latency 1000 \
        --float-divide-latency 10000)"
}

# between LOW HIGH VALUE
between() {
    holds ". >= $1 and . <= $2" <<<"$3"
}

# An interrupt after the first round makes 256 blocks miss again, for 110 cycles each. A few pages,
# the code and the stack add less than 3%.
misses_that_need_each_other_add_up() {
    between $((256 * 110)) $((264 * 110)) "$(measure worst_delay "$@")"
}

independent_misses_overlap_four_at_a_time() {
    between $((56 * 110)) $((70 * 110)) "$(measure worst_delay pie scan)"
}

misses_in_a_library_never_overlap() {
    analyse pie --function scan_in_a_library >report
    between $((256 * 110)) $((280 * 110)) "$(system worst_delay report)"
    holds '.notes[0] | test("lie outside .*pie .*Link with -static")' report
    analyse static --function scan_in_a_library >report
    between 0 $((200 * 110)) "$(system worst_delay report)"
    holds '.notes | map(test("decoded")) | any | not' report
}

# differential_equals_naive PROGRAM KERNEL [OPTION...]
differential_equals_naive() {
    local method
    for method in differential naive; do
        analyse "$1" --function "$2" --instructions 2000 --method "$method" --profile "$method.csv" \
            "${@:3}" >"$method.json"
    done
    (($(wc -l <naive.csv) > 500))
    cmp differential.csv naive.csv
}

points_are_named_by_function_and_line() {
    analyse "$1" --function chase --top 1000 --profile profile.csv >report
    local line
    line=$(line_of kernels.c 'the chase')
    holds --arg line "$line" '[.results[].class | strings
        | select(test("^0x[0-9a-f]+ in chase at " + $line + "$"))] | length > 100' report
    same 'point,address,delay,function,line' "$(head -1 profile.csv)"
    same 512 "$(grep -c ",\"chase\",\"$line\"$" profile.csv)"
    holds '.notes == []' report
}

a_point_in_a_library_is_named_by_the_call() {
    analyse pie --function library_sort --top 1000 >report
    holds --arg line "$(line_of kernels.c 'qsort(')" '[.results[].class | strings
        | endswith(" in a library, after a call in library_sort at " + $line)] | any' report
}

a_worst_point_outside_the_program_gets_a_note() {
    local note='.notes | map(test("worst point lies outside")) | any'
    wcid --input "$built/pie.trace" --from 30000 --to 30100 | holds "$note"
    analyse pie --from 30000 --to 30100 | holds "$note"
    analyse static --to 100 | holds '.notes | map(test("start-up, before main")) | any'
    analyse static --from 60000 --to 60100 | holds '.notes | map(test("start-up")) | any | not'
    wcid --input "$built/calls.trace" | holds "$note | not"
    analyse calls | holds "$note | not"
}

cplusplus_names_are_read_and_written() {
    analyse names --function shapes::Polygon::perimeter --profile profile.csv >report
    grep -F "\"shapes::Polygon<int, 4>::perimeter() const\",\"$(line_of names.cc 'the perimeter')\"" \
        profile.csv
    analyse names --function 'area(int,int)' >report
    holds '.notes == [] and (.results[-1].class | contains(" in shapes::area(int, int) at "))' report
    same "$(jq .results report)" "$(analyse names --function _ZN6shapes4areaEii | jq .results)"
    analyse names --function area | holds '.notes[0] | test("area names several functions")'
}

without_binutils_functions_are_still_named() {
    local bare=(env PATH=/nonexistent "$PDES" wcid --format json)
    "${bare[@]}" --input "$built/static.trace" --program "$built/static" --function chase >report
    holds '(.results[-1].class | endswith(" in chase")) and (.notes[0] | test("addr2line"))' report
    fails 2 'needs c\+\+filt' "${bare[@]}" --input "$built/names.trace" --program "$built/names" \
        --function area
}

what_strip_removes_is_named_and_changes_no_delay() {
    local run=(wcid --input "$built/static.trace" --instructions 3000) values='[.results[].mean]'
    strip -o stripped "$built/static"
    "${run[@]}" --program stripped >report
    holds '.notes | length == 1 and (.[0] | test("stripped is stripped"))' report
    same "$("${run[@]}" --program "$built/static" | jq "$values")" "$(jq "$values" report)"
    fails 2 'stripped is stripped, so --function cannot find main' \
        "${run[@]}" --program stripped --function main
    strip --strip-debug -o plain "$built/static"
    "${run[@]}" --program plain --function chase >report
    holds '(.results[-1].class | endswith(" in chase")) and (.notes[0] | test("without -g"))' report
}

a_program_that_does_not_match_is_refused() {
    local trace program
    for trace in pie static fixed; do
        for program in pie static fixed names; do
            [[ $trace == "$program" ]] ||
                refuses "$program does not match the trace" --input "$built/$trace.trace" \
                    --program "$built/$program" --function main
        done
    done
    # The same layout, but for one instruction.
    sed 's/^        nop$/        mov %eax, %eax/; s/jmp     take_over/nop/' "$sources/calls.s" >edited.s
    "${compiler[@]}" -nostdlib -static-pie -o edited edited.s
    refuses 'at 0x[0-9a-f]+ it has an instruction of size 2, and .*calls.trace:[0-9]+ has one of size 1' \
        --input "$built/calls.trace" --program edited
}

# patched OFFSET BYTES: a copy of an executable, in the file `program`.
patched() {
    cp "$built/pie" program
    printf '%b' "$2" | dd of=program bs=1 seek="$1" conv=notrunc status=none
}

a_bad_executable_is_refused_with_its_cause() {
    local run=(--input "$built/calls.trace" --program program) size
    refuses 'program: No such file' "${run[@]}"
    : >program
    refuses 'program: the file is empty' "${run[@]}"
    for size in 30 100 5000 -1; do
        head -c "$size" "$built/pie" >program
        refuses 'program: the executable is cut off' "${run[@]}"
    done
    patched 18 '\267'
    refuses 'is for Arm' "${run[@]}"
    patched 18 '\363'
    refuses 'is for another processor' "${run[@]}"
    patched 4 '\1'
    refuses 'is a 32-bit one' "${run[@]}"
    patched 54 '\1'
    refuses 'is damaged' "${run[@]}"
    patched 0 MZ
    refuses 'is a Windows program' "${run[@]}"
    patched 0 '#!'
    refuses 'is a script' "${run[@]}"
    cp "$built/calls.trace" program
    refuses 'looks like a trace' "${run[@]}"
    objcopy --only-keep-debug "$built/pie" program
    refuses 'holds no code' "${run[@]}"
    "${compiler[@]}" -c -o program "$sources/calls.s"
    refuses 'is an object file' "${run[@]}"
    sed /globl/d "$sources/calls.s" >library.s
    "${compiler[@]}" -shared -nostdlib -Wl,-e,0 -o program library.s
    refuses 'is a shared library' "${run[@]}"
    refuses 'Is a directory' --input "$built/calls.trace" --program .
}

a_function_that_is_missing_or_never_runs_is_refused() {
    fails 2 'has no function nothing; if it was inlined' analyse calls --function nothing
    fails 2 'did you mean count_down' analyse calls --function Count
    fails 2 'no call of unused' analyse calls --function unused
}

the_executable_is_an_input() {
    mkdir one other
    cp "$built/calls" one/program
    fails 2 'is an input' wcid --input "$built/calls.trace" --program one/program --profile one/program
    local run=("$PDES" wcid --format json --input "$built/calls.trace" --program program)
    cp one/program other
    same "$(analyse calls | jq .results)" \
        "$(launch 1 --wdir one "${run[@]}" : -np 1 --wdir other "${run[@]}" | jq .results)"
    echo >>other/program
    fails 2 'program.* differ' launch 1 --wdir one "${run[@]}" : -np 1 --wdir other "${run[@]}"
}

# WORK, in microseconds an event, makes the runs that are killed last long enough.
# a_killed_run_goes_on_from_its_checkpoint WORK OPTION...
a_killed_run_goes_on_from_its_checkpoint() {
    cp "$built/static" program
    local run=("$PDES" wcid --input "$built/static.trace" --program program --format json "${@:2}")
    local ranks before kept='del(.run) + (.run | {events, intervals_per_thread, substates_per_access})'
    "${run[@]}" --profile profile.csv | jq "$kept" >unbroken
    mv profile.csv unbroken.csv
    run+=(--profile profile.csv --checkpoint saved)
    for ranks in 1 2; do
        before=$(save_id saved)
        begin "$ranks" "${run[@]}" --checkpoint-every 0.01 --work "$1"
        await has_other_save saved "$before"
        sleep "0.0$((RANDOM % 10))"
        kill -KILL "${pids[@]}"
        await_end
        [[ ! -e profile.csv ]]
    done
    echo >>program
    fails 2 'program' "${run[@]}"
    cp "$built/static" program
    launch 3 "${run[@]}" >resumed
    jq "$kept" resumed | diff unbroken -
    cmp unbroken.csv profile.csv
    holds '.run.resumed_at > 0 and .complete' resumed
}

an_early_report_covers_the_points_that_are_known() {
    local run=(wcid --input "$built/static.trace" --ranges 200) status=0 known
    "${run[@]}" --work 2000 --time-limit 0.5 --profile profile.csv >early || status=$?
    same 1 $status
    [[ ! -e profile.csv ]]
    known=$(jq -r '.notes[] | capture("delays of (?<count>[0-9]+) of").count' early)
    ((known > 0)) || skip 'the machine is too busy'
    same "$("${run[@]}" --to "$known" | jq .results)" "$(jq .results early)"
}

check the_programs_are_built_and_traced
check a_run_lasts_from_the_call_to_its_return
check all_calls_count_unless_one_is_chosen
check other_threads_are_left_out
check a_chain_takes_the_sum_of_its_latencies
for kernel in chase chase_and_sum chase_through_memory; do
    check misses_that_need_each_other_add_up static "$kernel"
done
check independent_misses_overlap_four_at_a_time
check misses_in_a_library_never_overlap
for kernel in insertion_sort binary_search matrix_product filter checksum histogram \
    common_divisors queens interpreter library_sort; do
    check differential_equals_naive static "$kernel"
    [[ ! $PDES_THOROUGH ]] || check differential_equals_naive fixed "$kernel" "${tiny[@]}"
done
check differential_equals_naive pie library_sort "${tiny[@]}"
check differential_equals_naive static matrix_product --l2-size 0 --itlb-entries 0 \
    --dtlb-entries 0 --btb-entries 0
for program in pie static fixed; do
    check points_are_named_by_function_and_line "$program"
done
check a_point_in_a_library_is_named_by_the_call
check a_worst_point_outside_the_program_gets_a_note
check cplusplus_names_are_read_and_written
check without_binutils_functions_are_still_named
check what_strip_removes_is_named_and_changes_no_delay
check a_program_that_does_not_match_is_refused
check a_bad_executable_is_refused_with_its_cause
check a_function_that_is_missing_or_never_runs_is_refused
check the_executable_is_an_input
check a_killed_run_goes_on_from_its_checkpoint 30000 --ranges 3 --window 64
[[ ! $PDES_THOROUGH ]] ||
    check a_killed_run_goes_on_from_its_checkpoint 5000 --method naive --from 20000 --to 20400
check_unless_sanitized an_early_report_covers_the_points_that_are_known
finish
