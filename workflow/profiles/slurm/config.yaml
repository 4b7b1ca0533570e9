# snakemake --profile workflow/profiles/slurm
#
# Each rule declares its own memory and time, from the measurements in docs/cluster.md, and
# doubles both at a retry. Rules that take a few seconds are local and run where you start this.
executor: slurm
jobs: 100
local-cores: 2
retries: 2
rerun-incomplete: true
latency-wait: 60

# squeue works with or without an accounting database; sacct hangs without one.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10

# What your cluster may require:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: short
