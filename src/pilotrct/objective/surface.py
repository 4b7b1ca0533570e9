"""What the optimiser needs of an objective."""

from typing import Protocol

from pilotrct.model.arrays import Floats


class Surface(Protocol):
    """An objective over samples in the user's counts, one design per row."""

    def value(self, samples: Floats) -> Floats:
        """(n, D) -> (n,)."""

    def gradient(self, samples: Floats) -> Floats:
        """(n, D) -> (n, D)."""

    def single_type_values(self, counts: Floats) -> Floats:
        """The value of recruiting counts[d] of type d alone, for each d. (D,) -> (D,)."""
