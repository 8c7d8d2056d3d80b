#!/bin/bash
# Threads, their waits and the window of a trace, on small traces in valgrind's words. An instruction
# takes 1,000 cycles, so that whole thousands are the work, and the rest is bus time.
# shellcheck source=test/multiprocessor/helpers.sh
source "${PDES_SOURCE:-.}/test/multiprocessor/helpers.sh"

# script ITEM...: writes the trace t. Thread 1 runs first. An item is
#   N      that many instructions        @N       thread N runs
#   spawn  creates a thread              start:N  it starts as thread N, and looks at its descriptor
#   exit   the thread ends               join:N   reads the descriptor of thread N
#   L:A    S:A    loads or stores        WORD:A   a word of the tracer's library
script() {
    local item thread=1
    scheduler() { echo "--7--   SCHED[$thread]: $1"; }
    {
        scheduler ' acquired lock (thread_wrapper(starting new thread))'
        for item; do
            case $item in
            [0-9]*) printf 'I  00400000,4\n%.0s' $(seq "$item") ;;
            @*) thread=${item#@} && scheduler ' acquired lock (VG_(scheduler):timeslice)' ;;
            spawn) scheduler 'releasing lock (VG_(vg_yield)) -> VgTs_Yielding' ;;
            start:*)
                thread=${item#*:} && scheduler ' acquired lock (thread_wrapper(starting new thread))'
                printf '%s\n' 'I  00400000,4' " S ${thread}00f00,8" " L ${thread}016e8,8"
                ;;
            exit) scheduler 'release lock in VG_(exit_thread)' ;;
            join:*) echo " L ${item#*:}01990,4" ;;
            [LS]:*) echo " ${item/:/ },8" ;;
            *) echo "**7** pdes ${item//:/ }" ;;
            esac
        done
    } >t
}

run() {
    simulate --input t --instruction-cycles 1000 "$@"
}

# takes THOUSANDS [OPTION...]
takes() {
    run "${@:2}"
    same "$1" "$(($(values system cycles) / 1000))"
}

processors() {
    jq .parameters.processors out.json
}

# Valgrind starts thread 2 only after 20 more instructions of its creator. Starting takes one.
a_thread_begins_where_it_was_created() {
    script 10 spawn 20 start:2 29 exit
    takes 40
    same '2 2' "$(processors) $(jq .parameters.threads out.json)"
}

a_join_waits_for_the_end() {
    script 10 spawn start:2 29 exit @1 join:2 5
    takes 45
    script 10 spawn start:2 29 exit @1 S:201990 L:202990 5
    takes 40
}

threads_in_rounds_use_the_same_processors() {
    local round=(spawn start:2 9 exit @1 spawn start:3 9 exit @1 join:2 join:3 1)
    script 1 "${round[@]}" "${round[@]}" "${round[@]}"
    takes 34
    same '3 7' "$(processors) $(jq .parameters.threads out.json)"
    holds '.notes[0] | test("no locks.*pdes-trace")' out.json
    run --order file
    same 7 "$(processors)"
    run --order file --processors 3
    same '3 4 2' "$(processors) $(values system read_misses write_misses)"
}

four_threads() {
    script 1 spawn spawn spawn 30 start:2 29 exit start:3 29 exit start:4 29 exit
}

threads_take_turns_on_fewer_processors() {
    four_threads
    takes 31
    takes 121 --processors 1
    takes 61 --processors 2
    takes 61 --processors 3
    holds '.results[] | select(.at == "system" and .measure == "busy").mean / 1000 | floor == 121' out.json
}

# Each instruction is followed by a load, since a turn ends between two references.
a_time_slice_evens_the_turns_out() {
    four_threads
    sed -i 's/^I.*/&\n L 10,8/' t
    takes 41 --processors 3 --time-slice 1000
}

separate_files_take_turns_too() {
    lines t 'I  1,1' 'I  2,1'
    takes 4 --input t --input t --processors 2
}

