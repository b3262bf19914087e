"""Which of a plan's doubtful facilities are worth a visit."""

from collections.abc import Sequence
from itertools import accumulate

from keelplan.planning.result import InspectionValue
from keelplan_frontend.design.formats import count

_LEAST_SAVING = 1.0
_MOST_OF_IT = 0.8


def worth_a_visit(ranked: Sequence[InspectionValue]) -> list[InspectionValue]:
    """Without those whose saving would be shown as nothing."""
    return [one for one in ranked if one.expected_saving >= _LEAST_SAVING]


def where_to_stop(ranked: Sequence[InspectionValue]) -> str:
    """How far down the ranking most of the saving lies. Nothing where that is all of it."""
    sums = list(accumulate(one.expected_saving for one in ranked))
    first = 1 + sum(so_far < _MOST_OF_IT * sums[-1] for so_far in sums)
    if first >= len(ranked):
        return ""
    return (
        f"Of {count(len(ranked), 'facility')}, four-fifths of the saving is in the top {first:,}."
    )
