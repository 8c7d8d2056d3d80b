/* How a solver ended. */
#ifndef SOLVER_STATUS_H
#define SOLVER_STATUS_H

enum solver_status {
    SOLVER_OK,
    SOLVER_NO_MEMORY,
    SOLVER_TOO_LARGE, /* beyond the solver's stated limits */
    SOLVER_UNBOUNDED  /* there is no finite answer */
};

#endif
