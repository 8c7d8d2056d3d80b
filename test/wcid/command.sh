#!/bin/bash
# `pdes wcid` from end to end. Each file in traces/ holds 20,000 instructions from the middle of a
# lackey trace of that program (x86-64), run on the text of some licences.
# shellcheck source=test/wcid/common.sh
. "${PDES_SOURCE:-.}/test/wcid/common.sh"

traces=$PDES_SOURCE/test/wcid/traces
sort_trace=$traces/sort.trace.gz

three_instructions() {
    printf '%s\n' 'I  00001000,4' 'I  00001004,4' ' L 00008000,8' 'I  00001008,4'
}

# All three are fetched in cycle 140. The first commits in 143; the load executes from 142 for
# 2 + 140 cycles and commits in 284, with the third: 285 cycles. After point 1 the other two take
# 285 again, and after point 2 the last takes 144.
the_delays_of_a_small_trace_are_those_worked_out() {
    three_instructions >trace
    wcid --input trace --profile profile.csv >report
    same $'point,address,delay\n1,0x1000,144\n2,0x1004,144\n3,0x1008,0' "$(cat profile.csv)"
    same '3 285 144 1 96' "$(jq -r '[.results[] | select(.at == "system").mean] | join(" ")' report)"
}

# moves OPTION VALUE CYCLES: the same trace takes that many cycles.
moves() {
    same "$3" "$(wcid --input trace "--$1" "$2" | system cycles -)"
}

latencies_and_sizes_reach_the_processor() {
    three_instructions >trace
    moves l1-latency 3 286
    moves l2-latency 12 289
    moves memory-latency 0 85
    moves tlb-latency 20 265
    moves width 1 287  # the load is fetched a cycle later, and the third commits alone
    moves window 1 289 # each issues when the one before commits: in 141, 143 and 286
    moves block-size 4 505 # blocks arrive in 140, 250 and 360; the load needs two, from 252
}

# A TLB miss costs the first fetch and the load 30 cycles each, and level 2 costs them 10.
parts_can_be_left_out() {
    three_instructions >trace
    moves itlb-entries 0 255
    moves dtlb-entries 0 255
    moves l2-size 0 265
    # An instruction jumps to itself 9 times, from cycle 140. The next fetch comes 8 cycles after a
    # misprediction, and else 1. With a target buffer, only the first two are mispredicted.
    for _ in {1..10}; do echo 'I  00001000,4'; done >trace
    moves btb-entries 4 $((140 + 2 * 8 + 7 + 4))
    moves btb-entries 0 $((140 + 9 * 8 + 4))
}

the_share_is_the_delay_over_the_cycles() {
    three_instructions | wcid --input - --share >report
    holds '. == 144 / 285' <<<"$(system worst_share report)"
    holds '. == 96 / 285' <<<"$(system mean_share report)"
}

extended_din_is_read_as_the_same_program() {
    printf '%s\n' 'i 1000 4' 'i 1004 4' 'r 8000 8' 'i 1008 4' >din
    printf '%s\n' 'i 4096 4' 'i 4100 4' 'r 32768 8' 'i 4104 4' >decimal
    three_instructions | wcid --input - | jq .results >expected
    wcid --input din --trace-format din | jq .results | diff expected -
    wcid --input decimal --trace-radix 10 | jq .results | diff expected -
    wcid --input decimal | holds '.notes[0] | test("--trace-radix")'
    refuses 'din:1: ' --input din --trace-format lackey
}

every_table_size_matters() {
    local usual option
    usual=$(wcid --input "$traces/perl.trace.gz" --to 1 | system cycles -)
    for option in fetch-queue=1 misses=1 l1i-size=256 l1d-size=256 l1i-ways=1 l1d-ways=1 \
        page-size=256 itlb-entries=4 itlb-ways=1 dtlb-entries=4 dtlb-ways=1 predictor-entries=1 \
        btb-entries=4 btb-ways=1 branch-penalty=9 l2-size=512; do
        echo "$option"
        (($(wcid --input "$traces/perl.trace.gz" --to 1 "--$option" | system cycles -) != usual))
    done
}

# differential_equals_naive PROGRAM [OPTION...]
differential_equals_naive() {
    local trace=$traces/$1.trace.gz method
    shift
    for method in differential naive; do
        wcid --input "$trace" --method "$method" --profile "$method.csv" "$@" >"$method.json"
    done
    same 20000 "$(system instructions naive.json)"
    cmp differential.csv naive.csv
    same "$(jq .results naive.json)" "$(jq .results differential.json)"
    holds '.run.intervals_per_thread > 100 and .run.substates_per_access == 1' naive.json
    holds '.run | .intervals_per_thread < 30 and .substates_per_access > 1' differential.json
}

