#!/bin/bash
# --balance. The times here are those of virtual machines, which repeat exactly.
# shellcheck disable=SC2016 # The $ of jq.
# shellcheck source=../cli/common.sh
source "$(dirname "$0")/../cli/common.sh"

HOT=(graph --shape grid --lps 4096 --hot 10)
SPARSE=(phold --lps 64 --events 1 --remote 0.5 --lookahead 0.01 --until 20000)

ranks_that_cost_more_than_they_gain_fall_asleep() {
    report "${SPARSE[@]}" --virtual 1 >one.json
    report "${SPARSE[@]}" --virtual 8 --balance on --explain >eight.json
    holds --slurpfile one one.json '.digest == $one[0].digest and .run.moves >= 56 and
        (.run.per_rank | map(.lps)) == [64, 0, 0, 0, 0, 0, 0, 0] and
        (.run.per_rank | map(.events) | add) == .run.events and
        .run.virtual_time < 1.5 * $one[0].run.virtual_time' eight.json
    grep -E 'moved 56 LPs from 8 ranks onto 1, as events had [0-9]+% of their time' eight.json
    grep 'at first the cycle with the least lookahead' eight.json
}

# Fixed blocks leave three quarters of the ranks idle.
load_that_moves_is_interleaved_and_the_moves_repeat() {
    report "${HOT[@]}" --virtual 8 >fixed.json
    report "${HOT[@]}" --virtual 8 --balance on --explain >moved.json
    holds --slurpfile fixed fixed.json '.digest == $fixed[0].digest and $fixed[0].run.moves == 0 and
        .results == $fixed[0].results and .run.virtual_time < $fixed[0].run.virtual_time / 1.5' moved.json
    grep 'stripes for each rank, as the load moves' moved.json
    report "${HOT[@]}" --virtual 8 --balance on >again.json
    holds --slurpfile again again.json \
        '.run | [.moves, .virtual_time] == ($again[0].run | [.moves, .virtual_time])' moved.json
}

the_explanation_tells_load_that_moves_from_load_that_stays() {
    pdes "${HOT[@]}" --virtual 2 --explain | grep '^try' | tee moving
    grep -q 'interleaves the LPs: the load moves' moving
    same 0 "$(grep -c 'fewer ranks\|far more work' moving)"
    pdes "${HOT[@]}" --hot-period 1e9 --virtual 2 --explain | grep '^try' | tee staying
    grep -q 'one rank has far more work' staying
    same 0 "$(grep -c 'the load moves' staying)"
}

# Each of these events outlasts the usual leg. If a leg held one, the ranks would take turns.
slow_events_still_run_side_by_side() {
    local slow=(phold --lps 16 --events 1 --remote 0 --lookahead 0.5 --until 2000 --work 1e6 --virtual 4)
    report "${slow[@]}" >fixed.json
    report "${slow[@]}" --balance on >moved.json
    holds --slurpfile fixed fixed.json '.run.virtual_time < 1.05 * $fixed[0].run.virtual_time' moved.json
}

# At random, so that the moves do not depend on how long a run takes.
notes_and_results_survive_moves() {
    local model=("$PDES_SOURCE/examples/web-shop.yaml" --until 20 --warmup 0)
    report "${model[@]}" --log one.log --samples one.csv >one.json
    report "${model[@]}" --log moved.log --samples moved.csv --shuffle 3 --balance on >moved.json
    holds --slurpfile one one.json '.run.moves > 10 and .results == $one[0].results' moved.json
    cmp one.log moved.log
    cmp one.csv moved.csv
}

lps_move_only_where_they_may() {
    report_on 4 model1 >paper.json
    holds '.run.moves == 0 and (.run.per_rank | all(.lps <= 1))' paper.json
    local manner
    for manner in '--policy window' '--balance off'; do
        # shellcheck disable=SC2086 # An option and its value.
        report_on 2 "${SPARSE[@]}" --until 1000 $manner >fixed.json
        holds '.run.moves == 0' fixed.json
    done
}

# A rank that has gone to sleep keeps its part of the timeline.
a_timeline_holds_the_events_of_all_ranks() {
    report_on 3 "${SPARSE[@]}" --until 500 --trace trace.json --trace-limit 1000000 >report.json
    holds --slurpfile report report.json \
        '[.traceEvents[] | select(.cat == "event")] | length == $report[0].run.events' trace.json
}

check ranks_that_cost_more_than_they_gain_fall_asleep
check load_that_moves_is_interleaved_and_the_moves_repeat
check the_explanation_tells_load_that_moves_from_load_that_stays
check slow_events_still_run_side_by_side
check notes_and_results_survive_moves
check lps_move_only_where_they_may
check a_timeline_holds_the_events_of_all_ranks
finish
