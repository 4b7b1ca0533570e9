"""Plans in whole sites, and decisions."""

from collections.abc import Iterator
from functools import partial
from unittest import mock

import numpy as np

import pilotrct
from benchmarks.slow_decision import slow_net_benefit, stakes_problem
from benchmarks.slow_search import site_problem
from benchmarks.timing import Row, fastest
from pilotrct.objective.benefit import Benefit
from pilotrct.objective.exact import Exact
from pilotrct.search.lattice import Lattice


def sites() -> Iterator[Row]:
    times = fastest(*(partial(pilotrct.plan, *site_problem(number, 8, 60)) for number in range(6)), repeats=2)
    yield Row("`plan` for 60 sites among 8 types", f"{max(times):.1f} s at worst of 6", "5 s", max(times) < 5)


def site_optima() -> Iterator[Row]:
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


def decisions() -> Iterator[Row]:
    six = [stakes_problem(number, 6) for number in range(20) if number % 5 in (0, 2, 4)]
    for fees in (False, True):
        runs = [partial(pilotrct.decide, scenario) for scenario in six if scenario.setup.any() == fees]
        seconds = max(fastest(*runs, repeats=2))
        work = f"`decide` on six types with a normal prior{' and set-up costs' * fees}"
        yield Row(work, f"{seconds:.1f} s at worst of {len(runs)}", "3 s", seconds < 3)


def decision_optima() -> Iterator[Row]:
    shortfalls, rounding, pilots = [], [], 0
    for scenario in map(stakes_problem, range(200)):
        decision, slow = pilotrct.decide(scenario), slow_net_benefit(scenario)
        assert decision.sample
        fractional = max(
            Benefit(scenario).best_alpha(scenario.counts(decision.sample)[None])[1][0], decision.without_pilot, 0
        )
        shortfalls.append((slow - fractional) / (slow or 1))
        rounding.append((slow - decision.net_benefit) / (slow or 1))
        pilots += decision.choice == "pilot"
    measured = (
        f"at worst a relative {max(shortfalls):.0e} below, and {pilots} choose a pilot; whole numbers lose over 1e-4 "
        f"on {np.greater(rounding, 1e-4).sum()}, at most {max(rounding):.0e}"
    )
    yield Row(
        "`decide` on 200 problems, against a slow grid search in fractions", measured, "1e-4", max(shortfalls) <= 1e-4
    )
