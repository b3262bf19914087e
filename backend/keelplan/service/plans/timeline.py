"""What a map plays forward of a plan, as arrays."""

import io
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from keelplan.planning.result import Plan

CERTAIN = 10_000


@dataclass(frozen=True, slots=True)
class Timeline:
    """Actions are places in `actions`. Without runs, the arrays by facility and year are empty."""

    years: NDArray[np.int64]
    min_pci: NDArray[np.int64]
    actions: NDArray[np.str_]
    facility_ids: NDArray[np.str_]
    first_actions: NDArray[np.uint16]
    """`[facility]`."""
    typical_actions: NDArray[np.uint16]
    """`[facility, year]`."""
    typical_states: NDArray[np.uint16]
    """`[facility, year]`."""
    state_chance: NDArray[np.uint16]
    """`[facility, year, state - 1]`, in parts of `CERTAIN`."""
    branches: NDArray[np.str_]
    max_share: NDArray[np.float64]
    """`[branch, state - 1]`."""
    breach_chance: NDArray[np.float64]
    """`[branch, year]`."""

    @classmethod
    def of(cls, plan: Plan) -> Self:
        futures, states = plan.facilities, len(plan.min_pci) + 1
        places = {action.name: place for place, action in enumerate(plan.actions)}
        first = {work.facility_id: places[work.action] for work in plan.first_year}
        chances = np.array([one.state_chance for one in futures]).reshape(len(futures), -1, states)
        breaches = plan.simulation.breach_chance if plan.simulation else {}
        return cls(
            np.array(plan.years),
            np.array(plan.min_pci),
            np.array([*places]),
            np.array([one.facility_id for one in futures]),
            np.array([first[one.facility_id] for one in futures], np.uint16),
            np.array([[places[name] for name in f.typical_actions] for f in futures], np.uint16),
            np.array([one.typical_states for one in futures], np.uint16),
            (CERTAIN * chances).round().astype(np.uint16),
            np.array([one.branch for one in plan.branches]),
            np.array([one.max_share for one in plan.branches], float),
            np.array([breaches.get(one.branch, ()) for one in plan.branches], float),
        )

    def to_bytes(self) -> bytes:
        """NumPy's `.npz`: at 5,000 facilities JSON would take longer to parse than a page may."""
        file = io.BytesIO()
        np.savez_compressed(file, **{one.name: getattr(self, one.name) for one in fields(self)})
        return file.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            return cls(**arrays)
