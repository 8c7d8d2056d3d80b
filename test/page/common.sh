# shellcheck shell=bash
# shellcheck source=../support/tap.sh
source "$(dirname "${BASH_SOURCE[0]}")/../support/tap.sh"

export EXAMPLES=$PDES_SOURCE/examples NAMES=$PDES_SOURCE/test/page/names.yaml

artist() {
    timeout --kill-after=5 120 "$PDES_BUILD/test/page/artist" "$@"
}

# lacks PATTERN FILE
lacks() {
    same '' "$(grep -E -- "$1" "$2")"
}
