#!/bin/bash
# What `pdes multiprocessor` computes. Cycle counts are worked out from the default latencies:
# think 4, hit 1, memory 8, transfer 4, invalidate 1, write-back 4, lock 4, retry 16.
# shellcheck source=test/multiprocessor/helpers.sh
source "${PDES_SOURCE:-.}/test/multiprocessor/helpers.sh"

a_miss_stalls_and_a_hit_does_not() {
    lines t '0 r 0' '0 w 3f'
    simulate --input t
    same '18 10 8 1 1 1 0' "$(values system cycles busy stall_memory reads writes read_misses write_misses)"
    near 10/18 "$(values cpu0 utilization)" 1e-12
}

the_bus_serves_in_order_of_arrival() {
    lines t '0 r 0' '1 r 40' '2 r 0'
    simulate --input t
    same '0 8 0 12' "$(values cpu0 stall_bus stall_memory stall_coherence idle)"
    same '8 8 0 4' "$(values cpu1 stall_bus stall_memory stall_coherence idle)"
    same '16 0 4 0' "$(values cpu2 stall_bus stall_memory stall_coherence idle)"
    same '0.8 3' "$(values bus utilization transactions)"
}

a_dirty_victim_is_written_first() {
    lines t '0 w 0' '0 r 40'
    simulate --input t --cache-size 64 --ways 1
    same '30 4 1' "$(values system cycles stall_writeback writebacks)"
}

# cpu1's write takes the bus from 13 to 17. cpu0 reads again at 13 + think.
a_copy_is_lost_when_the_transaction_ends() {
    lines t '0 r 0' '1 w 0' '0 r 0'
    simulate --input t
    same '2 1' "$(values cpu0 read_misses invalidations)"
    simulate --input t --transfer-cycles 5
    same '1 1' "$(values cpu0 read_misses invalidations)"
}

# cpu1 fails from 9 to 13, pauses until 29, holds at 33, and releases from 38 to 42.
a_held_lock_is_retried_on_the_bus() {
    lines t '0 hold 8' '1 hold 8' '0 release 8' '1 release 8'
    simulate --input t
    same '1 1 32' "$(values cpu1 holds retries stall_lock)"
    same '42 5' "$(values system cycles) $(values bus transactions)"
}

instructions_take_the_place_of_think_time() {
    lines t 'I  10,1' 'I  11,1' ' L 0,8' ' S 0,8' 'I  12,1'
    simulate --input t --instruction-cycles 100
    same '310 302' "$(values system cycles busy)"
}

a_reference_over_two_blocks_misses_once() {
    lines t ' M 3c,8'
    simulate --input t
    same '1 0 1 16' "$(values system reads writes read_misses stall_memory)"
}

# shellcheck disable=SC2016 # $cycles belongs to jq.
every_cycle_is_accounted_for() {
    simulate --references 2000 --critical 0.02 --locks 2 --timeline t.csv "$@"
    holds '.results | (.[] | select(.measure == "cycles").mean) as $cycles
        | map(select((.at | startswith("cpu")) and (.measure | test("^(busy|idle|stall_)"))))
        | group_by(.at) | length == 16 and all(map(.mean) | add == $cycles)' out.json
    local column=2 measure
    for measure in busy stall_bus stall_memory stall_coherence stall_writeback stall_lock; do
        column=$((column + 1))
        near "$(values system $measure)" "$(awk -F, -v column=$column \
            'NR > 1 { sum += ($2 - $1) * $column * 16 } END { printf "%f", sum }' t.csv)" 1e-4
    done
}

the_timeline_shows_when_the_stalls_were() {
    lines t '0 r 0' '1 r 40'
    simulate --input t --timeline t.csv --interval 10
    same 'start,end,utilization,stall_bus,stall_memory,stall_coherence,stall_writeback,stall_lock,idle,bus_utilization
0,10,0.5,0.25,0.25,0,0,0,0,0.5
10,20,0,0.15,0.5,0,0,0,0.35,1
20,21,0,0,0.5,0,0,0,0.5,1' "$(cat t.csv)"
}

file_order_agrees_with_plain_snooping_caches() {
    random_trace 7 3000 24 >t
    simulate --input t --order file --cache-size $((4 * $1 * 64)) --ways "$1"
    same "$(awk -v cpus=7 -v sets=4 -v ways="$1" -f "$PDES_SOURCE/test/multiprocessor/snooping.awk" t | sort)" \
        "$(jq -r '.results[] | select((.at | startswith("cpu")) and .mean > 0)
            | "\(.at) \(.measure) \(.mean)"' out.json | sort)"
}

# A processor that would touch every block, after the run has ended, makes all of them shared.
running_ahead_through_private_hits_changes_nothing() {
    random_trace 4 4000 16 >t
    awk 'BEGIN { for (i = 0; i < 2000; i++) print "9 r fffff" }' >>t
    awk '{ print } $1 != 9 { late = late "9 r " $3 "\n" } END { printf "%s", late }' t >u
    simulate --input t --until 10000 --cache-size 768 --ways 3
    mv out.json ahead.json
    simulate --input u --until 10000 --cache-size 768 --ways 3
    holds -s '.[0].results == .[1].results and .[0].run.events < .[1].run.events' ahead.json out.json
}

