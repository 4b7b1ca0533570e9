"""The special functions and quadrature under the exact route, against mpmath."""

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr

from pilotrct.objective.components import student_scales
from pilotrct.objective.normal import bivariate_cdf


def cdf(h, k, r):
    return bivariate_cdf(*np.array([[h], [k], [r], [np.sqrt((1 - r) * (1 + r))]]))[0]


@pytest.mark.parametrize("r", [-0.95, -0.3, 0, 0.5, 0.999])
@pytest.mark.parametrize(
    ("h", "k"), [(0, 0), (0, -1), (1.5, 0), (-0.7, 2), (3, 3), (-5, -4), (-7, 1), (-9, 9), (-12, -2)]
)
@pytest.mark.slow
def test_bivariate_cdf_keeps_its_relative_accuracy(h, k, r):
    with mp.workdps(25):
        low, high = sorted((h, k))
        given_x = lambda x: mp.npdf(x) * mp.ncdf((high - r * x) / mp.sqrt(1 - mp.mpf(r) ** 2))  # noqa: E731
        scale = given_x(mp.mpf(low))
        cuts = [low - step for step in (30, 8, 4, 2, 1, 0.5, 0.2, 0.05, 0.01, 0)]
        expected = float(scale * mp.quad(lambda x: given_x(x) / scale, cuts))
    assert cdf(h, k, r) == pytest.approx(expected, rel=1e-8, abs=1e-150)


@given(st.floats(-8, 8), st.floats(-8, 8), st.floats(-0.9999, 0.9999))
def test_quadrants_add_up(h, k, r):
    assert cdf(h, k, r) + cdf(h, -k, -r) == pytest.approx(ndtr(h), abs=1e-14)
    assert cdf(h, k, r) == pytest.approx(cdf(k, h, r), abs=1e-15)


@pytest.mark.parametrize("df", [2.01, 2.5, 3, 5, 8, 30, 1e4])
def test_student_quadrature_gives_the_t_distribution(df):
    scales, weights = student_scales(df)
    assert weights @ scales == pytest.approx(1, abs=1e-9)
    for x in (0.1, 1, 6):
        tail = mp.betainc(df / 2, 0.5, 0, (df - 2) / (df - 2 + x**2), regularized=True) / 2
        assert weights @ ndtr(-x / np.sqrt(scales)) == pytest.approx(float(tail), abs=1e-11)
