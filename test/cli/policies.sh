#!/bin/bash
# What the policies cost on the built-in models, and the tools that show it.
# shellcheck source=test/cli/common.sh
source "${PDES_SOURCE:-$PWD}/test/cli/common.sh"

on_paper() {
    report "$@" --machine paper
}

hcl_needs_only_a_handful_of_nulls_and_rescues() {
    {
        on_paper "$1" --policy hcl --customers 50000
        on_paper "$1" --policy hcl --tmin 0
        report_on 4 "$1" --policy hcl --customers 10000
    } >reports
    holds --slurp 'length == 3 and all(.run.nulls + .run.rescues <= 8)' reports
}

met_nulls_grow_tenfold_and_net_sends_fewer() {
    {
        on_paper "$1" --customers 300 --policy met --tmin 0.1
        on_paper "$1" --customers 300 --policy met --tmin 0.01
        on_paper "$1" --customers 300 --policy net --tmin 0.1
        on_paper "$1" --customers 300 --policy net --tmin 0.01
    } >reports
    holds --slurp 'map(.run.nulls) | .[1] / .[0] > 8 and .[1] / .[0] < 12
        and .[2] < .[0] and .[3] < .[1]' reports
}

# Without --until, nulls would go on for as long as the system takes to show all ranks the end.
met_nulls_grow_on_real_ranks_too() {
    {
        report_on 3 model1 --until 100 --policy met --tmin 0.1
        report_on 3 model1 --until 100 --policy met --tmin 0.01
        report_on 3 model1 --until 100 --policy net --tmin 0.01
    } >reports
    holds --slurp 'map(.run.nulls) | .[1] / .[0] > 6 and .[1] / .[0] < 15 and .[2] < .[1]' reports
}

hcl_reproduces_table_2() {
    on_paper "$1" --policy hcl --tmin 1 >run
    holds "[[.run.per_rank[].efficiency], $2] | transpose | all(.[0] - .[1] | fabs <= 0.03)" run
}

auto_is_within_a_tenth_of_the_best() {
    local tmin policy
    for tmin in 0 0.01 0.1 1 2; do
        for policy in $POLICIES; do
            on_paper "$1" --customers 100 --tmin "$tmin" --policy "$policy"
        done >reports
        holds --slurp '.[4].run.policy == "auto"
            and (map(.run.virtual_time) | .[4] <= 1.1 * (.[:4] | min))' reports
    done
}

auto_messages_per_hop_do_not_grow_with_hold_over_delay() {
    local delay
    for delay in 0.01 0.0001 0.000001; do
        on_paper ring --lps 4 --hold 1 --delay "$delay" --until 300
    done >reports
    holds --slurp "map((.run | .remote_events + .nulls + .reductions) / $(mean system hops))
        | max <= 1.1 * .[0] and max < 20" reports
}

a_virtual_run_repeats_exactly() {
    local run=(phold --lps 12 --until 20 --virtual 4 --policy net "$@")
    report "${run[@]}" >first
    report "${run[@]}" >second
    holds --slurp 'map(del(.run | .seconds, .setup_seconds, .per_rank[].peak_rss_kib))
        | .[0] == .[1] and .[0].run.virtual_time > 0 and .[0].run.nulls > 0' first second
}

a_machine_charges_its_figures() {
    report ring --until 11 --hold 0.5 --delay 0.5 --virtual 1 --machine event=3 >run
    holds '.run | .events == 21 and .virtual_time == 63 and .machine == "event=3"' run
}

a_thousand_virtual_ranks_give_the_same_answer() {
    report "$@" --lps 1024 >one
    report "$@" --lps 1024 --virtual 1024 >many
    holds --slurp '.[0].digest == .[1].digest and (.[1].run.per_rank | length) == 1024' one many
}

ten_times_the_customers_take_no_more_memory() {
    report_on 4 "$1" --customers 10000 >few
    report_on 4 "$1" --customers 100000 >many
    holds --slurp 'map([.run.per_rank[].peak_rss_kib]) | transpose
        | length == 4 and all(.[1] <= 1.1 * .[0])' few many
}

