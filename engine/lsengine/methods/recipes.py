"""Which methods a relaxation runs, and how they are combined."""

from collections.abc import Sequence
from functools import partial

from lsengine.formulations.user.function import UserFunction
from lsengine.methods.by_gain import by_gain
from lsengine.methods.clique_lp import (
    cliques_if_promising,
    cliques_if_too_large,
    cliques_if_too_slow,
)
from lsengine.methods.components import InComponents
from lsengine.methods.first_bounds import greedy_step, trivial_step
from lsengine.methods.graph_lp import graph_lp
from lsengine.methods.in_turn import as_aid, in_turn
from lsengine.methods.program_lp import program_lp
from lsengine.methods.reduction import reduced
from lsengine.methods.search import exact_search
from lsengine.methods.semidefinite.loop import semidefinite
from lsengine.methods.task import Method
from lsengine.methods.user_rows import with_functions
from lsengine.relaxations import Relaxation
from lsengine.settings import Settings


def method_for(
    relaxation: Relaxation, settings: Settings, functions: Sequence[UserFunction] = ()
) -> Method:
    """The whole method of a relaxation, with these functions of the user's among its sources."""
    if relaxation.for_programs:
        return _for_program(relaxation)
    rules = relaxation.presolve_rules(settings)
    is_solved = relaxation.lifted and relaxation.branches != "always"
    in_components = InComponents(
        rules,
        method=with_functions(partial(_for_part, rules.symmetry), relaxation, functions),
        first_step=greedy_step if relaxation.lifted else trivial_step,
        finds_groups=is_solved and (rules.symmetry or "nodal" in relaxation.families),
    )
    return reduced(rules, in_components)


def _for_part(uses_symmetry: bool, relaxation: Relaxation) -> Method:
    """The method for a graph that presolve has left."""
    if not relaxation.lifted:
        return in_turn(partial(graph_lp, relaxation))
    if relaxation.branches == "always":
        return cliques_if_too_large(in_turn(exact_search))
    lifted = partial(semidefinite, relaxation, uses_symmetry)
    if relaxation.branches == "by gain":
        both = by_gain(as_aid(exact_search), lifted)
        return cliques_if_too_large(in_turn(cliques_if_promising, both))
    return cliques_if_too_large(cliques_if_too_slow(in_turn(cliques_if_promising, lifted)))


def _for_program(relaxation: Relaxation) -> Method:
    """A lifted run proves the LP bound first, so that it never ends above that."""
    linear = partial(program_lp, relaxation)
    if not relaxation.lifted:
        return in_turn(linear)
    return in_turn(as_aid(linear), partial(semidefinite, relaxation, False))
