#!/bin/bash
# That `speed` measures and divides rightly. How fast anything is, is no matter for a test.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# cases_hold JQ_CONDITION
cases_hold() {
    sed -E 's/"[^"]*"/-/g' out/speed.csv >cases.csv
    rows_hold "$1" cases.csv
}

# Makes a build tree whose helpers are stand-ins.
plant_tree() {
    mkdir -p tree/bench tree/scripts tree/examples
    cp "$PDES_BUILD/pdes-bench" tree
    ln -s "$stand_in" tree/bench/part
    ln -s "$stand_in" tree/bench/pingpong
    ln -s "$stand_in" tree/scripts/hosts.sh
    ln -s "$stand_in" tree/bench/phases
    cp "$PDES_SOURCE"/examples/*.yaml tree/examples
    BENCH=$PWD/tree/pdes-bench
}

# The stand-ins make 12 million events a second on one rank, 24 on two, 4 as ns-3 and 2 as ROSS at
# its best.
holds_ratios_against_targets() {
    STEADY=1 staged speed --cases w1-ns3,w1-ranks,w1-ross,w3-memory,w3-setup,equal --repeats 2 \
        --ns3 stage/ns3 --ross stage/ross-slow --ross stage/ross-fast >table
    cases_hold 'map([.case, (.median * 10 | round) / 10, .target, .verdict]) == [
        ["w1-ns3", 3, 3, "met"], ["w1-ranks", 2, 1.6, "met"], ["w1-ross", 12, 8, "met"],
        ["w3-memory", 102.4, 120, "met"], ["w3-setup", 0.5, 0.3, "missed"],
        ["equal-queue", 1, 3, "met"]]'
    grep -q 'ross-fast --batch=16 ' table
    grep -q 'ross-fast --synch=2 --nlp=512 --start-events=16 --remote=0.25 --lookahead=0.1 ' calls
}

# In round n pdes takes 12n seconds.
takes_ratios_within_each_round() {
    staged speed --cases w4-ns3 --repeats 3 --ns3 stage/ns3
    same 'ns3 pdes ns3 pdes ns3 pdes' "$(cut -d' ' -f1 calls | xargs)"
    rows_hold '.[0] | [.median, .low, .high] | map(. * 12 | round) == [3, 2, 6]' out/speed.csv
}

# The nth run of a command saves in 0.2n seconds, and restores in 0.3n.
times_the_save_of_one_run_and_the_restore_of_the_next() {
    staged speed --cases checkpoint-save,checkpoint-restore --repeats 1
    cases_hold 'map([.median, .verdict]) == [[0.2, "met"], [0.6, "missed"]]'
    same 2 "$(grep -c -- '--checkpoint out/' calls)"
}

says_what_a_case_needs() {
    staged speed --cases w2-ross --repeats 1
    rows_hold '.[0] | .median == null and .verdict == "needs --ross"' out/speed.csv
}

goes_on_when_a_peer_fails() {
    fails 1 'run w4-ns3: .*false ended with status 1' \
        staged speed --cases w4-ns3,w3-setup --ns3 /bin/false --repeats 2
    rows_hold 'map(.verdict) == ["failed", "missed"]' out/speed.csv
}

chooses_a_name_or_a_family() {
    staged speed --cases grid-ranks,ordered-numbered,virtual-star-0 --repeats 1
    cases_hold 'map(.case) == ["random-ordered-numbered-ranks", "grid-ranks",
        "grid-ordered-numbered-ranks", "star-0-virtual-auto"]'
}

# Window has the better median. Against the better of each round, auto would have 2, 2 and 2.
picks_the_best_policy_by_its_median() {
    TIMES='window=2,2,8 net=1,4,4 auto=2,4,8' staged speed --cases w1-real --repeats 3
    cases_hold 'map([.median, .low, .high, .verdict, .reference]) ==
        [[1, 1, 2, "met", "w1-real-window"]]'
}

# Twice window's time and set-up, and half a second.
cuts_off_a_policy_that_crawls() {
    TIMES='window=4,4 auto=3,3 net=crawl met=2,2 hcl=crawl' \
        staged speed --cases cqn-0-real --repeats 2
    cases_hold 'map([(.median * 100 | round), .verdict]) == [[150, "missed"]]'
    grep -q 'cqn-0-real-met; cut off: net hcl' out/speed.csv
    same 1 "$(grep -c '^pdes .*--policy net' calls)"
    grep -q '^pdes .*--time-limit=9.5 .*--policy net' calls
}

auto_misses_if_it_crawls() {
    TIMES='window=1 auto=crawl net=1' staged speed --cases w1-real --repeats 1
    cases_hold 'map([.median, .verdict]) == [[null, "missed"]]'
}

# The stand-in's virtual time is the square of its seconds.
compares_virtual_times_once() {
    TIMES='window=4 auto=3 net=2' staged speed --cases w1-virtual
    cases_hold 'map([.median, .target]) == [[2.25, 1.05]]'
    same 3 "$(wc -l <calls)"
}

holds_rates_and_digests_against_a_baseline() {
    STEADY=1 staged speed --cases baseline --baseline stage/old --repeats 1
    cases_hold 'length == 6 and all((.median * 100 | round) == 150)'
    OLD_DIGEST=bad fails 1 'run ring-baseline: its digest is bad, but that of ring-1 is 0123' \
        staged speed --cases ring-baseline --baseline stage/old
}

runs_on_two_hosts_where_it_may() {
    plant_tree
    STEADY=1 staged speed --cases cqn-tcp --repeats 1
    cases_hold 'map([.median, .verdict]) == [[2, "met"]]'
    grep -q '^hosts.sh 2 mpirun -np 2 pdes cqn ' calls
    FORBIDDEN=1 staged speed --cases cqn-tcp
    cases_hold 'map(.verdict) == ["cannot make hosts here: not allowed"]'
}

measures_large_models() {
    plant_tree
    staged speed --cases tandems-memory,channel,part --repeats 2
    cases_hold 'map([.case, (.median * 100 | round) / 100, .verdict]) == [
        ["tandems-memory", 1, "missed"], ["channel-memory", 30, "met"],
        ["part-memory", 64, "missed"], ["part-setup", 0.25, "met"]]'
    grep -q "^mpirun -np 8 pdes $PWD/tree/examples/tandems.yaml " calls
}

# Each case finds its runs.
runs_every_case() {
    plant_tree
    STEADY=1 staged speed --repeats 1 --baseline stage/old --ns3 stage/ns3 --ross stage/ross-fast
    cases_hold 'map(.case) | length == (unique | length)'
    cases_hold 'length > 100 and all(.median != null)'
}

# Each kind of model and option that the cases use, but for the large ones; and the ping-pong.
runs_the_real_programs() {
    bench speed --cases ring-hop,cqn-mpi,queue,star-ordered-virtual --scale 0.0005 --repeats 1
    rows_hold 'length == 11 and all(.million_per_s > 0 and .peak_mb > 1)' out/speed-runs.csv
    shows ring-hop out/speed.svg
}

# Each of the 64 x 4 events takes 1 on average.
the_ns3_peer_runs_phold() {
    "$PDES_BUILD/bench/ns3-phold" 64 4 0.5 0.1 1000 >report
    awk '$1 == "events" { near = $2 > 253000 && $2 < 259000 } END { exit !near }' report
}

check holds_ratios_against_targets
check takes_ratios_within_each_round
check times_the_save_of_one_run_and_the_restore_of_the_next
check says_what_a_case_needs
check goes_on_when_a_peer_fails
check chooses_a_name_or_a_family
check picks_the_best_policy_by_its_median
check cuts_off_a_policy_that_crawls
check auto_misses_if_it_crawls
check compares_virtual_times_once
check holds_rates_and_digests_against_a_baseline
check runs_on_two_hosts_where_it_may
check measures_large_models
check runs_every_case
check runs_the_real_programs
[[ ! -x $PDES_BUILD/bench/ns3-phold ]] || check the_ns3_peer_runs_phold
finish
