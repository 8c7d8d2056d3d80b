#!/bin/bash
# That `speed` measures and divides rightly. How fast anything is, is no matter for a test.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# The stand-ins make 12 million events a second on one rank, 24 on two, 4 as ns-3 and 2 as ROSS at
# its best.
holds_ratios_against_targets() {
    STEADY=1 staged speed --cases w1-ns3,w1-ranks,w1-ross,w3-memory,setup,equal --repeats 2 \
        --ns3 stage/ns3 --ross stage/ross-slow --ross stage/ross-fast >table
    sed -E 's/"[^"]*"/-/' out/speed.csv >cases.csv
    rows_hold 'map([.case, (.median * 10 | round) / 10, .target, .verdict]) == [
        ["w1-ns3", 3, 3, "met"], ["w1-ranks", 2, 1.6, "met"], ["w1-ross", 12, 8, "met"],
        ["w3-memory", 102.4, 120, "met"], ["w3-setup", 0.5, 0.3, "missed"],
        ["equal-queue", 1, 3, "met"]]' cases.csv
    grep -q 'ross-fast --batch=16 ' table
    grep -q 'ross-fast --synch=2 --nlp=512 --start-events=16 --remote=0.25 --lookahead=0.1 ' calls
}

# In round n pdes takes 12n seconds.
takes_ratios_within_each_round() {
    staged speed --cases w4-ns3 --repeats 3 --ns3 stage/ns3
    same 'ns3 pdes ns3 pdes ns3 pdes' "$(cut -d' ' -f1 calls | xargs)"
    rows_hold '.[0] | [.median, .low, .high] | map(. * 12 | round) == [3, 2, 6]' out/speed.csv
}

says_what_a_case_needs() {
    staged speed --cases w2-ross --repeats 1
    rows_hold '.[0] | .median == null and .verdict == "needs --ross"' out/speed.csv
}

goes_on_when_a_peer_fails() {
    fails 1 'run w4-ns3: .*false ended with status 1' \
        staged speed --cases w4-ns3,setup --ns3 /bin/false --repeats 2
    rows_hold 'map(.verdict) == ["failed", "missed"]' out/speed.csv
}

# Every model and option that the cases use, and the ping-pong. The large ones are W3 over again.
runs_the_real_programs() {
    bench speed --cases ring,cqn-mpi,queue --scale 0.0005 --repeats 1
    rows_hold 'length == 8 and all(.million_per_s > 0 and .peak_mb > 1)' out/speed-runs.csv
    shows ring-hop out/speed.svg
}

# Each of the 64 x 4 events takes 1 on average.
the_ns3_peer_runs_phold() {
    "$PDES_BUILD/bench/ns3-phold" 64 4 0.5 0.1 1000 >report
    awk '$1 == "events" { near = $2 > 253000 && $2 < 259000 } END { exit !near }' report
}

check holds_ratios_against_targets
check takes_ratios_within_each_round
check says_what_a_case_needs
check goes_on_when_a_peer_fails
check runs_the_real_programs
[[ ! -x $PDES_BUILD/bench/ns3-phold ]] || check the_ns3_peer_runs_phold
finish
