# shellcheck shell=bash
# Sourced by the tests of the commands. A test is a function that fails at its first failing
# command; `check FUNCTION [ARGUMENT...]` runs it in an empty folder, and `finish` ends the script.

# `make check` sets these. PDES_SANITIZERS holds the compiler's flags in a sanitized build.
: "${PDES_BUILD:=$PWD}" "${PDES_SOURCE:=$PWD}" "${PDES_CC:=cc}" "${PDES_MPIRUN:=mpirun}"
: "${PDES_SANITIZERS:=}"
export PDES="$PDES_BUILD/pdes"
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_pml=ob1 OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_odls_base_sigkill_timeout=0
# Scripts run side by side: keep them off each other's cores, and away from the network.
export OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_btl=self,vader
export OMPI_MCA_mpi_yield_when_idle=1

tap_count=0
tap_scratch=$(mktemp -d)
trap 'rm -rf "$tap_scratch"' EXIT

# launch RANKS PROGRAM [ARGUMENT...]. MPI libraries leak, so only runs without MPI look for leaks.
launch() {
    TMPDIR=$tap_scratch LSAN_OPTIONS=detect_leaks=0 \
        timeout --kill-after=5 120 "$PDES_MPIRUN" -np "$@" </dev/null
}

# pdes [ARGUMENT...], without a launcher
pdes() {
    timeout --kill-after=5 120 "$PDES" "$@"
}

# same EXPECTED ACTUAL
same() {
    [[ $1 == "$2" ]] || {
        printf 'expected: %s\n  actual: %s\n' "$1" "$2"
        return 1
    }
}

# holds JQ_CONDITION FILE...
holds() {
    jq -e "$@" >/dev/null || {
        echo "does not hold: $*"
        return 1
    }
}

# messages: our lines in the file `stderr`, but for the one that depends on the machine's speed.
messages() {
    grep -a '^pdes[a-z-]*: ' stderr | grep -av ': warning: one rank would be ' || true
}

# fails STATUS PATTERN COMMAND...: that status, and one line from us, which matches the pattern.
fails() {
    local expected=$1 pattern=$2 status=0
    shift 2
    "$@" >stdout 2>stderr || status=$?
    cat stderr
    same "$expected" "$status"
    same 1 "$(messages | wc -l)"
    grep -aEq -- "$pattern" stderr
}

# skip REASON: ends a test that cannot be judged here.
skip() {
    echo "$1" >"$tap_scratch/$tap_count.skip"
    exit 0
}

check() {
    tap_count=$((tap_count + 1))
    local folder="$tap_scratch/$tap_count" status
    mkdir "$folder"
    # Not part of a condition: that would switch errexit off inside the test.
    (
        set -eEo pipefail
        shopt -s inherit_errexit
        trap 'echo "failed at line $LINENO: $BASH_COMMAND" >&2' ERR
        cd "$folder"
        "$@"
    ) >"$folder.out" 2>&1
    status=$?
    if ((status == 0)) && [[ -f $folder.skip ]]; then
        echo "ok $tap_count - $1 # SKIP $(cat "$folder.skip")"
    elif ((status == 0)); then
        echo "ok $tap_count - $*"
    else
        echo "not ok $tap_count - $*"
        sed 's/^/# /' "$folder.out"
    fi
}

# For a long run that gains in precision only, and reaches no code that shorter ones do not.
check_unless_sanitized() {
    [[ $PDES_SANITIZERS ]] || check "$@"
}

finish() {
    echo "1..$tap_count"
}