# A reference is busy for 5 cycles, and stalls for (1 - h)(8 + 4 md) = 1.
given_odds_give_the_utilization_of_theory() {
    simulate --processors 1 --critical 0 --mode "$1" --hit-ratio 0.9 --read-ratio 0.6 --dirty-ratio 0.5
    near 5/6 "$(values system utilization)" 0.01
    near 60000 "$(values system reads)" 0.01
}

odds_are_measured_on_private_blocks() {
    lines t '0 w 0' '0 r 0' '0 r 40' '0 r 40' '0 r 80' '1 r 80'
    simulate --input t --mode hybrid --cache-size 64 --ways 1
    same '0.5 0.75 0.25' "$(values system hit_ratio read_ratio dirty_ratio)"
}

hybrid_is_exact_when_every_block_is_shared() {
    random_trace 1 2000 64 >t
    local options=(--input t --processors 4 --cache-size 1024 --ways 2)
    simulate "${options[@]}"
    mv out.json exact.json
    simulate "${options[@]}" --mode hybrid
    holds -s 'map(.results | map(select(.measure | endswith("_ratio") | not))) | .[0] == .[1]' \
        exact.json out.json
}

hybrid_is_within_five_percent() {
    simulate "$@"
    local exact
    exact=$(values system utilization)
    simulate "$@" --mode hybrid
    near "$exact" "$(values system utilization)" 0.05
}

the_page_plots_the_stalls_over_time() {
    pdes multiprocessor --references 500 --format html >page.html
    grep -q 'aria-label="What the processors do over time"' page.html
    sed -n '/aria-label="What the processors/,/<\/svg>/p' page.html >plot
    grep -q '>stall_memory<' plot
}

one_answer_however_it_is_run() {
    local options=(multiprocessor --format json --processors 5 --references 300 --sharing 0.3
        --critical 0.05 --locks 2 --locality 0.8 --mode "$1") policy ranks=2
    pdes "${options[@]}" >alone.json
    for policy in met net hcl window auto; do
        pdes "${options[@]}" --policy $policy --virtual $ranks --shuffle $ranks >$policy.json
        ranks=$((ranks + 1))
    done
    holds -s 'length == 6 and (map({digest, results}) | unique | length == 1)' ./*.json
}

real_ranks_read_a_trace_alike() {
    random_trace 5 1000 32 | gzip >t.gz
    simulate --input t.gz --timeline alone.csv
    launch 3 "$PDES" multiprocessor --input t.gz --timeline ranks.csv --format json >ranks.json
    holds -s 'map({digest, results}) | .[0] == .[1]' out.json ranks.json
    cmp alone.csv ranks.csv
}

a_real_program_misses_as_in_cachegrind() {
    local program=(sort "$PDES_SOURCE/test/multiprocessor/snooping.awk")
    export LC_ALL=C
    valgrind --tool=lackey --trace-mem=yes --log-file=t "${program[@]}" >/dev/null
    valgrind --tool=cachegrind --cache-sim=yes --D1=8192,2,64 --cachegrind-out-file=c "${program[@]}" >/dev/null
    simulate --input t --cache-size 8192 --ways 2
    near "$(awk '/^summary:/ { print $6 + $9 }' c)" "$(values system read_misses write_misses | tr ' ' +)" 0.01
    hybrid_is_within_five_percent --input t --processors 16
}

check a_miss_stalls_and_a_hit_does_not
check the_bus_serves_in_order_of_arrival
check a_dirty_victim_is_written_first
check a_copy_is_lost_when_the_transaction_ends
check a_held_lock_is_retried_on_the_bus
check instructions_take_the_place_of_think_time
check a_reference_over_two_blocks_misses_once
check every_cycle_is_accounted_for --until 5000.5
check the_timeline_shows_when_the_stalls_were
check file_order_agrees_with_plain_snooping_caches 1
check file_order_agrees_with_plain_snooping_caches 3
check running_ahead_through_private_hits_changes_nothing
check given_odds_give_the_utilization_of_theory hybrid
check given_odds_give_the_utilization_of_theory probabilistic
check odds_are_measured_on_private_blocks
check hybrid_is_exact_when_every_block_is_shared
check hybrid_is_within_five_percent --references 30000
check hybrid_is_within_five_percent --references 30000 --sharing 0.3 --shared-blocks 128 --cache-size 4096
for mode in trace hybrid probabilistic; do
    check every_cycle_is_accounted_for --mode $mode
    check one_answer_however_it_is_run $mode
done
check the_page_plots_the_stalls_over_time
check real_ranks_read_a_trace_alike
if command -v valgrind >/dev/null; then
    check a_real_program_misses_as_in_cachegrind
else
    echo "ok $((++tap_count)) - a_real_program_misses_as_in_cachegrind # SKIP needs valgrind"
fi
finish
