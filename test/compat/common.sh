# shellcheck shell=bash
# What compare.sh and record.sh share: how to observe a library and a command. RELEASE is the
# folder of a release, such as test/compat/0.1.0.
compat=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=../support/tap.sh
source "$compat/../support/tap.sh"

# glibc chooses its exp and log by the processor, and they differ in the last bit. This makes it
# take the ones that every x86-64 can run.
export GLIBC_TUNABLES=glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2

read -ra compiler <<<"$PDES_CC $PDES_SANITIZERS -std=c11 -ffp-contract=off"
read -ra mpi < <(MAKEFLAGS='' make --silent -C "$PDES_BUILD" print-mpi | tail -n 1)

# entries FILE: its lines, without comments
entries() {
    grep -v '^#' "$1"
}

# on RANKS PROGRAM [ARGUMENT...]
on() {
    if (($1 == 1)); then
        timeout --kill-after=5 120 "${@:2}" </dev/null
    else
        launch "$@"
    fi
}

libm_hash() {
    "${compiler[@]}" -o "$tap_scratch/libm" "$compat/libm.c" -lm && "$tap_scratch/libm"
}

# soname LIBRARY
soname() {
    objdump --private-headers "$1" | awk '$1 == "SONAME" { print $2 }'
}

# symbols FILE NM_OPTION
symbols() {
    nm --dynamic "$2" "$1" | awk '$NF ~ /^pdes_/ { print $NF }' | LC_ALL=C sort
}

# compile RELEASE PROGRAM HEADER LIBRARY, into the current folder
compile() {
    "${compiler[@]}" -I"$(dirname "$3")" -o "$2" "$1/programs/$2.c" "$4" \
        -Wl,-rpath,"$(dirname "$4")" "${mpi[@]}" -lm
}

# compile_command RELEASE PROGRAM LIBRARY: on its headers, and on the app library beside LIBRARY
compile_command() {
    "${compiler[@]}" -I"$1" -o "$tap_scratch/$2" "$1/programs/$2.c" "${3%.so}-app.so" "$3" \
        -Wl,-rpath,"$(dirname "$3")" "${mpi[@]}" -lm
}

# compile_commands RELEASE LIBRARY: all that its reports name
compile_commands() {
    local program
    for program in $(entries "$1/reports" | awk '$2 ~ /^\.\// { print substr($2, 3) }' | sort -u); do
        compile_command "$1" "$program" "$2"
    done
}

# program_output RELEASE PROGRAM RANKS
program_output() {
    LD_LIBRARY_PATH='' on "$3" "./$2" | sed -Ef "$1/unstable.sed"
}

# reports RELEASE: for each line of its list, the line as a JSON string, and the report
reports() (
    cd "$1/inputs" || exit
    while read -ra words; do
        echo "\"${words[*]}\""
        command=("$PDES" "${words[@]:1}")
        [[ ${words[1]} != ./* ]] || command=("$tap_scratch/${words[1]}" "${words[@]:2}")
        LD_LIBRARY_PATH='' on "${words[0]}" "${command[@]}" --format json 2>"$tap_scratch/stderr" || {
            echo "${words[*]}: status $?" | cat - "$tap_scratch/stderr" >&2
            exit 1
        }
    done < <(entries ../reports)
)

# texts RELEASE: for each line of its list, the line, the output and the status
texts() (
    cd "$1/inputs" || exit
    while read -ra words; do
        echo "== ${words[*]}"
        on "${words[0]}" "$PDES" "${words[@]:1}" 2>/dev/null || echo "status $?"
    done < <(entries ../texts) | cat
)
