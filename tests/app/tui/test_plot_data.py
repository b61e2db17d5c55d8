from types import SimpleNamespace

import pytest

from lstui.tui.plot_data import _estimate_before_cuts


@pytest.mark.parametrize(("error", "estimate"), [(None, 13.5), (0.008, 13.5), (0.3, None)])
def test_theta_plus_is_estimated_only_from_a_point_that_is_near_it(error, estimate):
    solving = SimpleNamespace(phase="solving")
    cutting = SimpleNamespace(phase="cutting", cuts={}, iteration=10, objective=13.5, error=error)
    assert _estimate_before_cuts(SimpleNamespace(history=[solving, cutting])) == estimate
