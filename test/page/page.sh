#!/bin/bash
# What the pictures of a page show. browser.sh looks at how they show it.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# Stand-ins for gnuplot and Graphviz keep their scripts, as script.0, script.1, and so on.
keep_scripts() {
    mkdir tools
    cat >tools/gnuplot <<'END'
#!/bin/bash
shopt -s nullglob
scripts=(script.*)
cat >"script.${#scripts[@]}"
echo '<svg viewBox="0 0 1 1"></svg>'
END
    chmod +x tools/gnuplot
    ln -s gnuplot tools/dot
    PATH=$PWD/tools:$PATH
}

# curves Y_LABEL: that plot as an array of curves, each an array of [x, y]
curves() {
    jq -Rs '[split("<< END\n")[1:][] | split("\nEND")[0] | split("\n")
        | map(split(" ")[:2] | map(tonumber))]' "$(grep -lF "set label 1 '$1'" script.*)" >curves.json
}

# The response of M/M/1 at load 0.5 is exponential with mean 2.
the_distribution_of_responses_is_that_of_theory() {
    keep_scripts
    pdes "$EXAMPLES/mm1.yaml" --set load=0.5 --until 2e5 --format html >page.html
    curves 'per cent of the jobs'
    # shellcheck disable=SC2016 # These are jq's variables.
    holds '.[0] | .[0][0] as $half | length == 50 and all(
        100 * (((.[0] - $half) / -2 | exp) - ((.[0] + $half) / -2 | exp)) - .[1] | fabs < 0.3)' curves.json
    curves jobs
    holds '.[0] | length <= 400 and .[-1][0] > 199000 and (map(.[1]) | add / length - 1 | fabs) < 0.15' curves.json
    grep -E 'label="server\\n(49|50)[.0-9]*% busy' script.0
}

