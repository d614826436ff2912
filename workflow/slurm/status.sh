#!/bin/sh
# Tells Snakemake whether a Slurm job is running, has failed or was a success.

# With several clusters, sbatch prints "JOB;CLUSTER".
job=${1%%;*}
case $1 in
  *\;*) set -- --clusters="${1#*;}" ;;
  *) set -- ;;
esac

if ! state=$(squeue "$@" --noheader --states=all --jobs="$job" --format=%T 2>&1); then
  case $state in
    *"Invalid job id"*) state= ;;
    # The controller did not answer, which says nothing of the job: ask again later.
    *) state=RUNNING ;;
  esac
fi
# With --clusters, squeue may first print a line that names the cluster.
state=$(printf '%s\n' "$state" | sed '/^CLUSTER: /d')

# The controller forgets a job a few minutes after its end, and only the accounts, if any, still know it.
[ -n "$state" ] || state=$(sacct "$@" --noheader --allocations --parsable2 --jobs="$job" --format=State 2>/dev/null | tail -n 1)

case $state in
  *COMPLETED) echo success ;;
  "" | *BOOT_FAIL | *CANCELLED* | *DEADLINE | *FAILED | *NODE_FAIL | *OUT_OF_MEMORY | *PREEMPTED | *TIMEOUT) echo failed ;;
  *) echo running ;;
esac
