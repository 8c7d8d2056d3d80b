#!/bin/bash
# bus.csv holds values from an independent program. Those written out below come from another, which
# builds the chain from its closed form and solves it by elimination, with 150 digits.

# shellcheck source=test/markov/results.sh
source "${PDES_SOURCE:-$PWD}/test/markov/results.sh"

reference() {
    tail -n +2 "$PDES_SOURCE/test/markov/bus.csv" | tr , ' '
}

solvers_match_the_reference() {
    local n m h rate1 rate2 method wait1 wait2 use1 use2 count=0
    while read -r n m h rate1 rate2 method wait1 wait2 use1 use2; do
        run solve bus --group "$n:$rate1:$h" --group "$m:$rate2:$h" --method "$method"
        is bus 1 wait "$wait1" 1e-8 bus 2 wait "$wait2" 1e-8
        is bus 1 utilization "$use1" 1e-8 bus 2 utilization "$use2" 1e-8
        count=$((count + 1))
    done < <(reference)
    same 12 "$count"
}

simulation_covers_the_reference() {
    local n m h rate1 rate2 method wait1 wait2 use1 use2
    while read -r n m h rate1 rate2 method wait1 wait2 use1 use2; do
        run bus --group "$n:$rate1:$h" --group "$m:$rate2:$h" --until 400000
        covers bus 1 wait "$wait1" 0 bus 2 wait "$wait2" 0
        covers bus 1 utilization "$use1" 0 bus 2 utilization "$use2" 0
    done < <(reference | grep exact)
}

three_groups_with_their_own_holding_times() {
    local groups=(--group 2:0.1 --group 2:0.3:0.5 --group 1:0.05:4)
    local values=(bus 1 wait 0.6168462697 1e-9 bus 2 wait 0.55279143526 1e-9
        bus 3 wait 0.28113621637 1e-9 bus 3 utilization 0.1647369367 1e-9
        bus - utilization 0.56489239279 1e-9)
    run solve bus "${groups[@]}" --method exact
    is "${values[@]}"
    run bus "${groups[@]}" --until 400000
    covers "${values[@]}"
    run solve bus "${groups[@]}"
    is bus 1 wait 0.61565171497 1e-9 bus 2 wait 0.58521084286 1e-9 bus 3 wait 0.22115579645 1e-9
    run solve bus --group 3:0.2:0.25 --group 2:0.04:6
    is bus 1 wait 1.1650640221 1e-9 bus 2 wait 0.74087360065 1e-9
}

exact_method_keeps_its_digits_at_any_load() {
    run solve bus --method exact --group 2:1e-9 --group 2:3e-9:2
    is bus 1 wait 1.2500000022e-8 1e-9 bus 2 wait 7.000000011e-9 1e-9
    run solve bus --method exact --group 2:1e-7 --group 2:40:0.1 --group 1:900:0.01
    is bus 1 wait 0.13979814012 1e-9 bus 1 utilization 1.999999772e-7 1e-9 \
        bus 3 wait 0.13269208714 1e-9
    # Saturated: a round takes 3 + 2 * 2, of which a processor computes for 1 / rate.
    run solve bus --method exact --group 3:100 --group 2:50:2
    is bus 1 wait 5.99 1e-9 bus 2 wait 4.98 1e-9 bus - utilization 1 1e-12
}

# The paper's equations 3 to 5.
alone() {
    awk -v n="$1" -v rate="$2" 'BEGIN {
        for (i = sum = term = 1; i < n; i++) sum += term *= (n - i) / i * (exp(i * rate) - 1)
        printf "%.15g", n - 1 - (1 - 1 / sum) / rate }'
}

alike_groups_obey_the_closed_form() {
    run solve bus --group 256:0.004
    is bus 1 wait "$(alone 256 0.004)" 1e-9
    run solve bus --method exact --group 3:0.1 --group 1:0.1 --group 4:0.1
    is bus 1 wait "$(alone 8 0.1)" 1e-9 bus 2 wait "$(alone 8 0.1)" 1e-9
    run solve bus --group 1:3:2
    is bus 1 wait 0 0 bus 1 utilization '6 / 7' 1e-12
}

# At low load a request waits for half of the access that it runs into, if any.
approximation_is_right_at_low_load() {
    run solve bus --group 32:1e-10 --group 32:3e-10:2
    is bus 1 wait '(31 * 1e-10 + 32 * 3e-10 * 4) / 2' 1e-6
    run solve bus --group 2:1e-9 --group 3:2e-9:0.1 --group 1:1e-9:10
    is bus 1 wait '(1e-9 + 6e-9 * 0.01 + 1e-9 * 100) / 2' 1e-6
}

approximation_of_64_processors_is_close_at_light_load() {
    run bus --group 32:0.002 --group 32:0.004 --compare --until 1000000
    row bus 1 wait '.error | fabs < 0.1' bus 2 wait '.error | fabs < 0.1' \
        bus - utilization '.error | fabs < 0.01'
    holds '.notes | all(test("approximation") | not)' out.json
}

# A group waits for its own others, and for the source that stands for 32 accesses and one more.
approximation_survives_saturation_and_warns() {
    run solve bus --group 32:1e6 --group 32:1e15
    is bus 1 wait '31 + 33 - 1e-6' 1e-9
    holds '.notes | any(test("Above a utilization of 0.3"))' out.json
}

