#!/bin/bash
# The compatibility promise: programs, command lines and files written for each release that has a
# folder here get the same answers from this build.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

library=$PDES_BUILD/.libs/libpdes.so
libm=$(libm_hash) || exit

# Stored answers hold to the last bit only with the same exp and log. With others, a difference
# proves nothing.
# as_stored VERSION COMMAND...: the command compares answers.
as_stored() {
    "${@:2}" && return
    [[ $libm == "$(cat "$compat/$1/expected/libm")" ]] ||
        skip "the answers differ, but so do this C library's exp and log"
    return 1
}

# the_library_keeps_its_name_and_symbols VERSION
the_library_keeps_its_name_and_symbols() {
    same "$(cat "$compat/$1/expected/soname")" "$(soname "$library")"
    symbols "$library" --defined-only >defined
    same '' "$(LC_ALL=C comm -23 "$compat/$1/expected/symbols" defined)"
    if [[ -f $compat/$1/pdes_app.h && -f $PDES ]]; then
        symbols "${library%.so}-app.so" --defined-only >defined
        same '' "$(LC_ALL=C comm -23 "$compat/$1/expected/app-symbols" defined)"
    fi
}

# prints_the_same VERSION PROGRAM HEADER RANKS...
prints_the_same() {
    local release=$compat/$1 ranks
    compile "$release" "$2" "$3" "$library"
    for ranks in "${@:4}"; do
        program_output "$release" "$2" "$ranks" >"output-on-$ranks"
        diff "output-on-$4" "output-on-$ranks"
    done
    as_stored "$1" diff "$release/expected/$2.out" "output-on-$4"
}

# an_old_program_runs_on_the_new_library VERSION PROGRAM RANKS...
an_old_program_runs_on_the_new_library() {
    prints_the_same "$1" "$2" "$compat/$1/pdes.h" "${@:3}"
}

# the_new_header_keeps_every_layout_and_function VERSION
the_new_header_keeps_every_layout_and_function() {
    prints_the_same "$1" interface "$PDES_SOURCE/kernel/pdes.h" 1
    symbols interface --undefined-only >called
    same '' "$(LC_ALL=C comm -23 "$compat/$1/expected/symbols" called)"
}

# old_commands_give_the_same_reports VERSION
old_commands_give_the_same_reports() {
    [[ -f $library || ! -f $compat/$1/pdes_app.h ]] || skip 'the shared libraries are not built'
    compile_commands "$compat/$1" "$library"
    reports "$compat/$1" >actual
    jq -rn -L "$compat" --slurpfile stored "$compat/$1/expected/reports.jsonl" 'include "reports";
        $stored[] as $old | input as $command | input
        | if $command != $old.command then error("nothing is stored for \($command)")
          else limit(5; departures($old.report)) | "\($command): \(.)" end' actual >departures
    same "$(entries "$compat/$1/reports" | wc -l)" "$(wc -l <"$compat/$1/expected/reports.jsonl")"
    as_stored "$1" diff /dev/null departures
}

# old_commands_give_the_same_text_and_status VERSION
old_commands_give_the_same_text_and_status() {
    texts "$compat/$1" >actual
    as_stored "$1" diff "$compat/$1/expected/texts.out" actual
}

for header in "$compat"/*/pdes.h; do
    version=$(basename "$(dirname "$header")")
    if [[ -f $library ]]; then
        check the_library_keeps_its_name_and_symbols "$version"
        mapfile -t launches < <(entries "$compat/$version/launches")
        for launch in "${launches[@]}"; do
            read -ra words <<<"$launch"
            check an_old_program_runs_on_the_new_library "$version" "${words[@]}"
        done
        [[ ! -f $compat/$version/programs/interface.c ]] ||
            check the_new_header_keeps_every_layout_and_function "$version"
    else
        check skip 'the shared library is not built'
    fi
    if [[ -f $PDES ]]; then
        check old_commands_give_the_same_reports "$version"
        check old_commands_give_the_same_text_and_status "$version"
    else
        check skip 'the commands are not built'
    fi
done
finish
