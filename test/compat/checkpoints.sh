#!/bin/bash
# Checkpoints that past releases have saved go on to the answers of unbroken runs. Each folder of
# checkpoints/ has a list of `runs`: a name, and the arguments of `pdes`. With --record NAME, this
# makes the checkpoints of such a folder instead. Run that from a build folder.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

inputs=$compat/0.1.0/inputs

# record FOLDER NAME ARGUMENT...: the time limit grows until the run has saved some way into it.
record() {
    local limit
    for limit in 0.2 0.4 0.8; do
        (cd "$inputs" && pdes "${@:3}" --work 500 --time-limit "$limit" --checkpoint "$1/$2" --format json) |
            jq -e '.complete == false and .run.simulated_time > 0' >/dev/null && return
    done
    echo "$2 was not interrupted" >&2
    exit 1
}

if [[ ${1-} == --record ]]; then
    folder=$compat/checkpoints/$2
    libm_hash >"$folder/libm"
    while read -ra words; do
        [[ -d $folder/${words[0]} ]] || record "$folder" "${words[@]}"
    done < <(entries "$folder/runs")
    exit
fi

libm=$(libm_hash) || exit

# an_old_checkpoint_goes_on FOLDER NAME ARGUMENT...
an_old_checkpoint_goes_on() {
    local saved=$PWD/saved
    cp -r "$compat/checkpoints/$1/$2" "$saved"
    chmod -R u+w "$saved"
    (cd "$inputs" && pdes "${@:3}" --format json) >unbroken
    (cd "$inputs" && pdes "${@:3}" --format json --checkpoint "$saved" --virtual 2) >resumed
    holds '.run.resumed_at > 0' resumed
    [[ $libm == "$(cat "$compat/checkpoints/$1/libm")" ]] || skip "this C library's exp and log differ"
    same "$(jq -c 'del(.run)' unbroken)" "$(jq -c 'del(.run)' resumed)"
}

for runs in "$compat"/checkpoints/*/runs; do
    mapfile -t lines < <(entries "$runs")
    for line in "${lines[@]}"; do
        read -ra words <<<"$line"
        [[ ! -f $PDES ]] || check an_old_checkpoint_goes_on "$(basename "$(dirname "$runs")")" "${words[@]}"
    done
done
[[ -f $PDES ]] || check skip 'the commands are not built'
finish
