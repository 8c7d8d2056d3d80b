# shellcheck shell=bash
# Sourced by the tests of `pdes`. PDES_THOROUGH=1 makes them try every case, not a sample.
# shellcheck source=test/support/tap.sh
source "${PDES_SOURCE:-$PWD}/test/support/tap.sh"

: "${PDES_THOROUGH:=}"
export POLICIES='met net hcl window auto'

# report ARGUMENT...: the JSON of a run without a launcher
report() {
    pdes "$@" --format json
}

# report_on RANKS ARGUMENT...
report_on() {
    launch "$1" "$PDES" "${@:2}" --format json
}

# mean AT MEASURE: a jq filter for that result
mean() {
    echo "(.results[] | select(.at == \"$1\" and .measure == \"$2\") | .mean)"
}