tiny_tables_give_the_naive_answer_on_a_real_program() {
    differential_equals_naive perl --from 17000 "${tiny[@]}"
}

results_summarise_the_profile() {
    wcid --input "$sort_trace" --top 25 --profile profile.csv >report
    tail -n +2 profile.csv | sort -t, -k3,3nr -k1,1n >ranked
    same "$(head -25 ranked)" \
        "$(jq -r '.results[] | select(.class) | "\(.at[5:]),\(.class),\(.mean)"' report)"
    same "$(head -1 ranked | cut -d, -f1,3)" \
        "$(system worst_point report),$(system worst_delay report)"
    holds ". == $(awk -F, '{ sum += $3 } END { printf "%.0f / %d", sum, NR }' ranked)" \
        <<<"$(system mean_delay report)"
    same "$(gzip -dc "$sort_trace" | sed -n 's/^I  0*\(.*\),.*/0x\1/p')" \
        "$(tail -n +2 profile.csv | cut -d, -f2)"
}

the_answer_is_the_same_on_any_ranks() {
    local run=(wcid --format json --input "$sort_trace" --profile other.csv) expected ranks way
    expected=$(wcid --input "$sort_trace" --profile one.csv | jq '[.digest, .results]')
    for ranks in 2 3; do
        same "$expected" "$(launch "$ranks" "$PDES" "${run[@]}" | jq '[.digest, .results]')"
        cmp one.csv other.csv
    done
    for way in '--virtual 5 --policy met' '--virtual 8 --shuffle 1' '--virtual 9 --policy window'; do
        # shellcheck disable=SC2086
        same "$expected" "$(pdes "${run[@]}" $way | jq '[.digest, .results]')"
        cmp one.csv other.csv
    done
}

the_answer_is_the_same_for_any_ranges() {
    local expected ranges
    expected=$(wcid --input "$sort_trace" --ranges 1 --profile one.csv | jq .results)
    for ranges in 7 64; do
        same "$expected" \
            "$(wcid --input "$sort_trace" --ranges $ranges --profile other.csv | jq .results)"
        cmp one.csv other.csv
    done
}

# A shuffled schedule moves the ranges between any two of their events.
# a_range_can_move_at_any_time OPTION...
a_range_can_move_at_any_time() {
    local seed kept='[.digest, .results, .run.intervals_per_thread, .run.substates_per_access]'
    local run=(wcid --input "$traces/gzip.trace.gz" --ranges 2 "$@")
    "${run[@]}" --profile one.csv | jq "$kept" >expected
    for seed in 1 2; do
        "${run[@]}" --virtual 2 --shuffle $seed --profile other.csv >report
        jq "$kept" report | diff expected -
        cmp one.csv other.csv
    done
    holds '.run.events > 8' report
}

# Over 2^20 instructions, so that the ranges run side by side.
a_long_run_goes_on_after_kills() {
    awk 'BEGIN { for (i = 0; i < 1050000; i++) { printf "I  %x,4\n", 4096 + i % 23 * 4
        if (i % 5 == 0) printf " L %x,8\n", 65536 + i * 56 % 300000 } }' >trace
    local run=("$PDES" wcid --input trace --from 1000000 --format json) ranks before
    "${run[@]}" | jq 'del(.run)' >unbroken
    for ranks in 1 ${PDES_THOROUGH:+2}; do
        before=$(save_id saved)
        begin "$ranks" "${run[@]}" --checkpoint saved --checkpoint-every 0.01 --work 50000
        await has_other_save saved "$before"
        kill -KILL "${pids[@]}"
        await_end
    done
    launch 3 "${run[@]}" --checkpoint saved >resumed
    jq 'del(.run)' resumed | diff unbroken -
    holds '.run.resumed_at | . > 0 and . < 1' resumed
}

the_page_plots_the_delays() {
    command -v gnuplot >/dev/null || skip 'no gnuplot'
    pdes wcid --input "$sort_trace" --format html >page
    grep -q '<svg [^>]*aria-label="The delay at each point"' page
    grep -q 'cut into 400 stretches' page
    # The plot does not depend on the ranges.
    pdes wcid --input "$sort_trace" --ranges 7 --format html >other
    same "$(sed -n '/<svg/,/<.svg>/p' page)" "$(sed -n '/<svg/,/<.svg>/p' other)"
}

from_and_to_choose_points_of_the_same_program() {
    wcid --input "$sort_trace" --profile all.csv >report
    local span
    for span in 1,1 777,4321 19998,20000 20000,20000; do
        wcid --input "$sort_trace" --from "${span%,*}" --to "${span#*,}" --profile part.csv >part
        same "$(tail -n +2 all.csv | sed -n "${span}p")" "$(tail -n +2 part.csv)"
        same "$(system cycles report)" "$(system cycles part)"
    done
}

