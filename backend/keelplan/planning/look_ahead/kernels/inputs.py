"""What the compiled search is given. Money is in present value."""

from typing import NamedTuple

from keelplan.arrays import Flags, Floats, Ints

MOST_PACKAGES = 12
"""Combinations of work groups to renew that one branch weighs in one year."""


class Layout(NamedTuple):
    """The facilities in order of branch. A place is a facility's number in that order."""

    facility: Ints
    """`[place]`."""
    first_place: Ints
    """`[branch + 1]`."""
    first_slot: Ints
    """`[branch + 1]`: where each branch's list starts in a run's row of candidates."""
    weight: Floats
    """`[place]`: the share of its branch."""
    area_m2: Floats
    """`[branch]`."""
    scale: Floats
    """`[branch]`: about what renewing all of it costs. Learned values are multiples of this."""
    limit: Floats
    """`[branch, state]`, with the tolerance for rounding."""
    kind: Ints
    """`[branch]`: branches of one kind have the same critical state."""
    closes: Flags
    grouped: Flags
    whole_branch: bool
    """Some action is grouped."""
    parts: int
    """The branch and, under whole-branch work with several surfaces, each surface."""


class Year(NamedTuple):
    """A row is a cell or, at the plan's start, a facility whose cell is in doubt."""

    allowed: Flags
    """`[row, action]`."""
    cost_per_m2: Floats
    """`[row, action]`."""
    closure_cost: float
    group: Ints
    """`[row]`: its work group within the branch; -1 for none."""
    surface_after: Ints
    """`[row, action]`."""
    ends: Floats
    """`[row, action, ahead, state]`: at the year's end, and after more years of upkeep alone."""
    later_per_m2: Floats
    """`[kind, row, action]`: the later years' cost, were each facility renewed alone once worn."""