# an_error_of_a_tenth_gets_a_note WARNS GROUP...
# shellcheck disable=SC2016 # $warns belongs to jq.
an_error_of_a_tenth_gets_a_note() {
    local groups=("${@:2}")
    run solve bus "${groups[@]/#/--group=}" --method exact
    mv out.json exact.json
    run solve bus "${groups[@]/#/--group=}"
    holds -s --argjson warns "$1" '(map([.results[] | select(.measure == "wait").mean]) | transpose
        | any(.[1] / .[0] - 1 | fabs > 0.1)) == $warns
        and (.[1].notes | any(test("off by a tenth"))) == $warns' exact.json out.json
}

answers_do_not_depend_on_the_unit_of_time() {
    run solve bus --group 4:0.33e9:1e-9 --group 2:0.066e9:1e-9
    is bus 1 wait 1.069122806e-9 1e-8 bus 2 utilization 0.1160226631 1e-8
}

compare_puts_both_values_side_by_side() {
    run bus --group 4:0.33 --group 2:0.066 --compare --until 200000
    row bus 2 wait '.analytic | near(1.086496339; 1e-8)' bus 2 wait '.error | near(-0.17; 0.1)'
    run bus --group 4:0.33 --group 2:0.066:2 --compare --method exact --precision 0.01
    holds '.results | length == 12 and all(.ci95 <= 0.01 * .mean and (.error | fabs) < 0.02)' out.json
}

# Two processors that hardly compute take turns from time 0.
only_the_measured_time_counts() {
    run bus --group 1:1e9:4 --group 1:1e6:6 --warmup 3 --until 11
    is bus 1 utilization '2 / 8' 1e-5 bus 2 utilization '6 / 8' 1e-5 bus 1 wait 6 1e-5 \
        bus - throughput '2 / 8' 1e-9
}

handshakes_need_no_null_messages() {
    run bus --until 200 --virtual 7 --policy hcl
    holds '.run | .remote_events > 300 and .nulls == 0' out.json
}

large_problems_are_refused_with_their_size() {
    # C(22, 11) - 1 queues, of which C(20, 10) hold everybody; and likewise for 32.
    fails 2 'has 520675 states.*use --method approx' \
        pdes solve bus --method exact --group 10:0.1 --group 10:0.2
    fails 2 'has about 5.39e18 states.*use --method approx' \
        pdes bus --compare --method exact --group 32:0.1 --group 32:0.2 --until 1e15
    fails 2 'has about [0-9.]+e301026 states or more.*simulate it' \
        pdes solve bus --method exact --group 500000:0.1 --group 500000:0.2
    fails 2 'holding times 1e-07 and 1 are more than a factor of 1000000 apart' \
        pdes solve bus --group 3:1 --group 2:1e7:1e-7
    fails 2 'group 2 has 257 processors.*simulate it' pdes solve bus --group 1:1 --group 257:1
}

mistakes_are_named() {
    fails 2 "must be COUNT:RATE or COUNT:RATE:HOLD.*not '4'" pdes bus --group 4
    fails 2 'must be COUNT:RATE or' pdes bus --group 4:1:1:1
    fails 2 'COUNT must be at least 1' pdes bus --group 0:1
    fails 2 'COUNT must be a whole number' pdes bus --group 1.5:4
    fails 2 'RATE must be a number without a comma' pdes bus --group 4:0,1
    fails 2 'RATE must be at least' pdes solve bus --group 4:0
    fails 2 'HOLD must be a number' pdes solve bus --group 4:1:
    fails 2 '1000001 processors, and the limit is 1000000' pdes bus --group 1000000:1 --group 1:1
    fails 2 'method needs --compare' pdes bus --method exact
    fails 2 'compare needs a simulation' pdes solve bus --compare
    fails 1 'clock is too coarse' pdes bus --group 2:1e-15 --until 1e17
}

manual_plot_is_drawn() {
    "$PDES_SOURCE/doc/plots/bus.sh" "$PDES" . 2000 >table
    grep -q 'group 2, approximate' bus.svg
    same 6 "$(grep -Ec '^\| [0-9:, ]+ \|( [-+][0-9.]+% at [01]\.[0-9]+ \|){4}$' table)"
}

check solvers_match_the_reference
check simulation_covers_the_reference
check three_groups_with_their_own_holding_times
check exact_method_keeps_its_digits_at_any_load
check alike_groups_obey_the_closed_form
check approximation_is_right_at_low_load
check approximation_of_64_processors_is_close_at_light_load
check approximation_survives_saturation_and_warns
check an_error_of_a_tenth_gets_a_note true 32:0.008 2:0.008
check an_error_of_a_tenth_gets_a_note true 2:0.027:0.23 2:0.35:0.017 1:7.5e-6:73
check an_error_of_a_tenth_gets_a_note false 32:0.005 2:0.005
check answers_do_not_depend_on_the_unit_of_time
check compare_puts_both_values_side_by_side
check only_the_measured_time_counts
check handshakes_need_no_null_messages
check one_answer_everywhere bus --group 3:0.1 --group 2:0.3:0.5 --group 1:0.05:4 --until 300
check large_problems_are_refused_with_their_size
check mistakes_are_named
[[ ! ${PDES_THOROUGH-} ]] || check manual_plot_is_drawn
finish