further_processors_run_copies_or_stay_idle() {
    four_threads
    takes 31 --processors 8
    same 8 "$(jq .parameters.threads out.json)"
    takes 31 --processors 5
    same '4 0' "$(jq .parameters.threads out.json) $(values cpu4 busy)"
    holds '.notes | any(test("the rest stay idle"))' out.json
}

# both THOUSANDS ITEM...: two threads that each do this after one instruction.
both() {
    script spawn 1 "${@:2}" start:2 "${@:2}"
    takes "$1"
}

a_lock_has_one_holder_or_many_readers() {
    both 21 lock:8 10 unlock:8
    same 2 "$(values system holds)"
    near 10000 "$(values system stall_lock)" 0.01
    both 11 share:8 10 unlock:8
    both 21 lock:8 lock:8 unlock:8 10 unlock:8
    script spawn 1 share:8 10 unlock:8 start:2 lock:8 10 unlock:8
    takes 21
}

locks_are_taken_in_the_order_of_simulated_time() {
    script spawn 30 lock:8 1 unlock:8 start:2 lock:8 1 unlock:8 20
    takes 31
}

a_thread_that_ends_frees_its_locks() {
    both 21 lock:8 10 exit
}

a_deadlock_that_the_trace_avoided_is_broken() {
    script spawn 1 lock:a 5 lock:b unlock:b unlock:a start:2 lock:b 5 lock:a 5 unlock:a unlock:b
    takes 11
    holds '.notes[0] | test("granted all the same, 1 time\\.")' out.json
}

a_barrier_opens_for_the_last() {
    script spawn 2 arrive:8 start:2 9 arrive:8 @1 depart:8 20 arrive:8 @2 depart:8 1 arrive:8 depart:8 7
    takes 37
}

a_semaphore_hands_on_its_tokens() {
    script fill:8:1 spawn 10 post:8 start:2 take:8 4 take:8 3
    takes 13
}

a_thread_wakes_after_the_signal() {
    script spawn start:2 lock:8 sleep:c unlock:8 @1 10 lock:8 signal:c unlock:8 @2 wake:c lock:8 5
    takes 15
}

a_consumer_that_never_sleeps_still_follows_its_producer() {
    script spawn 10 lock:8 S:100 unlock:8 signal:c start:2 lock:8 L:100 unlock:8 5
    takes 15
    script spawn 10 lock:8 S:100 unlock:8 signal:c start:2 lock:8 L:200 unlock:8 5
    takes 10
}

a_signal_follows_all_who_counted() {
    script spawn 10 lock:8 S:100 sleep:c unlock:8 start:2 lock:8 S:100 signal:c unlock:8 5
    takes 15
    script spawn 10 lock:8 L:100 sleep:c unlock:8 start:2 lock:8 S:100 signal:c unlock:8 5
    takes 10
}

a_latecomer_follows_all_who_counted() {
    script spawn spawn 1 lock:8 sleep:c unlock:8 wake:c lock:8 unlock:8 \
        start:2 19 lock:8 S:100 unlock:8 start:3 lock:8 S:100 signal:c unlock:8 @1 lock:8 L:100 unlock:8 5
    takes 25
}

the_tracers_own_work_is_left_out() {
    script 3 pause 50 L:100 resume 4 code:400000:4 60 S:100
    takes 7
    same '0 0' "$(values system reads writes)"
}

# Cutting the lines out by hand is the independent way.
a_window_is_that_part_of_the_file() {
    local trace=$PDES_SOURCE/test/compat/0.1.0/inputs/sort.trace.gz
    gzip -dc "$trace" | awk '/^I/ { count++ } count > 100 && count <= 700' >part
    simulate --input part --processors 2
    mv out.json part.json
    simulate --input "$trace" --processors 2 --skip 100 --instructions 600
    holds -s 'map({digest, results, notes}) | .[0] == .[1]' part.json out.json
}

