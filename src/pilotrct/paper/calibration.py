"""From the inputs that the paper reports to an ordinary scenario."""

import math
from itertools import product
from typing import Any

from pilotrct.paper.config import CaseStudy


def calibrate(case: CaseStudy) -> dict[str, Any]:
    """The contents of a scenario file, with a type for each combination of the moderators' levels."""
    types = []
    for levels in product(*(moderator.levels for moderator in case.moderators)):
        pairs = list(zip(levels, case.moderators, strict=True))
        frequencies = (level.frequency / sum(each.frequency for each in m.levels) for level, m in pairs)
        types.append(
            {
                "name": " / ".join(f"{level.name} {m.name}" for level, m in pairs),
                "share": math.prod(frequencies),
                "mean": case.prior_means[sum(level.name != m.favoured for level, m in pairs)],
                "sd": case.prior_sd,
            }
        )
    return {
        "name": "NSLM growth-mindset pilot",
        "unit": "students",
        "types": types,
        "prior": {"family": "normal", "correlation": case.prior_correlation},
        "precision": {"standard_error": case.standard_error, "size": case.students},
        "pilot": {"alpha": case.alpha, "budget": case.budget},
        "follow_up": {"size": case.students, "alpha": case.alpha},
    }
