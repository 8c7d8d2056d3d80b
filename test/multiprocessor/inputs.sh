#!/bin/bash
# How `pdes multiprocessor` takes its files and options, and what it says of bad ones.
# shellcheck source=test/multiprocessor/helpers.sh
source "${PDES_SOURCE:-.}/test/multiprocessor/helpers.sh"

processors() {
    jq -r '[.results[] | select(.measure == "reads" and .at != "system") | "\(.at):\(.mean)"]
        | join(" ")' out.json
}

one_file_or_one_each_or_a_pipe_give_the_same() {
    random_trace 3 6000 64 >all
    awk '{ print > "part" $1; printf "%d %s\r\n", $2 == "w", toupper($3) > "din" $1 }' all
    simulate --input all
    mv out.json all.json
    simulate --input part2 --input part0 --input part1
    mv out.json parts.json
    gzip <all | simulate --input -
    mv out.json pipe.json
    simulate --input din0 --input din1 --input din2
    holds -s 'length == 4 and (map({digest, results}) | unique | length == 1)' ./*.json
}

# Three look-ups of one cycle each, and twice 0x3e8 cycles of computing.
a_cs4223_trace_computes_between_its_references() {
    lines t '0 0x1000' '2 0x3e8' '1 0x2000' '2 0x3e8' '0 0x1000'
    simulate --input t
    same 2003 "$(values system busy)"
    holds '.notes[0] | test("^t is read as cs4223")' out.json
    simulate --input t --trace-format din
    same 9 "$(values system busy)"
    holds '.notes == []' out.json
}

decimal_addresses_get_a_note_and_an_option() {
    printf 'R %d\n' {4096..4152..8} >t
    simulate --input t
    holds '.notes[0] | test("give --trace-radix 10")' out.json
    simulate --input t --trace-radix 10
    same '8 1' "$(values system reads read_misses)"
}

processors_keep_their_numbers_unless_they_clash() {
    lines t '7 r 0' '1 r 0' '7 r 0'
    simulate --input t
    same 'cpu1:1 cpu7:2' "$(processors)"
    simulate --input t --order file
    same 'cpu1:1 cpu7:2' "$(processors)"
    simulate --input t --input t
    same 'cpu0:1 cpu1:2 cpu2:1 cpu3:2' "$(processors)"
    simulate --input t --processors 4
    same 'cpu0:1 cpu1:2 cpu2:1 cpu3:2' "$(processors)"
}

threads_share_memory_but_lackey_files_do_not() {
    lines t ' S 0,8' '--1--   SCHED[2]:  acquired lock (x)' ' S 0,8'
    simulate --input t --mode "$1"
    same 1 "$(values system invalidations)"
    simulate --input t --input t --processors 8 --mode "$1"
    same 4 "$(values system invalidations)"
    simulate --input t --input t --processors 8 --mode "$1" --addresses shared
    same 7 "$(values system invalidations)"
}

separate_copies_have_their_own_locks() {
    lines t '0 hold 8'
    simulate --input t --processors 2 --addresses separate
    same '2 0' "$(values system holds retries)"
}

several_files_take_turns_and_wait_for_locks() {
    lines t '0 hold 8' '0 w 40' '0 release 8'
    simulate --input t --input t --order file
    same '2 2 1' "$(values system holds retries invalidations)"
}

# The second processor's lines all come after the first's.
memory_does_not_grow_with_the_trace() {
    local length
    for length in 20000 600000; do
        awk -v lines=$length 'BEGIN {
            for (i = 0; i < 2 * lines; i++) printf "%d w %x\n", (i >= lines), i % 1000 * 64 }' |
            ASAN_OPTIONS=quarantine_size_mb=0 simulate --input -
        mv out.json $length.json
    done
    holds -s 'map(.run.per_rank[0].peak_rss_kib) | .[1] - .[0] < 1024' 20000.json 600000.json
}

# refuses PATTERN 'LINE;LINE...' [OPTION...]
refuses() {
    tr ';' '\n' <<<"$2" >t
    fails 2 "$1" pdes multiprocessor --input t "${@:3}"
}

reports_a_cut_off_gzip_file() {
    random_trace 2 2000 64 | gzip >whole.gz
    head -c 1000 whole.gz >t.gz
    fails 2 't.gz: the gzip file is cut off' pdes multiprocessor --input t.gz
}

reports_a_long_circle_of_waiters_briefly() {
    awk 'BEGIN { for (i = 0; i < 100; i++) printf "%d hold %x\n%d hold %x\n", i, i, i, (i + 1) % 100 }' >t
    fails 2 'deadlock: .*and so on in a circle$' pdes multiprocessor --input t
}

reports_a_deadlock_once_on_real_ranks() {
    lines t '0 hold a' '1 hold b' '0 hold b' '1 hold a'
    fails 2 't:4: deadlock' launch 2 "$PDES" multiprocessor --input t
}

leaves_no_temporary_file_and_names_a_bad_folder() {
    lines t '0 r 0'
    mkdir scratch
    TMPDIR=scratch simulate --input t
    rmdir scratch
    TMPDIR=scratch fails 1 'temporary file in scratch: No such file' pdes multiprocessor --input t
}

a_long_run_can_be_stopped() {
    fails 1 'time limit' pdes multiprocessor --references 1000000000000 --time-limit 0.05 "$@"
}

check one_file_or_one_each_or_a_pipe_give_the_same
check a_cs4223_trace_computes_between_its_references
check decimal_addresses_get_a_note_and_an_option
check processors_keep_their_numbers_unless_they_clash
check threads_share_memory_but_lackey_files_do_not trace
check threads_share_memory_but_lackey_files_do_not hybrid
check separate_copies_have_their_own_locks
check several_files_take_turns_and_wait_for_locks
check memory_does_not_grow_with_the_trace
check refuses 't:3: the address is not hexadecimal: "0 r xyz"' '0 r 0;;0 r xyz'
check refuses 'absent: No such file' '0 r 0' --input absent
check refuses "t:1: a lock's address must be below" '0 hold ffffffffffffffff'
for option in --mode=trace --mode=hybrid --order=file; do
    check refuses 't:2: release without a hold: cpu0 does not hold lock 0x8$' '0 r 0;0 release 8' $option
    check refuses 't:2: .*cpu1 does not hold lock 0x8, held by cpu0' '0 hold 8;1 release 8' $option
    check refuses 't:2: deadlock: cpu3 waits for lock 0x8, held by cpu3$' '3 hold 8;3 hold 8' $option
done
check refuses 't:4: deadlock: cpu1 waits for lock 0xa, held by cpu0, which waits for lock 0xb, held by cpu1$' \
    '0 hold a;1 hold b;0 hold b;1 hold a'
check refuses 't:2: deadlock: .*held by cpu0, which has ended without releasing it' '0 hold 8;1 hold 8'
check refuses 't:2: cpu1 takes lock 0x8, held by cpu0; under --order file' '0 hold 8;1 hold 8;0 release 8' --order file
check refuses 'no multiple of the 2 processors' '0 r 0;1 r 0' --processors 3
check refuses 'cannot take turns, since a hold spins' '0 hold 8;1 r 0' --processors 1
check refuses 'separate address spaces end at 2.48' ' L 1000000000000,1' --processors 2
check refuses 'no cache has --cache-size 1000,' '0 r 0' --cache-size 1000
check refuses 'hit-ratio' '0 r 0' --mode hybrid --hit-ratio 1.5
check refuses 'hit-ratio needs --mode hybrid' '0 r 0' --hit-ratio 0.5
check refuses 'sharing shapes the synthetic workload' '0 r 0' --sharing 0.5
check refuses 'order file needs --mode trace' '0 r 0' --order file --mode hybrid
check refuses 'order file has no time' '0 r 0' --order file --until 5
check refuses 'interval needs --timeline' '0 r 0' --interval 5
check reports_a_cut_off_gzip_file
check reports_a_long_circle_of_waiters_briefly
check reports_a_deadlock_once_on_real_ranks
check leaves_no_temporary_file_and_names_a_bad_folder
check a_long_run_can_be_stopped --processors 1 --private-blocks 1 --sharing 0 --critical 0
check a_long_run_can_be_stopped --mode hybrid
check a_long_run_can_be_stopped --order file
finish