skip_and_instructions_cut_out_a_program() {
    gzip -dc "$sort_trace" | awk '/^I/ { count++ } count > 500 && count <= 2500' >part
    same "$(wcid --input - <part | jq .results)" \
        "$(wcid --input "$sort_trace" --skip 500 --instructions 2000 | jq .results)"
}

a_fresh_valgrind_trace_is_read_whole() {
    valgrind --tool=lackey --trace-mem=yes --log-file=trace true
    wcid --input trace --to 1000 >report
    same "$(sed -n 's/.*guest instrs: *//p' trace | tr -d ,)" "$(system instructions report)"
    holds '.notes | length == 1 and (.[0] | test("outside the program"))' report
    head -n 3000 trace >beginning
    wcid --input beginning | holds '.notes[0] | test("beginning is cut off")'
}

a_bad_trace_is_refused_with_its_cause() {
    refuses 'needs --input'
    refuses 'trace: No such file' --input trace
    : >trace
    refuses 'trace: the trace is empty' --input trace
    three_instructions | head -c 20 >trace
    refuses 'trace:2: .*cut off' --input trace
    head -c 5000 "$sort_trace" >trace
    refuses 'gzip file is cut off' --input trace
    echo '2 1000' >trace
    refuses 'is a Dinero din trace' --input trace
    echo '0 r 1000' >trace
    refuses 'is a multiprocessor trace' --input trace
    echo '0x400100: R 0x7ffc1000' >trace
    refuses 'is a Pin trace' --input trace
    three_instructions | grep -v I >trace
    refuses 'has no instructions' --input trace
    echo 'I  1000,256' >trace
    refuses 'trace:1: an instruction is longer' --input trace
    printf '%s\n' 'I  1000,4' ' L 0,65535' ' L 0,8' >trace
    refuses 'trace:3: one instruction uses more than' --input trace --block-size 4
    refuses 'is a program' --input "$PDES"
}

bad_options_are_refused_by_name() {
    three_instructions >trace
    refuses '--from 3 is after --to 2' --input trace --from 3 --to 2
    refuses '--from 4 is past the end.* 3 instructions' --input trace --from 4
    refuses '--to 4 is past the end' --input trace --to 4
    refuses '--skip 3 leaves nothing' --input trace --skip 3
    refuses '--function needs --program' --input trace --function main
    refuses '--call needs --function' --input trace --call 1
    refuses '--float-latency needs --program' --input trace --float-latency 2
    refuses 'no --until' --input trace --until 5
    refuses '--l1d-size 1000, --l1d-ways 4' --input trace --l1d-size 1000
    refuses '--btb-entries 12 must be' --input trace --btb-entries 12
    refuses '--predictor-entries must be a power of two' --input trace --predictor-entries 3
    refuses '--page-size 32 must be at least' --input trace --page-size 32
}

a_failure_leaves_files_as_they_were() {
    three_instructions >trace
    echo old >profile.csv
    refuses 'past the end' --input trace --to 9 --profile profile.csv
    same old "$(cat profile.csv)"
    refuses 'is an input' --input trace --profile trace
    same "$(three_instructions)" "$(cat trace)"
}

check the_delays_of_a_small_trace_are_those_worked_out
check latencies_and_sizes_reach_the_processor
check parts_can_be_left_out
check the_share_is_the_delay_over_the_cycles
check extended_din_is_read_as_the_same_program
check every_table_size_matters
check differential_equals_naive gzip
check_unless_sanitized differential_equals_naive sort
check_unless_sanitized differential_equals_naive perl
check tiny_tables_give_the_naive_answer_on_a_real_program
check results_summarise_the_profile
check the_answer_is_the_same_on_any_ranks
check the_answer_is_the_same_for_any_ranges
check a_range_can_move_at_any_time --l2-size 4K
check a_range_can_move_at_any_time --method naive --to 100
check_unless_sanitized a_long_run_goes_on_after_kills
check the_page_plots_the_delays
check from_and_to_choose_points_of_the_same_program
check skip_and_instructions_cut_out_a_program
if command -v valgrind >/dev/null; then
    check a_fresh_valgrind_trace_is_read_whole
else
    echo "ok $((++tap_count)) - a_fresh_valgrind_trace_is_read_whole # SKIP no valgrind"
fi
check a_bad_trace_is_refused_with_its_cause
check bad_options_are_refused_by_name
check a_failure_leaves_files_as_they_were
finish
