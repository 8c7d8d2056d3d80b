# shellcheck shell=bash
# Sourced by the tests of `pdes wcid`.
# shellcheck source=test/checkpoint/common.sh
. "${PDES_SOURCE:-.}/test/checkpoint/common.sh"

# shellcheck disable=SC2034 # The scripts use it.
tiny=(--block-size 16 --l1i-size 256 --l1i-ways 1 --l1d-size 256 --l1d-ways 2 --l2-size 2048
    --l2-ways 4 --dtlb-entries 2 --dtlb-ways 2 --predictor-entries 16 --btb-entries 8)

wcid() {
    pdes wcid --format json "$@"
}

# system MEASURE FILE
system() {
    jq --arg measure "$1" '.results[] | select(.at == "system" and .measure == $measure).mean' "$2"
}

# refuses PATTERN [OPTION...]
refuses() {
    fails 2 "$1" pdes wcid "${@:2}"
}
