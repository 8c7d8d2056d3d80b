#!/bin/bash
# What `make install` leaves, used as another project would use it.
# shellcheck source=support/tap.sh
source "$(dirname "$0")/support/tap.sh"

root=$tap_scratch/root
read -ra compiler <<<"$PDES_CC $PDES_SANITIZERS"

in_root() {
    MAKEFLAGS='' make --silent -C "$PDES_BUILD" DESTDIR="$root" "$@"
}

installed() {
    find "$root" -name "$1" | grep .
}

# Its flags, with the prefix moved to where the files are.
pkg_config() {
    local libraries headers
    libraries=$(dirname "$(installed pkgconfig)")
    headers=$(dirname "$(installed pdes.h)")
    PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --define-variable=libdir="$libraries" \
        --define-variable=includedir="$headers" "$@" "${package:-pdes}"
}

# One LP sets a timer each unit of time, so 9 events lie before time 10.
write_program() {
    cat >"$1" <<'END'
#include <pdes.h>
#include <stdio.h>
#include <string.h>

static void start(pdes_lp *lp, void *state)
{
    (void)state;
    pdes_schedule(lp, 1, 0, NULL, 0);
}

static void tick(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)event;
    start(lp, state);
}

int main(void)
{
    pdes_lp_type type;
    memset(&type, 0, sizeof type);
    type.size = sizeof type;
    type.start = start;
    type.event = tick;
    pdes_model *model = pdes_model_create();
    pdes_model_add_lps(model, &type, 1, "clock", NULL);
    pdes_sim *sim = pdes_sim_create(NULL, model, NULL);
    if (pdes_sim_run(sim, 10) == PDES_OK)
        printf("%s %d\n", pdes_version(), (int)pdes_sim_summary(sim)->events);
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
}
END
}

installs() {
    in_root install
    installed pdes.pc
}

