#!/bin/bash
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# Without messages between LPs, n ranks with equal shares of them are nearly n times as fast.
predicts_the_speed_up_of_independent_lps() {
    bench sweep phold --vary virtual=1..4x2 --machine event=1,null=0,message=0,latency=0 \
        --lps 64 --remote 0 --lookahead 1 --until 10
    rows_hold 'map(.virtual) == [1, 2, 4] and all(.speedup / .virtual - 1 | fabs < 0.02)' \
        out/sweep.csv
    shows 'virtual ranks' out/sweep-speedup.svg
}

# An M/M/1 server is busy for the share `load` of the time.
varies_a_parameter_of_a_network_file() {
    cat >mm1.yaml <<'END'
version: 1
parameters: {load: 0.1}
stations:
  in: {type: source, rate: load, to: server}
  server: {service: {exponential: 1}, to: done}
  done: sink
END
    bench sweep mm1.yaml --vary "$1=0.2,0.6" --until 20000 --repeats 1 \
        --show utilization@server >table
    rows_hold 'map(select(.at == "server" and .measure == "utilization" and .class == null))
        | length == 2 and all(.mean - .["'"$1"'"] | fabs < 0.04)' out/sweep-results.csv
    shows utilization out/sweep-result-utilization.svg
    same out/sweep-result-utilization.svg "$(echo out/sweep-result-*.svg)"
    same 0 "$(grep -c throughput table)"
}

reports_the_median_and_the_spread() {
    staged sweep model --vary policy=met --ranks 4
    rows_hold '.[0] | [.time, .time_low, .time_high, .one_processor_time, .speedup]
        == [6, 3, 9, 24, 4] and .runs == 3' out/sweep.csv
    rows_hold '.[0] | [.nulls_per_event, .rescues, .efficiency] == [0.25, 7, 0.5]' out/sweep.csv
}

interleaves_repeats_and_shares_the_run_on_one_processor() {
    staged sweep model --vary ranks=1,2,3 --repeats 2
    same 'pdes 2 pdes 3 pdes pdes 2 pdes 3 pdes' \
        "$(awk '{ print $1 == "pdes" ? $1 : $3 }' calls | xargs)"
}

passes_other_options_on() {
    staged sweep model --lps 5 --vary events=3 --flag --repeats 1 -- --out=elsewhere
    grep -q -- ' --lps 5 --flag --out=elsewhere --events=3$' calls
    rows_hold '.[0] | .option_events == 3 and .events == 24000000' out/sweep.csv
}

# list_means LIST VALUE...
list_means() {
    staged sweep model --vary "x=$1" --repeats 1
    same "${*:2}" "$(sed -n 's/.*--x=//p' calls | xargs)"
}

users_text_stays_text() {
    # shellcheck disable=SC2016 # These are not meant to expand.
    local names=('`touch run`' "it's" '"; !touch run' '100%d' 'a_b^c@d' '<i>&' 'é\n' '$(touch run)')
    local list name
    list=$(IFS=, && echo "${names[*]}")
    RESULTS='{"at": "=1+1", "class": "a\nb &#xzz;", "measure": "../m'"'"'", "mean": 1, "ci95": null}' \
        STAGE_PATH=$PATH staged sweep "m'\`touch run\`" --vary "x=$list" --vary "y=$list" --repeats 1 \
        --vary z=$'\xff'
    same '' "$(find . -name run)"
    for name in "${names[@]}"; do
        shows "$name" out/sweep-time.svg
        shows "$name, ?" out/sweep-time.svg
    done
    shows "../m'" out/sweep-result-m_.svg
    grep -Fq ",'=1+1," out/sweep-results.csv
    grep -Fq '"""; !touch run"' out/sweep.csv
}

without_gnuplot_it_leaves_scripts_that_draw_later() {
    staged sweep model --vary x=1,2 --repeats 1 >table
    same 1 "$(grep -c 'gnuplot was not found' table)"
    same '' "$(find out -name '*.svg')"
    grep -F 'the package gnuplot-nox' out/sweep.html
    grep -F '<h2>Times</h2>' out/sweep.html
    (cd out && gnuplot ./*.gp)
    shows seconds out/sweep-time.svg
    shows 'nulls per event' out/sweep-nulls.svg
}

unstable_points_are_marked_and_the_notes_shown() {
    bench sweep "$PDES_SOURCE/examples/mm1.yaml" --vary load=0.5,1.1,1.5 --until 5000 --repeats 1 \
        --show response@system >table
    same '1.1 1.5' "$(awk '/ unstable$/ { print $1 }' table | xargs)"
    local note="note at load=1.1, load=1.5: Queue 'server' is unstable"
    grep -F "$note" table
    grep -F "$note" out/sweep.html
    shows unstable out/sweep-result-response.svg
    same '0 2 2' "$(awk '/^[0-9]/ { print $5 }' out/sweep-result-response.gp | xargs)"
}

# Five places of two classes, and the system, make 17 curves.
the_system_comes_first() {
    bench sweep "$PDES_SOURCE/examples/web-shop.yaml" --vary rate=20,40 --until 20 --repeats 1 \
        --show response >table
    same system "$(awk '$3 == "response" { print $2; exit }' table)"
    shows system out/sweep-result-response.svg
    shows payment out/sweep-result-response.svg
    grep -m1 -o "title '[^']*', " out/sweep-result-response.gp | grep -Fx "title 'system', "
}

# The loads, and so the utilizations, span a factor of 35 that holds only one power of ten.
a_narrow_logarithmic_axis_has_several_labels() {
    bench sweep "$PDES_SOURCE/examples/mm1.yaml" --vary load=0.017,0.6 --until 2e4 --repeats 1 \
        --show utilization
    grep -x 'set logscale y' out/sweep-result-utilization.gp
    local label
    for label in 0.02 0.05 0.1 0.2 0.5; do
        shows "$label" out/sweep-result-utilization.svg
    done
}

check unstable_points_are_marked_and_the_notes_shown
check the_system_comes_first
check a_narrow_logarithmic_axis_has_several_labels
check predicts_the_speed_up_of_independent_lps
check varies_a_parameter_of_a_network_file load
check varies_a_parameter_of_a_network_file set.load
check reports_the_median_and_the_spread
check interleaves_repeats_and_shares_the_run_on_one_processor
check passes_other_options_on
check list_means 'a, b ,3..5' a b 3 4 5
check list_means 0.1..0.3+0.1 0.1 0.2 0.3
check list_means -0.3..0.1+0.1 -0.3 -0.2 -0.1 0 0.1
check list_means 1e+0..1e+3x10 1 10 100 1000
check list_means '2\,2,../trace' 2,2 ../trace
check users_text_stays_text
check without_gnuplot_it_leaves_scripts_that_draw_later
finish
