#!/bin/bash
# The built-in models give one answer however they are run, and it is the right one.
# shellcheck source=test/cli/common.sh
source "${PDES_SOURCE:-$PWD}/test/cli/common.sh"

CASES=(
    'model1 --customers 100' 'model2 --customers 100' 'model3 --customers 100'
    'model1 --customers 50 --tmin 0' 'model2 --customers 50 --tmin 0'
    'model3 --customers 20 --tmin 0'
    'phold --lps 40 --events 4 --until 20' 'ring --lps 3 --until 100'
    'phold --lps 9 --events 3 --until 20 --lookahead 1 --far 0.1 --cancel 0.3'
)

# one_answer COUNT FILE: the file holds that many reports, which differ only under `run`.
one_answer() {
    holds --slurp "length == $1 and (map(del(.run)) | unique | length == 1)" "$2"
}

virtual_ranks_and_policies_give_one_answer() {
    local turn=$1 policy
    shift
    report "$@" >reports
    for policy in $POLICIES; do
        report "$@" --virtual $((2 + turn++ % 4)) --policy "$policy"
        report "$@" --shuffle "$turn" --policy "$policy"
    done >>reports
    one_answer 11 reports
    report "$@" --seed 2 >other
    holds --slurp '.[0].digest != .[1].digest' other reports
}

# The cases take turns, so that each pair of a rank count and a policy gets one of them.
real_ranks_and_policies_give_one_answer() {
    local turn=$1 ranks policy pair=0
    shift
    report "$@" >expected
    for ranks in 1 2 3 4 5; do
        for policy in $POLICIES; do
            [[ $((pair++ % ${#CASES[@]})) == "$turn" || $PDES_THOROUGH ]] || continue
            report_on "$ranks" "$@" --policy "$policy" >actual
            holds ".run | .ranks == $ranks and .policy == \"$policy\"" actual
            one_answer 2 <(cat expected actual)
        done
    done
}

transports_give_one_answer() {
    local run=(phold --lps 40 --until 20)
    {
        report "${run[@]}"
        report_on 3 "${run[@]}" --transport mpi --no-bind
        report_on 4 "${run[@]}" --ranks-per-node 2
    } >reports
    one_answer 3 reports
}

# MODEL TMIN MEAN CI95. The means come from 20 million customers through the recursions, computed
# outside this project. Two standard errors would fail one run in twenty, so allow three.
sojourn_agrees_with_the_reference() {
    report "$1" --tmin "$2" --customers 300000 >run
    holds ".results[0] | .measure == \"sojourn\" and .ci95 < 0.02 * .mean
        and (.mean - $3 | fabs) < 1.5 * (.ci95 * .ci95 + $4 * $4 | sqrt)" run
}

model1_solves_to_19_elevenths() {
    report solve model1 --tmin 0 >solved
    holds "$(mean system sojourn) - 19 / 11 | fabs < 1e-15" solved
    fails 2 'only at --tmin 0' pdes solve model1
}

each_process_handles_its_events_per_customer() {
    local model=$1 events=$2
    report "$model" --customers 100 --machine paper >run
    holds "[.run.per_rank[].events] | $events" run
}

# Each of the N * E events hops once in a unit of time, on average.
phold_keeps_its_population_and_rate() {
    report phold --lps 100 --events 10 --until 200 --remote 0.4 --virtual 4 >run
    holds "$(mean system pending) == 1000 and ($(mean system throughput) - 1000 | fabs) < 8" run
    holds '.run.remote_events / .run.events - 0.4 * 3 / 4 | fabs < 0.005' run
    report phold --lps 10 --events 3 --until 6 --lookahead 1 >ties
    holds "$(mean system events) == 5 * 30" ties
}

phold_extras_leave_the_hops_alone() {
    report phold --lps 100 --until 50 >plain
    report phold --lps 100 --until 50 --far 0.1 >far
    report phold --lps 100 --until 50 --cancel 0.3 >cancel
    holds --slurp 'map(.run.events) | unique | length == 1' plain far cancel
    holds "($(mean system pending) - 1600) / .run.events - 0.1 | fabs < 0.005" far
    holds "$(mean system cancelled) / .run.events - 0.3 | fabs < 0.007" cancel
}

# Hop k ends at 2k, and events at the limit do not run.
ring_counts_the_hops_before_the_limit() {
    local lps
    for lps in 1 3; do
        report ring --lps "$lps" --hold 1.5 --delay 0.5 --until 20 >run
        holds "$(mean system hops) == 9 and $(mean system laps) == 9 / $lps" run
    done
}

for turn in "${!CASES[@]}"; do
    read -ra words <<<"${CASES[turn]}"
    # Under the sanitizers a case takes one of the two.
    [[ $PDES_SANITIZERS && $((turn % 2)) == 0 ]] ||
        check virtual_ranks_and_policies_give_one_answer "$turn" "${words[@]}"
    [[ $PDES_SANITIZERS && $((turn % 2)) == 1 ]] ||
        check real_ranks_and_policies_give_one_answer "$turn" "${words[@]}"
done
check transports_give_one_answer
check_unless_sanitized sojourn_agrees_with_the_reference model1 0 19/11 0
check_unless_sanitized sojourn_agrees_with_the_reference model1 0.1 1.9773 0.0012
check_unless_sanitized sojourn_agrees_with_the_reference model1 1 4.5645 0.0028
check_unless_sanitized sojourn_agrees_with_the_reference model2 0 3.4190 0.0030
check_unless_sanitized sojourn_agrees_with_the_reference model2 0.1 3.8339 0.0026
check_unless_sanitized sojourn_agrees_with_the_reference model2 1 8.3292 0.0070
check_unless_sanitized sojourn_agrees_with_the_reference model3 0 1.5867 0.0008
check_unless_sanitized sojourn_agrees_with_the_reference model3 0.1 1.7888 0.0009
check_unless_sanitized sojourn_agrees_with_the_reference model3 1 3.5913 0.0009
check model1_solves_to_19_elevenths
check each_process_handles_its_events_per_customer model1 '. == [100, 200, 100]'
check each_process_handles_its_events_per_customer model2 '. == [100, 200, 200, 100]'
check each_process_handles_its_events_per_customer model3 '.[:2] + [.[2] + .[3]] == [100, 200, 100]'
check phold_keeps_its_population_and_rate
check phold_extras_leave_the_hops_alone
check ring_counts_the_hops_before_the_limit
finish
