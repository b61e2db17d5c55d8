import subprocess
import sys

import pytest

SCRIPT = """
import sys, time
import numpy as np
from lsengine.budget import Budget
from lsengine.methods.solve import solve
from lsengine.model.graph import Graph
from lsengine.relaxations import RELAXATIONS
from lsengine.methods.warmup import warm_up
from lsengine.settings import Settings
from lsengine.tuning.formulations import FORMULATIONS
from lsengine.tuning.methods import LINEAR
from lsjit.kernel import Kernel

def loaded():
    modules = [module for name, module in sys.modules.items() if name.startswith("lsengine.")]
    values = [one for module in modules for one in vars(module).values()]
    kernels = {one for one in values if isinstance(one, Kernel)}
    return {(one.__name__, signature) for one in kernels for signature in one.signatures}

edges = np.triu(np.random.default_rng(1).random((75, 75)) < 0.6, 1)
graph = Graph(np.asfortranarray(edges | edges.T), np.ones(150)[::2])
edges = np.triu(np.random.default_rng(1).random((260, 260)) < 0.03, 1)
sparse = Graph(edges | edges.T, np.ones(260))
brief = lambda: Budget(deadline=time.monotonic() + 0.2)
vars(LINEAR).update(fewest_vertices_for_cliques=200, largest_greedy_ratios=(9, 9))
vars(FORMULATIONS).update(most_cliques_before_search=0, most_listed_cliques=0)
for name in sys.argv[1:]:
    warm_up(RELAXATIONS[name])
    before = loaded()
    solve(graph, RELAXATIONS[name], Settings(tol=1e-3))
    solve(sparse, RELAXATIONS[name], Settings(tol=1e-2), budget=brief())
    assert before and loaded() == before, loaded() - before
"""


@pytest.mark.parametrize(
    "names", ["cover nodal-theta cover-cut nodal-alpha", "lp-clique best clique nodal-pair level-2"]
)
def test_no_run_loads_compiled_code_on_its_own_clock(names):
    command = [sys.executable, "-c", SCRIPT, *names.split()]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
