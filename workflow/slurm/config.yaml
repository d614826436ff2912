# The profile for Snakemake 7.
# Add your site's flags, such as --partition, --account, --time and --clusters, to the sbatch line.
cluster: >-
  mkdir -p logs &&
  sbatch --parsable --job-name=cauchyflow-{rule}-{wildcards} --output=logs/slurm-%j.log --no-requeue
  --cpus-per-task={threads} --mem={resources.mem_mb}
cluster-status: sh slurm/status.sh
cluster-cancel: slurm/cancel.sh
jobs: 100
max-status-checks-per-second: 2
latency-wait: 60
keep-going: true
rerun-incomplete: true
