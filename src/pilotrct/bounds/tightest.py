"""The methods in turn, from the cheapest, until one is tight."""

from collections.abc import Callable
from typing import NamedTuple

from pilotrct.bounds import plane
from pilotrct.bounds.relaxation import Relaxation
from pilotrct.bounds.simplices import MOST_TYPES, Tree
from pilotrct.model.arrays import Floats
from pilotrct.objective.exact import Exact


class Bound(NamedTuple):
    value: float
    method: str
    simplices: int


def tightest(
    exact: Exact,
    budget: float,
    near: Floats,
    known: float,
    tolerance: float,
    effort: float,
    progress: Callable[[float], None],
) -> Bound:
    """`near` is the design where the bound should be tightest, and `known` the value of a feasible one."""
    scenario, best = exact.scenario, Bound(exact.oracle, "oracle", 0)

    def loose() -> bool:
        return best.value > known + tolerance * abs(known)

    if loose() and plane.applies(scenario):
        flat = plane.Plane(exact, budget, known)
        best = min(best, Bound(flat.search(tolerance, effort, progress), "plane", flat.simplices))
        known = known if scenario.has_limits else flat.incumbent
    if loose() and len(near) <= MOST_TYPES:
        tree = Tree(exact, Relaxation(exact, budget, near), known)
        best = min(best, Bound(tree.search(tolerance, effort, progress), "branch and bound", tree.simplices))
    return best
