#!/bin/bash
# A Slurm job that runs a model to its end, however many time slots that takes:
#
#     sbatch requeue.sbatch pdes web-shop.yaml --precision 0.0001
#
# Two minutes before its time is up, Slurm sends SIGTERM to the ranks. They save the run in the
# folder `checkpoint`, and leave what they have in report.partial.json. The job then puts itself back
# into the queue. If a node fails, Slurm requeues it, and it goes on from the last save.
#SBATCH --ntasks=8
#SBATCH --time=04:00:00
#SBATCH --signal=TERM@120
#SBATCH --requeue
#SBATCH --open-mode=append

last_save() { cksum checkpoint/index 2>/dev/null; }

rm -f report.partial.json
before=$(last_save)
srun "$@" --checkpoint checkpoint --checkpoint-every 900 --format json --output report.json
status=$?

# A run that has failed leaves no partial report. Like one that could not save, it would only do the
# same again.
if [[ -f report.partial.json && $(last_save) != "$before" ]]; then
    exec scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
