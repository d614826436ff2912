# The profile for Snakemake 8 and later, which need snakemake-executor-plugin-cluster-generic.
# Add your site's flags, such as --partition, --account, --time and --clusters, to the sbatch line.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  mkdir -p logs &&
  sbatch --parsable --job-name=cauchyflow-{rule}-{wildcards} --output=logs/slurm-%j.log --no-requeue
  --cpus-per-task={threads} --mem={resources.mem_mb}
cluster-generic-status-cmd: sh slurm/status.sh
cluster-generic-cancel-cmd: slurm/cancel.sh
jobs: 100
max-status-checks-per-second: 2
latency-wait: 60
keep-going: true
rerun-incomplete: true
