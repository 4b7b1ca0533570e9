# Every rule runs, on less work. The first release reads this too, so it has only that release's keys.
audit: {problems: 4}
grids: {budgets: 4, frontier: 30}
monte_carlo: {shards: 2, draws: 1024}
sensitivity: {points_per_shard: 1}
