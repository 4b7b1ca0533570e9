# Every rule runs, on less work.
audit: {problems: 4}
grids: {budgets: 4, frontier: 30}
monte_carlo: {shards: 2, draws: 1024}
stress: {pilot_alpha: 0.2, value_per_effect: 100000, setup_cost: 50}
sensitivity: {points_per_shard: 1}
