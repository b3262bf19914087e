"""`python -m keelplan.planning.fast.warm_up` compiles the planner now, and not on first use."""

from dataclasses import replace

from keelplan.deterioration.published import TABLE_4
from keelplan.network.records import Facility, Network
from keelplan.planning.fast.kernels.branch_choice import choose_for_branches
from keelplan.planning.fast.kernels.compiled import is_on_disk
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from keelplan.planning.scenario import Scenario


def warm_up() -> None:
    _plan_two_facilities()


def load_if_compiled() -> None:
    if is_on_disk(choose_for_branches):
        _plan_two_facilities()


def _plan_two_facilities() -> None:
    """Plan a network small enough to take no time, by every compiled path."""
    facilities = tuple(
        Facility(name, "branch", "APC", 1000.0, state=1, age_in_state=5) for name in "ab"
    )
    scenario = Scenario(2000, years=3, budget=70_000.0)
    plan(Network(facilities), scenario, TABLE_4, Options(runs=1, compare=False))
    plan(Network(facilities), replace(scenario, max_breach_chance=0.2), TABLE_4, Options(runs=1))


if __name__ == "__main__":
    warm_up()
