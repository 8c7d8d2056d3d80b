#!/bin/bash
# The table for a person.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"
export LC_ALL=C.UTF-8

# fits LINES FILE
fits() {
    cat "$2"
    (($(wc -l <"$2") <= $1 && $(wc -L <"$2") <= 100))
}

shop() {
    (cd "$EXAMPLES" && pdes web-shop.yaml --until 200 "$@") # a long path would take another line
}

the_web_shop_fits_a_screen_with_the_system_first() {
    shop >table
    fits 45 table
    same 'at class jobs response wait utilization throughput' "$(sed -n 3p table | xargs | cut -d' ' -f1-7)"
    sed -n 4p table | grep -E '^system +[0-9.]+ +±[0-9.]+ '
    lacks 'drops|^database +buy' table
}

# The demands of the three web servers are 0.65 each, and of the database's two 0.48. The payment
# service holds 2.4 jobs, but is a delay.
the_bottleneck_is_the_busiest_queue() {
    pdes solve "$EXAMPLES/web-shop.yaml" | grep -Fx 'bottleneck: web(1), 65% busy; 2 others are about as busy'
    pdes solve "$EXAMPLES/web-shop.yaml" --set webs=5 | grep -Fx 'bottleneck: database, 48% busy'
}

a_users_model_says_what_is_minor_and_what_is_a_load() {
    artist "$@" >table
    grep -Fx 'bottleneck: press, 75% busy' table
    lacks soot table
    artist "$@" --show soot | grep soot
}

a_queue_that_can_drop_shows_its_drops() {
    pdes "$EXAMPLES/call-centre.yaml" --until 1000 | grep '^at .* drops'
}

means_are_rounded_to_their_intervals() {
    shop --format json >report.json
    shop --show response --places database | grep '^database  *[0-9]' >line
    read -r _ mean interval <line
    holds ".results[] | select([.at, .class, .measure] == [\"database\", null, \"response\"])
        | (.mean - $mean | fabs) < .ci95 / 5 and (.ci95 / ${interval#±} - 1 | fabs) < 0.2" report.json
    [[ ${interval#±} =~ ^0\.0*[1-9][0-9]?$ ]]
    same "${#mean}" "$((${#interval} - 1))"
}

options_bring_back_the_rest() {
    shop --by-class | grep -E '^database +buy '
    shop --show 'response_*,drops' --places 'web*' >table
    same 'at class drops response_p50 response_p95 response_p99' "$(sed -n 3p table | xargs)"
    same 'system web(1) web(2) web(3)' "$(sed -n '4,/^$/p' table | cut -d' ' -f1 | uniq | xargs)"
    # Each cell is a number, or the dash for none; an interval starts with its sign.
    shop --show all | sed '1d; /^bottleneck/,$d' | grep -Eo ' (-|[0-9][0-9.e+-]*)' >cells
    same "$(($(shop --format csv | wc -l) - 1))" "$(wc -l <cells)"
}

a_name_that_matches_nothing_loses_no_results() {
    shop --show respons --places nowhere >table 2>stderr
    grep "warning: --show: no measure is called 'respons'" stderr
    grep "warning: --places: no place is called 'nowhere'" stderr
    grep '^database' table
    fails 2 '--by-class is for the table and html' shop --by-class --format csv
}

# Every place has a throughput, so all lines end at the same column.
wide_names_line_up() {
    LC_ALL=C pdes "$NAMES" --until 2000 --show throughput --by-class | grep ± >table
    grep '^受付窓口  *常連客 ' table
    while read -r line; do
        wc -L <<<"${line%±*}"
    done <table >columns
    same 1 "$(sort -u columns | wc -l)"
}

# The bus is the only place with transactions.
many_measures_leave_room_for_fewer_places() {
    pdes multiprocessor --processors 32 --references 200 >table
    fits 55 table
    grep '^bus ' table
    grep -E '^not shown: [0-9]+ less busy places' table
}

an_overloaded_queue_is_marked() {
    pdes "$EXAMPLES/mm1.yaml" --set load=1.2 | grep -E '^server +[0-9]+ unstable'
}

check the_web_shop_fits_a_screen_with_the_system_first
check the_bottleneck_is_the_busiest_queue
check a_users_model_says_what_is_minor_and_what_is_a_load
check a_users_model_says_what_is_minor_and_what_is_a_load --replications 3
check a_queue_that_can_drop_shows_its_drops
check means_are_rounded_to_their_intervals
check options_bring_back_the_rest
check a_name_that_matches_nothing_loses_no_results
check wide_names_line_up
check many_measures_leave_room_for_fewer_places
check an_overloaded_queue_is_marked
finish
