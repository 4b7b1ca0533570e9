"""Print the table of docs/performance.md. Arguments name the benchmarks to run; by default, all."""

import sys

from benchmarks.build import cold_build
from benchmarks.case_study import frontier, many_draws, million_designs, sampled_thresholds, start_up
from benchmarks.optimiser import many_types, optima

BENCHMARKS = {
    each.__name__: each
    for each in (frontier, sampled_thresholds, million_designs, many_types, many_draws, start_up, cold_build, optima)
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark is called {', '.join(unknown)}. There are: {', '.join(BENCHMARKS)}")
print("| Work | Measured | Target | Met |\n|---|---|---|---|")
for name in sys.argv[1:] or BENCHMARKS:
    for row in BENCHMARKS[name]():
        print(f"| {row.work} | {row.measured} | {row.target} | {'yes' if row.met else 'NO'} |", flush=True)
