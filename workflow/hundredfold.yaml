# An overlay for a cluster: a hundred times the Monte Carlo replicates and sensitivity points,
# as more jobs of the same size.
#   snakemake --profile workflow/profiles/slurm --configfile workflow/hundredfold.yaml
monte_carlo:
  shards: 400
sensitivity:
  shards: 200