a_window_leaves_out_what_was_awaited_before_it() {
    script 10 spawn lock:8 10 unlock:8 start:2 lock:8 9 unlock:8 exit @1 join:2 5
    takes 15 --skip 15
    takes 5 --skip 30
    same 1 "$(processors)"
    takes 24 --instructions 25
}

a_window_of_processor_lines_cuts_no_critical_section() {
    lines t '0 hold 8' '0 w 0' '0 release 8' '1 hold 8' '1 w 0' '1 r 0' '1 release 8'
    simulate --input t --skip 1 --instructions 4 --processors 4
    same '2 4 0' "$(values system holds writes reads)"
}

# shellcheck disable=SC2016 # $cycles belongs to jq.
every_cycle_is_accounted_for() {
    random_threads 5 1500 >t
    simulate --input t --timeline t.csv "$@"
    holds '.results | (.[] | select(.measure == "cycles").mean) as $cycles
        | map(select((.at | startswith("cpu")) and (.measure | test("^(busy|idle|stall_)"))))
        | group_by(.at) | length > 1 and all(map(.mean) | add == $cycles)' out.json
    near "$(values system idle)" "$(awk -F, -v processors="$(processors)" \
        'NR > 1 { sum += ($2 - $1) * $9 * processors } END { printf "%f", sum }' t.csv)" 1e-4
}

one_answer_however_it_is_run() {
    random_threads 5 1500 >t
    local options=(multiprocessor --format json --input t --time-slice 200 "$@") policy ranks=2
    pdes "${options[@]}" >alone.json
    for policy in met hcl window auto; do
        pdes "${options[@]}" --policy $policy --virtual $ranks --shuffle $ranks >$policy.json
        ranks=$((ranks + 1))
    done
    holds -s 'length == 5 and (map({digest, results}) | unique | length == 1)' ./*.json
}

# refuses PATTERN 'ITEM...' [OPTION...]
refuses() {
    local items
    read -ra items <<<"$2"
    script "${items[@]}"
    fails 2 "$1" pdes multiprocessor --input t "${@:3}"
}

the_tracers_words_need_valgrinds_threads() {
    lines t 'I  1,1' '**7** pdes lock 0x8'
    fails 2 't:2: the trace does not tell its threads apart' pdes multiprocessor --input t
}

check a_thread_begins_where_it_was_created
check a_join_waits_for_the_end
check threads_in_rounds_use_the_same_processors
check threads_take_turns_on_fewer_processors
check a_time_slice_evens_the_turns_out
check separate_files_take_turns_too
check further_processors_run_copies_or_stay_idle
check a_lock_has_one_holder_or_many_readers
check locks_are_taken_in_the_order_of_simulated_time
check a_thread_that_ends_frees_its_locks
check a_deadlock_that_the_trace_avoided_is_broken
check a_barrier_opens_for_the_last
check a_semaphore_hands_on_its_tokens
check a_thread_wakes_after_the_signal
check a_consumer_that_never_sleeps_still_follows_its_producer
check a_signal_follows_all_who_counted
check a_latecomer_follows_all_who_counted
check the_tracers_own_work_is_left_out
check a_window_is_that_part_of_the_file
check a_window_leaves_out_what_was_awaited_before_it
check a_window_of_processor_lines_cuts_no_critical_section
check every_cycle_is_accounted_for
check every_cycle_is_accounted_for --processors 2 --time-slice 100 --mode hybrid
check every_cycle_is_accounted_for --until 1500 --mode probabilistic
check one_answer_however_it_is_run
check one_answer_however_it_is_run --processors 3 --mode hybrid
check refuses 't:3: this word is not known' '1 knit:8'
check refuses 't:3: the word needs a hexadecimal address' '1 lock'
check refuses 'skip 3 leaves nothing: t has 3 instructions' 3 --skip 3
check the_tracers_words_need_valgrinds_threads
finish
