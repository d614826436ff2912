#!/bin/sh
# Cancels Slurm jobs, each on its own cluster: sbatch prints "JOB;CLUSTER" where there are several.

for job; do
  case $job in
    *\;*) scancel --clusters="${job#*;}" "${job%%;*}" & ;;
    *) scancel "$job" & ;;
  esac
done
# Snakemake allows two seconds for all of them.
wait
