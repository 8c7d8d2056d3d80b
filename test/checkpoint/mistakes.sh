#!/bin/bash
# Checkpoints that must be refused or migrated, and states that would not survive one.
# shellcheck source=test/checkpoint/common.sh
source "${PDES_SOURCE:-$PWD}/test/checkpoint/common.sh"

RUN=(plain --until 3000)

contents() {
    find "$1" -type f -exec cksum {} + | sort
}

# refused STATUS PATTERN COMMAND...: and the folder `saved` stays as it was.
refused() {
    local before
    before=$(contents saved)
    fails "$@" --checkpoint saved
    same "$before" "$(contents saved)"
    same '' "$(cat stdout)"
}

# flip FILE OFFSET
flip() {
    printf '%b' "\\x$(printf %02x $(($(od -An -j"$2" -N1 -tu1 "$1") ^ 16)))" |
        dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

# a_damaged_file_gets_one_message NAME
a_damaged_file_gets_one_message() {
    local file size at run=("${RUN[@]}" --log log)
    interrupted saved "$SHOP" "${run[@]}"
    cp log first.log
    file=$(find saved -name "$1")
    size=$(wc -c <"$file")
    cp "$file" good
    for at in 0 9 17 $((size / 2)) $((size - 17)) $((size - 1)); do
        flip "$file" "$at"
        refused 2 'checkpoint saved .*(damaged|altered)' shop "${run[@]}"
        head -c "$at" good >"$file"
        refused 2 'checkpoint saved .*cut off' shop "${run[@]}"
        cp good "$file"
    done
    rm "$file"
    refused 2 'checkpoint saved .*(missing|other files)' shop "${run[@]}"
    cmp first.log log
    cp good "$file"
    same "$(answer shop "${RUN[@]}")" "$(answer shop "${run[@]}" --checkpoint saved)"
}

a_damaged_part_gets_one_message_on_several_ranks() {
    launch 3 "$SHOP" "${RUN[@]}" --balance off --checkpoint saved
    flip saved/part-*-1 40
    refused 2 'part-.*-1 has been altered' launch 2 "$SHOP" "${RUN[@]}"
}

a_part_of_another_save_is_refused() {
    interrupted other "$SHOP" "${RUN[@]}"
    interrupted saved "$SHOP" "${RUN[@]}"
    cp other/part-* saved/part-*
    refused 2 'has been altered' shop "${RUN[@]}"
}

a_folder_of_other_files_is_left_alone() {
    mkdir saved
    echo thesis >saved/thesis.tex
    refused 2 "holds other files, such as 'thesis.tex'" shop "${RUN[@]}"
    echo 'of the thesis' >saved/index
    refused 2 'other files' shop "${RUN[@]}"
    fails 1 'cannot open checkpoint saved/index: Not a directory' shop "${RUN[@]}" --checkpoint saved/index
}

other_arguments_are_refused_by_name() {
    interrupted saved "$SHOP" "${RUN[@]}"
    refused 2 'another run: --seed was 1, and is now 2' shop "${RUN[@]}" --seed 2
    refused 2 '--until was 3000, and is now 1000' shop plain
    refused 2 '--end was not given, and is now 7' shop "${RUN[@]}" --end 7
    refused 2 '--replications was 1, and is now 2' shop "${RUN[@]}" --replications 2
    refused 2 '--log was not given' shop "${RUN[@]}" --log log
    refused 2 'the model was plain, and is now ring' pdes ring
    SHOP_RENAMED=1 refused 2 'a model with other LPs or channels' shop "${RUN[@]}"
    SHOP_REWIRED=1 refused 2 'a model with other LPs or channels' shop "${RUN[@]}"
    fails 2 'needs --checkpoint DIR' shop plain --checkpoint-every 1
    # The same values in other words are the same run.
    shop plain --until=3e3 --seed 1 --checkpoint saved --format json >resumed
    holds '.run.resumed_at > 0' resumed
}

an_input_may_move_but_not_change() {
    cp "$PDES_SOURCE"/examples/replay.* .
    pdes replay.yaml --checkpoint saved >/dev/null
    mkdir elsewhere
    mv replay.* elsewhere
    report elsewhere/replay.yaml --checkpoint saved | holds '.run.resumed_at > 0'
    tail -n 1 "$PDES_SOURCE/examples/replay.csv" >>elsewhere/replay.csv
    refused 2 'replay.csv had other contents' pdes elsewhere/replay.yaml
    rm -r saved
    echo data | fails 2 'cannot tell whether standard input stays' shop plain --data - --checkpoint saved
}

a_folder_in_use_is_refused() {
    begin 1 "$SHOP" plain --until 1e12 --work 1000 --checkpoint saved
    await test -f saved/index
    mkdir second
    (cd second && fails 2 'in use by another run' shop plain --until 1e12 --checkpoint ../saved)
    kill -KILL "${pids[0]}"
    await_end
}

with_small_files() {
    (
        ulimit -f 2
        "$@" | cat
    )
}

a_full_disk_keeps_the_last_save_and_the_run() {
    interrupted saved "$SHOP" "${RUN[@]}"
    contents saved >before
    fails 0 'warning: cannot write checkpoint saved/part.*too large; the last save is kept' \
        with_small_files shop "${RUN[@]}" --checkpoint saved --checkpoint-every 0.01 --work 5 --format json
    same "$(cat before)" "$(contents saved)"
    same "$(answer shop "${RUN[@]}")" "$(jq -c 'del(.run)' stdout)"
    same "$(answer shop "${RUN[@]}")" "$(answer shop "${RUN[@]}" --checkpoint saved)"
}

# another_version_runs_again_to_the_same_point [ARGUMENT...]
another_version_runs_again_to_the_same_point() {
    local run=("${RUN[@]}" "$@" --samples samples --sample-every 1)
    answer shop "${run[@]}" --log whole.log >expected
    mv samples whole.csv
    interrupted saved "$SHOP" "${run[@]}" --log log
    SHOP_VERSION=2 fails 0 'warning: .* another version; running from the start to its time' \
        shop "${run[@]}" --log log --checkpoint saved --format json
    same "$(cat expected)" "$(jq -c 'del(.run)' stdout)"
    cmp whole.log log
    cmp whole.csv samples
}

a_type_that_is_not_movable_is_named() {
    fails 2 "type of its LP 'shop' is not movable" shop plain --slip immovable --checkpoint saved
    fails 2 "type of its LP 'shop' is not movable" shop plain --slip immovable --checkpoint saved --replications 3
    same "$(answer shop plain | jq .results)" "$(answer shop plain --slip immovable --shuffle 1 | jq .results)"
    fails 2 "state of shop owns .* give its type a .carry. handler" shop plain --slip flag-alone
}

# verify_catches SLIP PATTERN. The state that arrives broken is not freed.
verify_catches() {
    shop plain --slip "$1" >/dev/null
    LSAN_OPTIONS=detect_leaks=0 fails 1 "--verify: .*$2" shop plain --slip "$1" --verify
}

verify_passes_a_whole_list() {
    shop plain --verify --format json | holds '.notes | any(test("LPs can be moved and saved"))'
    shop plain --slip immovable --verify --format json | holds '.notes | all(test("moved") | not)'
}

a_handler_that_fails_in_a_save_fails_the_run() {
    fails 2 'sends, schedules.* in its carry handler' launch 2 "$SHOP" plain --slip sends --checkpoint saved
    same 0 "$(save_id saved)"
}

check a_damaged_file_gets_one_message index
check a_damaged_file_gets_one_message 'part-*'
check a_damaged_file_gets_one_message log
check a_damaged_part_gets_one_message_on_several_ranks
check a_part_of_another_save_is_refused
check a_folder_of_other_files_is_left_alone
check other_arguments_are_refused_by_name
check an_input_may_move_but_not_change
check_unless_sanitized a_folder_in_use_is_refused
check a_full_disk_keeps_the_last_save_and_the_run
check another_version_runs_again_to_the_same_point
check another_version_runs_again_to_the_same_point --replications 3
check a_type_that_is_not_movable_is_named
check verify_catches field 'shop.[0-3]. loses the field at byte 24'
check verify_catches block 'loses the field at byte 40'
check verify_catches half-field 'served at system .* loses when it moves'
check verify_catches pointer 'carries a pointer, at byte 0'
check verify_catches lopsided 'takes less on arriving than it carried'
check verify_passes_a_whole_list
check a_handler_that_fails_in_a_save_fails_the_run
finish
