"""A grid over alpha, spend and sets of types, polished by SLSQP. It shares only the objectives with `decide`."""

from dataclasses import replace
from itertools import product

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtr

from pilotrct.model.arrays import Floats
from pilotrct.model.scenario import Objective, Scenario, Stakes
from pilotrct.objective.exact import Exact
from pilotrct.paper.audit.problems import random_scenario


def stakes_problem(number: int, types: int | None = None) -> Scenario:
    """Stakes from half to thirty times what the follow-up needs to pay. Some have set-up costs, caps or a ceiling."""
    rng = np.random.default_rng([10, number])
    types = types or int(rng.integers(2, 5 if number % 4 == 1 else 7))
    scenario = random_scenario(rng, types, ("normal", "mixture", "normal", "draws", "normal")[number % 5])
    price = scenario.follow_up_price
    value = price / Exact(scenario).oracle * 10 ** rng.uniform(-0.3, 1.5)
    return replace(
        scenario,
        stakes=Stakes(value, price * rng.choice([0, 0.5])),
        setup_cost=price * rng.uniform(0, 0.02, types) if number % 4 == 1 else None,
        maximum=np.where(rng.random(types) < 0.5 * (number % 4 == 2), 100.0, np.inf),
        budget=0.05 * price if number % 7 == 0 else None,
    )


def slow_net_benefit(scenario: Scenario) -> float:
    """Of the best option, with fractional counts."""
    assert scenario.stakes
    prices = [scenario.stakes.value_per_effect, -scenario.stakes.rollout_cost, -scenario.follow_up_price]
    objectives = Objective.TWO_STAGE_IMPACT, Objective.TWO_STAGE_SUCCESS, Objective.SINGLE_STAGE_SUCCESS
    exacts, types = [Exact(replace(scenario, objective=each)) for each in objectives], len(scenario.names)
    unit, rng = scenario.follow_up_price / 10, np.random.default_rng(1)

    def net(points: Floats) -> Floats:
        """Each row is the square roots of the spend on each type, and then the critical value."""
        counts = points[:, :-1] ** 2 * unit / scenario.cost
        values = [exact.value_at(counts, ndtr(-points[:, -1])) for exact in exacts]
        return np.asarray(np.dot(prices, values) - counts @ scenario.cost)

    def loss(point: Floats) -> tuple[float, Floats]:
        steps = 1e-6 * np.eye(len(point))
        here, *around = -net(np.vstack([point, point + steps, point - steps])) / unit
        return here, np.subtract(*np.reshape(around, (2, -1))) / 2e-6

    best = max(0.0, float(np.dot(prices, [exact.no_pilot for exact in exacts])))
    for chosen in map(np.array, product([0, 1] if scenario.setup.any() else [1], repeat=types)):
        fee = chosen @ scenario.setup
        room = ((scenario.budget or np.inf) - fee) / unit
        if not chosen.any() or room <= 0:
            continue
        top = np.sqrt(np.minimum(scenario.maximum * scenario.cost / unit, 1e3)) * chosen
        mixes = np.vstack([0.98 * np.eye(types) + 0.02, rng.dirichlet(np.ones(types), 12)]) * chosen
        grid = product(
            mixes / mixes.sum(axis=1, keepdims=True), np.geomspace(1e-2, 1, 12) * min(room, 8), np.arange(-2, 3.1, 0.5)
        )
        points = np.array([[*np.minimum(np.sqrt(mix * spend), top), z] for mix, spend, z in grid]).reshape(
            len(mixes), -1, types + 1
        )
        values = net(points.reshape(-1, types + 1)).reshape(len(mixes), -1)
        for at in np.argsort(-values.max(axis=1))[:4]:
            found = minimize(
                loss,
                points[at, values[at].argmax()],
                jac=True,
                method="SLSQP",
                bounds=[*((0, each) for each in top), (-4, 6)],
                constraints={"type": "ineq", "fun": lambda x, room=room: min(room, 1e6) - x[:-1] @ x[:-1]},
                options={"ftol": 1e-11, "maxiter": 200},
            ).x
            if found[:-1] @ found[:-1] <= room * (1 + 1e-9):
                best = max(best, float(net(found[None])[0] - fee))
    return best