work_is_spent_on_each_event() {
    report model1 --customers 10 --work 1000 >run
    holds '.run.seconds >= 40 * 0.001' run
}

a_crawl_gets_one_warning_that_names_the_cycle() {
    report model2 --machine paper --policy met --tmin 0.0001 --customers 30 >run 2>stderr
    same 1 "$(wc -l <stderr)"
    grep -q '^pdes: warning: .*P[234] -> P[234]' stderr
    holds "$(mean P4 served) == 30" run
}

explain_names_the_channels_in_every_format() {
    local run=(model1 --machine paper --policy met --explain)
    pdes "${run[@]}" >table
    grep -q 'P3 -> P2' table
    pdes "${run[@]}" --format csv >rows 2>stderr
    grep -q 'P3 -> P2' stderr
    same 7 "$(wc -l <rows)"
    report_on 3 model1 --explain >run
    holds '.run.explain | test("rank 2") and test("P2 -> P3")' run
}

# RUNNER...: spans of one rank never overlap, or Perfetto would drop them.
a_trace_has_a_span_for_each_event() {
    "$@" model1 --customers 50 --policy met --trace trace.json >table
    holds '.otherData.dropped == 0 and (.traceEvents
        | map(select(.ph == "M").args.name) == ["rank 0", "rank 1", "rank 2"]
        and (map(select(.ph == "X"))
            | (map(.cat) | unique) == ["event", "null", "wait"]
            and (map(select(.cat == "event")) | group_by(.name) | map(length)) == [50, 100, 50]
            and all(.ts >= 0 and .dur >= 0 and .pid == 1)
            and (group_by(.tid) | map(sort_by(.ts, .dur) | [.[:-1], .[1:]] | transpose[])
                | all(.[0].ts + .[0].dur <= .[1].ts + 0.0005))))' trace.json
}

a_trace_says_what_it_dropped() {
    local run=(model1 --customers 10 --virtual 1) spans='.traceEvents | map(select(.ph == "X"))' all
    pdes "${run[@]}" --trace whole >table
    all=$(jq "$spans | length" whole)
    pdes "${run[@]}" --trace part --trace-limit 15 >table 2>stderr
    grep -q "^pdes: warning: .* $((all - 15)) spans" stderr
    holds ".otherData.dropped == $all - 15 and ($spans | length) == 15" part
}

on_virtual_ranks() {
    pdes "$@" --machine paper
}

on_real_ranks() {
    launch 3 "$PDES" "$@"
}

for model in model1 model2 model3; do
    check hcl_needs_only_a_handful_of_nulls_and_rescues "$model"
    check_unless_sanitized met_nulls_grow_tenfold_and_net_sends_fewer "$model"
    check_unless_sanitized auto_is_within_a_tenth_of_the_best "$model"
done
check met_nulls_grow_on_real_ranks_too
check hcl_reproduces_table_2 model1 '[0.47, 0.95, 0.47]'
check hcl_reproduces_table_2 model2 '[0.42, 0.88, 0.88, 0.44]'
check hcl_reproduces_table_2 model3 '[0.47, 0.95, 0.33, 0.14]'
check auto_messages_per_hop_do_not_grow_with_hold_over_delay
check a_virtual_run_repeats_exactly --machine paper
check a_virtual_run_repeats_exactly --shuffle 5
check a_machine_charges_its_figures
check a_thousand_virtual_ranks_give_the_same_answer ring --until 30
check a_thousand_virtual_ranks_give_the_same_answer phold --events 1 --until 2
# AddressSanitizer holds on to freed memory.
if [[ ! $PDES_SANITIZERS ]]; then
    for model in model1 ${PDES_THOROUGH:+model2 model3}; do
        check ten_times_the_customers_take_no_more_memory "$model"
    done
fi
check work_is_spent_on_each_event
check a_crawl_gets_one_warning_that_names_the_cycle
check explain_names_the_channels_in_every_format
check a_trace_has_a_span_for_each_event on_virtual_ranks
check a_trace_has_a_span_for_each_event on_real_ranks
check a_trace_says_what_it_dropped
finish