samples_are_plotted_with_the_warm_up() {
    keep_scripts
    artist --until 1000 --warmup 250 --format html "$@" >page.html
    curves ticks
    holds '.[0] | length > 200 and length <= 400 and all(.[0] - .[1] | . >= 0 and . <= 1.001)' curves.json
    grep -E 'rectangle from graph 0.00000, 0 to graph 0.25' script.*
    grep -F 'The warm-up, to time 250, is not in the results.' page.html
    (($# == 0)) || same 4 "$(grep -c 'Of the first replication' page.html)"
}

a_run_of_unknown_length_needs_a_time_between_samples() {
    keep_scripts
    artist --format html | grep -F 'Give --sample-every T.'
    artist --format html --sample-every 100 >page.html
    curves ticks
    holds '.[0] | map(.[0]) == [range(0; 1001; 100)]' curves.json
}

many_points_are_merged() {
    keep_scripts
    artist --points 262144 --format html >page.html
    curves mean
    holds '.[0] | length == 256 and (map(.[1]) | add * 1024 - 262144 - 999 | fabs) < 0.01' curves.json
    curves peak
    holds '.[0] | length == 256 and max_by(.[1]) == [87381, 1000]' curves.json
    curves pile
    holds '.[1] | length == 256 and all(.[1] - 3 | fabs < 1e-6)' curves.json
    grep -F 'A point is the highest of up to 1024 values.' page.html
}

what_does_not_fit_is_owned_up_to() {
    keep_scripts
    artist --crowd 1000 --format html >page.html
    grep -F 'room for 12 curves and 8 marks' page.html
    grep -F 'room for 100 nodes and 300 arrows' page.html
    grep -F 'first 32 pictures' page.html
}

# The page's table of all results, and its digest, against those of a run that draws nothing.
a_page_changes_no_result() {
    keep_scripts
    pdes "$@" --show all | sed '1,/^$/d; /^bottleneck/,$d' >table
    "${LAUNCH[@]}" "$PDES" "$@" --show all --format html >page.html
    sed '1,/^<p class="lead">/d; /^<h2>Pictures/,$d; s/<[^>]*>/ /g' page.html >shown
    same "$(xargs <table)" "$(xargs <shown)"
    grep -F "<dd>$(pdes "$@" --format json | jq -r .digest)</dd>" page.html
    grep -F '<h3>jobs over time' page.html
}

# The pilot sees only the backlog, whose pace would make some 10^11 samples of the rest.
rare_events_get_fewer_samples() {
    printf '%s\n' 'version: 1' 'stations:' '  in: {type: source, rate: 1e-9, to: q}' \
        '  q: {jobs: 100000, service: 1, to: out}' '  out: sink' >rare.yaml
    a_page_changes_no_result rare.yaml --precision 1e-6 --until 1e14 --warmup 0 "$@"
}

a_resumed_run_owns_up_to_its_samples() {
    keep_scripts
    local run=("$EXAMPLES/mm1.yaml" --until 3000 --checkpoint saved --format html)
    # A busy machine may need several goes to get anywhere.
    for _ in {1..50}; do
        fails 1 'time limit' pdes "${run[@]}" --work 2000 --time-limit 0.2
        ! grep -Eq 'simulated time [1-9]' stdout || break
    done
    grep -F '<p class="alert">INCOMPLETE' stdout
    pdes "${run[@]}" >page.html
    lacks INCOMPLETE page.html
    grep -E 'from a checkpoint at time [0-9]' page.html
    grep -E 'There are no samples from before time [0-9]' page.html
}

on_two_ranks_too() {
    LAUNCH=(launch 2)
    a_page_changes_no_result "$@"
    grep -F "Where each rank's time went" page.html
}

a_file_of_samples_is_the_same_beside_a_page() {
    keep_scripts
    pdes "$EXAMPLES/web-shop.yaml" --until 10 --samples plain.csv --sample-lps 'web*' >/dev/null
    pdes "$EXAMPLES/web-shop.yaml" --until 10 --samples drawn.csv --sample-lps 'web*' --format html >page.html
    cmp plain.csv drawn.csv
    curves jobs
    holds 'map(length) == [101, 101, 101]' curves.json
}

# In the paper's Table 2, the ranks of Model I are busy for 47%, 95% and 47% of the time.
each_ranks_time_is_shown() {
    keep_scripts
    pdes model1 --machine paper --policy hcl --tmin 1 --format html >page.html
    curves 'per cent of the run'
    holds '([(.[0] | map(.[1])), [47, 95, 47]] | transpose | all(.[0] - .[1] | fabs < 3))
        and (.[1] | map(.[1]) == [100, 100, 100])' curves.json
}

a_large_model_gives_a_screenful_and_a_small_page() {
    local lines=20
    [[ -z ${PDES_THOROUGH-} ]] || lines=1000
    local run=(pdes "$EXAMPLES/tandems.yaml" --set "lines=$lines" --set length=100 --until 30)
    "${run[@]}" >table
    (($(wc -l <table) <= 45))
    grep -E "^not shown: $((lines * 101 - 20)) less busy places" table
    "${run[@]}" --format html >page.html
    (($(wc -c <page.html) < 2000000))
    grep -F "12 of $((lines * 101)) stations" page.html
}

# Five queues that all lead to each other make 25 arrows, and a sixth would make 36.
a_dense_network_is_drawn_in_part() {
    keep_scripts
    printf '%s\n' 'version: 1' 'stations:' '  q: {count: 30, jobs: 1, service: {exponential: 1}, to: q}' >dense.yaml
    pdes dense.yaml --until 10 --format html | grep -F '5 of 30 stations'
    same 25 "$(grep -c -- '->' script.0)"
}

without_the_tools_the_tables_remain_and_the_packages_are_named() {
    PATH=/nowhere "$PDES" "$EXAMPLES/mm1.yaml" --until 100 --format html >page.html 2>stderr
    grep -F '<td>server</td>' page.html
    grep -F 'the package gnuplot-nox' page.html
    grep -F 'the package graphviz' page.html
    lacks '<svg' page.html
    same 1 "$(grep -c '^pdes: warning: the page lacks a picture' stderr)"
}

half_a_picture_is_none() {
    keep_scripts
    printf '#!/bin/sh\necho "<svg><g>"; echo "no <ink>" >&2\n' >tools/gnuplot
    artist --format html >page.html 2>stderr
    lacks '<svg' page.html
    grep -F 'No picture: gnuplot failed: no &lt;ink&gt;.' page.html
}

# A viewer that adds as doubles must find no span inside another.
the_spans_of_a_timeline_do_not_overlap() {
    pdes model3 --machine paper --policy met --customers 10 --trace trace.json >/dev/null
    holds '[.traceEvents[] | select(.ph == "X")] | length > 1000 and (group_by(.tid)
        | all([.[:-1], .[1:]] | transpose | all(.[0].ts + .[0].dur <= .[1].ts)))' trace.json
}

a_failed_allocation_gets_one_message() {
    local step=23
    [[ -z ${PDES_THOROUGH-} ]] || step=1
    keep_scripts
    PDES_STARVE_EVERY=$step timeout 600 "$PDES_BUILD/test/cli/pdes-starved" "$EXAMPLES/web-shop.yaml" \
        --set webs=1 --until 1 --format html --output page.html 2>log
    lacks 'status ([^01]|[01].)' log
    same "$(grep -c ' status 1$' log)" "$(grep -c '^pdes: .*memory' log)"
    same "$(grep -c '^pdes: .*memory' log)" "$(grep -c '^pdes: ' log)"
    grep -q ' status 1$' log
}

LAUNCH=(timeout 120)
check the_distribution_of_responses_is_that_of_theory
check samples_are_plotted_with_the_warm_up
check samples_are_plotted_with_the_warm_up --replications 3
check a_run_of_unknown_length_needs_a_time_between_samples
check many_points_are_merged
check what_does_not_fit_is_owned_up_to
check a_page_changes_no_result "$EXAMPLES/production-line.yaml" --precision 0.3
check a_page_changes_no_result "$EXAMPLES/mm1.yaml" --until 500 --replications 3
check rare_events_get_fewer_samples
check rare_events_get_fewer_samples --replications 2
check a_resumed_run_owns_up_to_its_samples
check on_two_ranks_too "$EXAMPLES/web-shop.yaml" --until 50
check a_file_of_samples_is_the_same_beside_a_page
check each_ranks_time_is_shown
check a_large_model_gives_a_screenful_and_a_small_page
check a_dense_network_is_drawn_in_part
check without_the_tools_the_tables_remain_and_the_packages_are_named
check half_a_picture_is_none
check the_spans_of_a_timeline_do_not_overlap
check a_failed_allocation_gets_one_message
finish
