#!/bin/bash
# The policy laboratory, against Nakagawa, Koshida and Ozawa's section 5.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# One experiment serves the first tests.
paper=$tap_scratch/1/out

compares_models_policies_and_tmin() {
    bench policies --machine paper --tmin 0,0.1,1 --time-limit 100 --customers 500 >table
    same 45 "$(grep -c '^model[123] ' table)"
    rows_hold 'length == 45 and all(.status == "done" and .clock == "virtual" and .runs == 1)' \
        out/policies.csv
    local plot policy
    for plot in time speedup nulls rescues efficiency ranks-model3; do
        for policy in met net hcl window auto; do
            shows "$policy" "out/policies-$plot.svg"
        done
    done
    shows 'rank 3' out/policies-ranks-model3.svg
}

auto_is_within_a_tenth_of_the_best_other_policy() {
    rows_hold 'group_by([.model, .tmin]) | length == 9 and all(
        (.[] | select(.policy == "auto").time) <= 1.1 * (map(select(.policy != "auto").time) | min))
    ' "$paper/policies.csv"
}

# Per customer Model I has 4 events and Model II has 6, which cost 3 on average.
one_processor_takes_the_sum_of_the_costs() {
    rows_hold 'all(.one_processor_time / (500 * 3 * (if .model == "model2" then 6 else 4 end)) - 1
                   | fabs < 0.02) and all(.speedup * .time / .one_processor_time - 1 | fabs < 1e-9)
    ' "$paper/policies.csv"
}

met_is_slower_than_net_which_is_slower_than_hcl() {
    rows_hold 'map(select(.tmin > 0)) | group_by([.model, .tmin]) | length == 6 and all(
        map({(.policy): .time}) | add | .met > .net and .net > .hcl)' "$paper/policies.csv"
}

hcl_does_not_depend_on_tmin() {
    rows_hold 'map(select(.policy == "hcl")) | group_by(.model) | length == 3 and all(
        map(.time) | max < 1.04 * min)' "$paper/policies.csv"
}

# Without lookahead a window holds one event, so it cannot beat one processor.
speculation_joins_on_request() {
    bench policies --models phold --tmin 0 --policies window,speculate --virtual 4 --work 5 --until 0.5
    rows_hold 'map([.policy, .speedup > 1]) == [["window", false], ["speculate", true]]
        and .[0].undone == 0 and .[1].undone != null' out/policies.csv
    shows speculate out/policies-speedup.svg
}

hcl_reproduces_table_2() {
    bench policies --machine paper --tmin 1 --policies hcl
    rows_hold '[map(.efficiency), [0.47, 0.95, 0.47,  0.42, 0.88, 0.88, 0.44,  0.47, 0.95, 0.33, 0.14]]
        | transpose | length == 11 and all(.[0] - .[1] | fabs <= 0.03)' out/policies-ranks.csv
}

a_crawl_is_cut_off_and_marked() {
    bench policies --machine paper --models model1 --policies met --tmin 1e-9 --time-limit 0.2 >table
    grep -q 'met .* cut off$' table
    rows_hold '.[0] | .status == "cut off" and .time == null' out/policies.csv
    shows 'cut off' out/policies-time.svg
}

runs_on_real_ranks() {
    bench policies --models model1 --policies hcl --tmin 1 --repeats 2 --customers 50 \
        --time-limit 100
    rows_hold '.[0] | .runs == 2 and .clock == "wall" and .events == 200
        and 0 < .time_low and .time_low <= .time and .time <= .time_high' out/policies.csv
    rows_hold 'map(.lps) == [1, 1, 1, 0]' out/policies-ranks.csv
}

tmin_is_each_models_least_delay() {
    staged policies --models ring,phold,cqn,model2 --policies net --tmin 0.5 --repeats 1
    same 'ring --delay=0.5 phold --lookahead=0.5 cqn --switch-delay=0.5 model2 --tmin=0.5' \
        "$(awk '/^mpirun -np 4/ { print $5, $8 }' calls | xargs)"
}

the_default_tmin_suits_phold() {
    bench policies --models phold --policies auto --virtual 2 --lps 8 --until 2
    rows_hold 'length == 7 and all(.status == "done")' out/policies.csv
}

what_is_varied_cannot_be_fixed() {
    fails 2 'did you mean --policies' bench policies --machine paper --policy hcl
    fails 2 '--lookahead is varied here' bench policies --models phold --virtual 2 --lookahead=0.5
    fails 2 '--tmin is varied here' bench sweep model1 --vary tmin=1,2 --tmin 3
    fails 2 'bus has no least delay' bench policies --machine paper --models bus
}

bare_events_on_real_ranks_get_a_first_line() {
    local few=(--models model1 --policies met --tmin 1 --repeats 1)
    staged policies "${few[@]}" >table
    head -1 table | grep -e '--work .* --machine paper'
    staged policies "${few[@]}" --work 20 >table
    head -1 table | grep '^model '
}

a_terminal_is_told_the_time_left() {
    set_stage
    SHELL=/bin/sh timeout 60 script --quiet --return --command "'$PDES_BUILD/pdes-bench' policies --pdes stage/pdes \
        --mpirun stage/mpirun --models model1 --policies met --tmin 1 --out out" screen </dev/null >/dev/null
    grep -E '2 of 6, about [0-9]+ s left: model=model1' screen
}

the_page_names_the_winners() {
    same 3 "$(grep -Ec '<td>model[123]</td><td>0 to 1</td><td>hcl, auto</td>' "$paper/policies.html")"
}

check compares_models_policies_and_tmin
check the_page_names_the_winners
check auto_is_within_a_tenth_of_the_best_other_policy
check one_processor_takes_the_sum_of_the_costs
check met_is_slower_than_net_which_is_slower_than_hcl
check hcl_does_not_depend_on_tmin
check hcl_reproduces_table_2
check speculation_joins_on_request
check a_crawl_is_cut_off_and_marked
check runs_on_real_ranks
check tmin_is_each_models_least_delay
check the_default_tmin_suits_phold
check what_is_varied_cannot_be_fixed
check bare_events_on_real_ranks_get_a_first_line
check a_terminal_is_told_the_time_left
finish
