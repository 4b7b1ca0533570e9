"""Plans in whole sites."""

from collections.abc import Iterator
from functools import partial
from unittest import mock

import numpy as np

import pilotrct
from benchmarks.slow_search import site_problem
from benchmarks.timing import Row, fastest
from pilotrct.objective.exact import Exact
from pilotrct.search.lattice import Lattice


def sites() -> Iterator[Row]:
    times = fastest(*(partial(pilotrct.plan, *site_problem(number, 8, 60)) for number in range(6)), repeats=1)
    yield Row("`plan` for 60 sites among 8 types", f"{max(times):.1f} s at worst of 6", "5 s", max(times) < 5)

    shortfalls = []
    for scenario, budget in map(site_problem, range(300)):
        lattice = Lattice(scenario, budget)
        plans = lattice.everything(10**7)
        assert plans is not None
        best = Exact(scenario).value(plans[lattice.feasible(plans)] * lattice.step).max()
        with mock.patch.object(Lattice, "everything", return_value=None):
            shortfalls.append((best - pilotrct.optimize(scenario, budget).value) / abs(best))
    measured = f"at worst a relative {max(shortfalls):.0e} below; below at all on {np.greater(shortfalls, 1e-9).sum()}"
    yield Row(
        "The search for large site plans, against trying all, on 300 small ones",
        measured,
        "0.1%",
        max(shortfalls) <= 1e-3,
    )
