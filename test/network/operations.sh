#!/bin/bash
# The examples of pools, impatience, schedules, breakdowns and batches, as commands; and Little's law for
# all examples.
# shellcheck source=test/support/tap.sh
source "${PDES_SOURCE:-$PWD}/test/support/tap.sh"

examples=$PDES_SOURCE/examples

# The jobs inside at the start and the end of the run leave an error of a per cent or two.
littles_law_holds_at_system() {
    local length=(--precision 0.1)
    [[ $1 != clinic.yaml ]] || length=(--replications 1)
    [[ $1 != tandems.yaml ]] || length+=(--set lines=2 --set length=3)
    pdes "$examples/$1" "${length[@]}" --waits --format json >out
    holds '[.results[] | select(.at == "system" and .class == null) | {key: .measure, value: (.mean // 0)}]
        | from_entries
        | (.throughput * .response + (.drops + .abandons + .balks) * .time_to_loss) / .jobs
        | . > 0.98 and . < 1.02' out
}

# Jobs come at 1, 2, 3 and 4. The second gives up, the third is served, and the fourth finds no room.
each_job_has_a_row_for_each_stay_and_one_for_the_system() {
    cat >desk.yaml <<'END'
version: 1
classes: ["=a, b"]
stations:
  in: {type: source, interarrival: 1, jobs: 4, to: desk}
  desk: {service: 4, capacity: 3, patience: 2.5, to: walk}
  walk: {type: delay, service: 1, to: out}
  out: sink
END
    pdes desk.yaml --log jobs.csv >/dev/null
    diff - jobs.csv <<'END'
job,class,at,arrival,wait,departure,outcome
4,"'=a, b",desk,4,0,4,dropped
4,"'=a, b",system,4,,4,dropped
2,"'=a, b",desk,2,2.5,4.5,abandoned
2,"'=a, b",system,2,,4.5,abandoned
1,"'=a, b",desk,1,0,5,served
1,"'=a, b",walk,5,0,6,served
1,"'=a, b",system,1,,6,served
3,"'=a, b",desk,3,2,9,served
3,"'=a, b",walk,9,0,10,served
3,"'=a, b",system,3,,10,served
END
}

# FILE UNTIL STATION POLICY
the_record_is_that_of_the_results_on_any_ranks() {
    local command=("$examples/$1" --until "$2" --warmup 0 --replications 1 --format json)
    pdes "${command[@]}" >plain
    pdes "${command[@]}" --log alone.csv >alone
    launch 2 "$PDES" "${command[@]}" --log spread.csv --policy "$4" >spread
    same "$(jq -c '[.digest, .results]' plain)" "$(jq -c '[.digest, .results]' alone)"
    same "$(jq -c '[.digest, .results]' plain)" "$(jq -c '[.digest, .results]' spread)"
    cmp alone.csv spread.csv
    local mean
    mean=$(awk -F, -v at="$3" -v end="$2" '$3 == at && $6 < end && $7 == "served" { sum += $5; count++ }
        END { printf "%.12g", sum / count }' alone.csv)
    holds "[.results[] | select(.at == \"$3\" and .class == null and .measure == \"wait\")][0].mean / $mean - 1 | fabs < 1e-8" plain
    same '' "$(awk -F, '$3 == "system" { print $1 }' alone.csv | sort | uniq -d)"
}

# The run is slowed until the time limit falls inside it.
an_example_goes_on_from_a_checkpoint() {
    local command=("$examples/$1" "${@:2}" --format json) limit
    pdes "${command[@]}" --log unbroken.csv >unbroken
    for limit in 0.1 0.3 0.9; do
        pdes "${command[@]}" --log resumed.csv --checkpoint saved --work 1000 --time-limit "$limit" >partial 2>stderr || true
        jq -e '.run.simulated_time > 0' partial >/dev/null && break
    done
    holds '.complete == false' partial
    pdes "${command[@]}" --log resumed.csv --checkpoint saved --virtual 3 >resumed
    holds '.run.resumed_at > 0' resumed
    same "$(jq -c '[.digest, .results]' unbroken)" "$(jq -c '[.digest, .results]' resumed)"
    cmp unbroken.csv resumed.csv
}

solve_names_what_it_cannot_solve() {
    fails 2 "station 'thread' is a pool" pdes solve "$examples/connection-pool.yaml"
    fails 2 "station 'desk' has jobs of limited patience" pdes solve "$examples/help-line.yaml"
    fails 2 "station 'calls' has a schedule of rates" pdes solve "$examples/shifts.yaml"
    fails 2 "station 'pallets' has arrivals in batches" pdes solve "$examples/breakdowns.yaml"
    sed 's/batch: 4, //' "$examples/breakdowns.yaml" >single.yaml
    fails 2 "station 'press' has breakdowns" pdes solve single.yaml
}

the_diagram_shows_pools_and_schedules() {
    pdes "$examples/connection-pool.yaml" --dot >pools.dot
    grep -qF 'shape=cylinder, label="connection\npatience 0.25\nunits 4"' pools.dot
    same 4 "$(grep -c 'style=dashed' pools.dot)"
    pdes "$examples/shifts.yaml" --dot | grep -qF 'servers 2 to 14, cycle 1440'
}

periods_have_a_table_and_plots_of_their_own() {
    local command=("$examples/shifts.yaml" --until 2880 --replications 4)
    pdes "${command[@]}" >table
    grep -Eq '^desk@600-720 .*±' table
    grep -q '^bottleneck: desk,' table
    pdes "${command[@]}" --format html >page
    grep -q 'Service level by period' page
}

a_sweep_shows_periods_only_by_name() {
    local sweep=("$PDES_BUILD/pdes-bench" sweep "$examples/clinic.yaml" --vary 'rooms=3,4' --repeats 1 --pdes "$PDES")
    "${sweep[@]}" --show wait,jobs@system@60-120 --out sweep -- --replications 2 >out
    grep -Eq ' room +wait ' out
    same 'system@60-120' "$(grep -Eo '[a-z]+@[0-9-]+' out | sort -u)"
    grep -q 'room@0-60' sweep/sweep-results.csv
}

for file in "$examples"/*.yaml; do
    check_unless_sanitized littles_law_holds_at_system "${file##*/}"
done
check each_job_has_a_row_for_each_stay_and_one_for_the_system
check the_record_is_that_of_the_results_on_any_ranks connection-pool.yaml 20 connection speculate
check_unless_sanitized the_record_is_that_of_the_results_on_any_ranks call-centre.yaml 500 desk net
check_unless_sanitized the_record_is_that_of_the_results_on_any_ranks mm1.yaml 1000 server window
check an_example_goes_on_from_a_checkpoint connection-pool.yaml --until 10 --set rate=95
check_unless_sanitized an_example_goes_on_from_a_checkpoint help-line.yaml --until 1000 --set agents=6
check an_example_goes_on_from_a_checkpoint shifts.yaml --until 1440 --replications 1
check_unless_sanitized an_example_goes_on_from_a_checkpoint breakdowns.yaml --until 5000
check an_example_goes_on_from_a_checkpoint clinic.yaml --replications 1
check solve_names_what_it_cannot_solve
check the_diagram_shows_pools_and_schedules
check periods_have_a_table_and_plots_of_their_own
check_unless_sanitized a_sweep_shows_periods_only_by_name
finish
