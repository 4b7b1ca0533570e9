import numpy as np
import pytest

from pilotrct.model.covariance import Covariance


@pytest.mark.parametrize("rho", [-1 / 39, 0.0, 0.6, 1.0])
def test_a_common_correlation_is_its_matrix(rho):
    sd, x = np.linspace(0.1, 1, 40), np.random.default_rng(0).normal(size=(3, 40))
    common = Covariance(sd, rho)
    for covariance in (common, Covariance(sd, rho + (1 - rho) * np.eye(40))):
        assert covariance.apply(x) == pytest.approx(x @ common.matrix, abs=1e-13)
        factor = covariance.colour(np.eye(40))
        assert factor.T @ factor == pytest.approx(common.matrix, abs=1e-13)