# As after a configure with another --prefix.
what_holds_the_prefix_is_made_again() {
    local user
    in_root --dry-run --what-if=Makefile libpdes-app.la pdes-bench >plan
    grep -q -- '-o libpdes-app\.la ' plan
    (cd "$PDES_SOURCE" && grep -lE 'BENCH_(MPIRUN|HELPERS|MODELS)' bench/*.c) >users
    while read -r user; do
        grep -qF -- "-o ${user%.c}.o " plan
    done <users
}

# defines_the_header_alone LIBRARY NM_OPTION [HEADER]
defines_the_header_alone() {
    grep '^PDES_API' "$(installed "${3:-pdes.h}")" | grep -o 'pdes_[a-z_0-9]*(' | tr -d '(' | sort >declared
    nm "$2" --defined-only "$(installed "$1")" | awk '$2 ~ /^[A-MO-Z]$/ { print $3 }' | sort >defined
    diff declared defined
}

# links_the_shared_library SOURCE FLAG...
links_the_shared_library() {
    write_program "$1"
    read -ra flags < <(pkg_config --cflags --libs)
    "${compiler[@]}" "${@:2}" -Wall -Wextra -Wpedantic -Werror -o program "$1" "${flags[@]}"
    same "$(pkg_config --modversion) 9" "$(LD_LIBRARY_PATH=$(pkg_config --variable=libdir) ./program)"
    readelf --dynamic program >needs
    grep -q 'libpdes\.so\.[0-9]' needs
}

links_the_static_library() {
    write_program program.c
    read -ra flags < <(pkg_config --static --cflags --libs | sed 's/-lpdes/-l:libpdes.a/')
    "${compiler[@]}" -o program program.c "${flags[@]}"
    same "$(pkg_config --modversion) 9" "$(./program)"
    # Another compiler could not read this one's intermediate code.
    readelf --sections --wide "$(installed libpdes.a)" >sections
    same 0 "$(grep -c '\.gnu\.lto_' sections)"
}

# build_example NAME FLAG...
build_example() {
    read -ra flags < <(pkg_config --cflags --libs)
    "${compiler[@]}" -std=c11 -Wall -Wextra -Werror -o "$1" "$PDES_SOURCE/doc/examples/$1.c" \
        "${flags[@]}" "${@:2}"
    LD_LIBRARY_PATH=$(pkg_config --variable=libdir)
    export LD_LIBRARY_PATH
}

# A flight takes 2 on average, with variance 1: 1000 hits by time 2000, give or take 16.
two_lps_fit_in_fifty_lines() {
    (($(wc -l <"$PDES_SOURCE/doc/examples/pingpong.c") <= 50))
    build_example pingpong
    read -r hits _ < <(./pingpong)
    ((hits > 950 && hits < 1050))
    same "$hits hits" "$(launch 2 ./pingpong)"
    grep -q "# $hits hits" "$PDES_SOURCE/doc/tutorial.md"
}

# Four hops and the notice of the end take 10^15 + 1 ticks each. A tenth hop would pass 2^53.
whole_ticks_are_exact_in_cpp() {
    read -ra flags < <(pkg_config --cflags --libs)
    "${compiler[@]}" -std=c++11 -fno-exceptions -Wall -Wextra -Wpedantic -Werror -o ticks \
        "$PDES_SOURCE/doc/examples/ticks.cc" "${flags[@]}"
    LD_LIBRARY_PATH=$(pkg_config --variable=libdir)
    export LD_LIBRARY_PATH
    ./ticks >out
    same '5000000000000005 the end' "$(tail -n 1 out)"
    same "$(<out)" "$(launch 2 ./ticks)"
    same "$(<out)" "$(grep -Fxf out "$PDES_SOURCE/doc/tutorial.md")"
    ./ticks 10 >out 2>error && false
    same 'tick 10000000000000010 is beyond 2^53' "$(<error)"
}

the_queue_covers_its_exact_sojourn_under_each_policy() {
    build_example queue
    ./queue >out
    same 3 "$(awk '$3 - $5 < 2 && 2 < $3 + $5' out | wc -l)"
    grep -q '^hcl: .* 0 nulls, 0 rescues$' out
    same 3 "$(grep -cFxf out "$PDES_SOURCE/doc/tutorial.md")"
}

# Eight walkers take a step at each of 100,000 times.
the_walk_goes_on_from_its_checkpoint_on_other_ranks() {
    build_example resume
    same '800000 steps, going on from time 0' "$(launch 2 ./resume)"
    same '800000 steps, going on from time 100000' "$(./resume)"
}

a_policy_of_ones_own_saves_nulls_and_a_wishful_one_is_caught() {
    build_example policy -lm
    ./policy >out
    read -r _ _ met_digest met_nulls _ < <(grep '^met' out)
    read -r _ _ digest nulls _ < <(grep '^ticks' out)
    same "$met_digest" "$digest"
    ((nulls * 40 < met_nulls))
    grep -q '^wishful: .* its bound is too high$' out
}

# Eight tokens each make one event at times 1, 2, 3 and so on.
the_kernel_runs_on_half_of_an_application() {
    read -ra mpi < <(in_root print-mpi)
    build_example embedded "${mpi[@]}"
    launch 4 ./embedded >out
    same "$(for time in 10 20 30 40 50 60; do echo "time $time: $((8 * (time - 1))) events"; done)" \
        "$(cat out)"
}

# At --tmin 0 the response is 2.75.
runs_as_a_command() {
    local options=(--tmin 0 --format json)
    ./command "${options[@]}" --precision 0.01 >precise
    ./command "${options[@]}" --until 20000 --replications 8 --verify >pooled
    launch 2 ./command "${options[@]}" --precision 0.01 --verify >on_two
    holds --slurp 'all(.results[0] | (.mean - 2.75 | fabs) <= 2 * .ci95 and .ci95 < 0.0275)
        and .[0].results == .[2].results and .[2].run.ranks == 2' precise pooled on_two
}

a_command_fits_in_eighty_lines() {
    (($(wc -l <"$PDES_SOURCE/doc/examples/command.c") < 80))
    package=pdes-app build_example command
    runs_as_a_command
    readelf --dynamic command >needs
    grep -q 'libpdes-app\.so\.[0-9]' needs
}

# With nothing but what is installed, its sources included.
the_installed_bench_runs_a_users_programs() {
    local bench
    bench=$(installed pdes-bench)
    cp "$(installed command.c)" "$PDES_SOURCE/test/bench/clocks.c" .
    read -ra flags < <(package=pdes-app pkg_config --cflags --libs)
    "${compiler[@]}" -o command command.c "${flags[@]}"
    "${compiler[@]}" -o clocks clocks.c "${flags[@]}"
    LD_LIBRARY_PATH=$(pkg_config --variable=libdir)
    export LD_LIBRARY_PATH

    "$bench" sweep --pdes ./command --vary jobs=1,2 --until 500 --repeats 1 --out out
    same 2 "$(grep -c '^[12],done,' out/sweep.csv)"
    "$bench" policies --pdes ./command --virtual 4 --tmin 1 --until 500 --out out
    same 5 "$(grep -c '^command,1,[a-z]*,done,' out/policies.csv)"
    "$bench" policies --pdes ./clocks --virtual 2 --tmin 1 --tmin-option hop,swing --out out
    same 10 "$(grep -c ',done,' out/policies.csv)"
}

a_command_links_the_static_libraries() {
    read -ra flags < <(package=pdes-app pkg_config --static --cflags --libs |
        sed -E 's/-l(pdes(-app)?)\b/-l:lib\1.a/g')
    "${compiler[@]}" -o command "$PDES_SOURCE/doc/examples/command.c" "${flags[@]}"
    runs_as_a_command
}

a_command_can_be_written_in_cpp() {
    package=pdes-app build_example command
    ./command --until 500 --format json >expected
    read -ra flags < <(package=pdes-app pkg_config --cflags --libs)
    "${compiler[@]}" -std=c++11 -fno-exceptions -Wall -Wextra -Wpedantic -Werror -o command \
        "$PDES_SOURCE/test/app/command.cc" "${flags[@]}"
    same "$(jq 'del(.run)' expected)" "$(./command --until 500 --format json | jq 'del(.run)')"
    runs_as_a_command
}

# So our models call nothing that a user's cannot.
pdes_itself_links_against_the_shared_libraries() {
    read -ra flags < <(package=pdes-app pkg_config --libs)
    read -ra others < <(in_root print-libs)
    MAKEFLAGS='' "${compiler[@]}" -o pdes "$PDES_BUILD"/models/{pdes-main.o,libmodels.a} \
        "${flags[@]}" "${others[@]}"
    same "$(pdes model1 --format csv)" \
        "$(LD_LIBRARY_PATH=$(pkg_config --variable=libdir) ./pdes model1 --format csv)"
}

cmake_finds_the_library() {
    sed -e "s|^libdir=.*|libdir=$(pkg_config --variable=libdir)|" \
        -e "s|^includedir=.*|includedir=$(pkg_config --variable=includedir)|" \
        "$(installed '*pdes.pc')" >pdes.pc
    PKG_CONFIG_PATH=$PWD CC=$PDES_CC CFLAGS=$PDES_SANITIZERS \
        cmake -S "$PDES_SOURCE/doc/examples" -B build
    MAKEFLAGS='' cmake --build build
    build/pingpong | grep ' hits$'
}

the_installed_manual_has_no_dead_link() {
    local manual page link count=0
    manual=$(dirname "$(installed README.md)")
    for page in "$manual"/README.md "$manual"/doc/*.md; do
        while read -r link; do
            test -e "$(dirname "$page")/$link"
            count=$((count + 1))
        done < <(grep -oP '\]\(\K[^#):]+(?=[#)])' "$page" || true)
    done
    ((count > 20))
    test -e "$manual/examples/mm1.yaml"
}

the_installed_commands_find_each_other() {
    "$(installed pdes-bench)" sweep model1 --vary customers=10 --repeats 1 --out out
    grep -q '^10,done,' out/sweep.csv
    installed pdes.1
    installed pdes-bench.1
}

uninstalls() {
    in_root uninstall
    same '' "$(find "$root" ! -type d)"
}

check installs
if [[ -f $PDES_BUILD/libpdes.la ]]; then
    check defines_the_header_alone libpdes.so --dynamic
    check links_the_shared_library program.c -std=c11
    check links_the_shared_library program.cc -std=c++11 -fno-exceptions
    check two_lps_fit_in_fifty_lines
    check whole_ticks_are_exact_in_cpp
    check the_queue_covers_its_exact_sojourn_under_each_policy
    check the_walk_goes_on_from_its_checkpoint_on_other_ranks
    check a_policy_of_ones_own_saves_nulls_and_a_wishful_one_is_caught
    check the_kernel_runs_on_half_of_an_application
    check cmake_finds_the_library
fi
if [[ -f $PDES_BUILD/libpdes.a ]]; then
    check defines_the_header_alone libpdes.a --extern-only
    check links_the_static_library
fi
if [[ -f $PDES_BUILD/libpdes-app.la ]]; then
    check defines_the_header_alone libpdes-app.so --dynamic pdes_app.h
    check a_command_fits_in_eighty_lines
    check a_command_can_be_written_in_cpp
    [[ ! -f $PDES_BUILD/pdes ]] || check the_installed_bench_runs_a_users_programs
    check what_holds_the_prefix_is_made_again
    check pdes_itself_links_against_the_shared_libraries
fi
if [[ -f $PDES_BUILD/libpdes-app.a ]]; then
    check defines_the_header_alone libpdes-app.a --extern-only pdes_app.h
    check a_command_links_the_static_libraries
fi
check the_installed_manual_has_no_dead_link
[[ ! -f $PDES_BUILD/pdes ]] || check the_installed_commands_find_each_other
check uninstalls
finish
