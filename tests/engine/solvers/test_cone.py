import numpy as np
import pytest

from lsengine.model.layout import pack_triangle, unpack_triangle
from lsengine.solvers.admm.cone import SemidefiniteCone

ORDER = 45
ROOT_TWO = pack_triangle(np.sqrt(2 - np.eye(ORDER)))


def matrix_with(negatives, random):
    """Its eigenvalues keep away from 0, where the projection has no derivative."""
    vectors = np.linalg.qr(random.normal(size=(ORDER, ORDER)))[0]
    values = random.uniform(1, 2, ORDER) * np.where(np.arange(ORDER) < negatives, -1, 1)
    return ROOT_TWO * pack_triangle((vectors * values) @ vectors.T)


def projection(packed):
    values, vectors = np.linalg.eigh(unpack_triangle(packed / ROOT_TWO, ORDER))
    return ROOT_TWO * pack_triangle((vectors * np.maximum(values, 0)) @ vectors.T)


def error(method, packed):
    result = np.empty_like(packed)
    method(packed, result)
    return np.linalg.norm(result - projection(packed))


@pytest.mark.parametrize("single", [True, False])
@pytest.mark.parametrize("negatives", [0, 1, 15, 30, ORDER - 1, ORDER])
def test_the_estimate_is_right_to_first_order_and_exact_far_away(negatives, single):
    random, cone = np.random.default_rng(negatives), SemidefiniteCone(ORDER, single=single)
    base, noise = matrix_with(negatives, random), 1e-4 if single else 1e-10
    assert error(cone.project, base) < noise
    for length in (1e-1, 1e-2, 1e-4):
        step = random.normal(size=len(ROOT_TWO))
        near = base + length * step / np.linalg.norm(step)
        assert error(cone.estimate_projection, near) < length**2 + noise
    far = matrix_with(20, random)
    assert error(cone.estimate_projection, far) < noise


@pytest.mark.parametrize("single", [True, False])
def test_a_diverged_matrix_gives_no_number_and_no_error(single):
    packed, result = np.full((2, len(ROOT_TWO)), np.nan)
    SemidefiniteCone(ORDER, single=single).project(packed, result)
    assert np.isnan(result).all()
