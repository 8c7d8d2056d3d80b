#!/usr/bin/env bash
# The property test on real ranks. PDES_REAL_CASES sets the number of cases for each launch.
# shellcheck source=test/support/tap.sh
source "${PDES_SOURCE:-.}/test/support/tap.sh"

# These launches make thousands of collective calls. If MPI spun in them while other tests hold the
# cores, each would cost a time slice.
export OMPI_MCA_mpi_yield_when_idle=1

usual_cases=12
[[ ! $PDES_SANITIZERS ]] || usual_cases=8

# random_models_agree RANKS TRANSPORT FIRST_SEED [CASES]
random_models_agree() {
    PDES_FIRST_CASE=$3 PDES_CASES=${PDES_REAL_CASES:-${4:-$usual_cases}} \
        launch "$1" "$PDES_BUILD/test/property/cases.test" "$2" | tee output
    grep -q '^ok 1 ' output
}

check random_models_agree 2 auto 1000000
check random_models_agree 3 auto 2000000
check random_models_agree 2 mpi 3000000
check random_models_agree 3 mpi 4000000
check random_models_agree 4 mixed 5000000
check random_models_agree 8 gateways 8000000 3
finish
